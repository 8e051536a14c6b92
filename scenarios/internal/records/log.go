package records

import (
	"fmt"
	"slices"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// LogOptions say what a fault log does not say itself.
type LogOptions struct {
	table.Options
	// Modules is how many were watched, those that never failed included. 0 means those in the log.
	Modules int
	// From and Until are when the watch began and ended, written like the log's
	// times; Until may also be a length. By default it runs from 0, or the first
	// timestamp, to the last time in the log.
	From, Until string
	// Unit is the length of time that timestamps, and numbers under a heading with a unit, are counted in.
	// 0 means hours for timestamps, and the heading's own unit for numbers.
	Unit time.Duration
}

// A Record is a fault log as it was read.
type Record struct {
	faults.Log
	Timestamps bool
	Reading    []string // which column had which role, and the counts
	Assumed    []string // in place of options that were not given
	Notes      []string // what was merged or passed over
	// Unit is what the times are counted in, or 0 if they are bare numbers.
	Unit time.Duration
	// Jobs holds, for job records, how long each job's nodes ran. The Log is then empty, as nobody knows which node failed.
	Jobs fit.Sample

	downAtFirst map[int]bool // modules with a fault that began before the watch
	dates       dating
}

const (
	moduleColumn = iota
	startColumn
	endColumn
	durationColumn
	momentColumn
	eventColumn
	stateColumn
	countColumn
	reasonColumn
	logColumnCount
)

var logColumns = []table.Column{
	moduleColumn: {Required: true, Several: true, Names: []string{"module", "node", "host", "server",
		"nodename", "node_name", "node_id", "nodeid", "nodelist", "hostname", "host_name", "host_id", "server_id", "module_id"}},
	startColumn: {Anchor: true, Numeric: true, Names: []string{"start", "start_time", "started",
		"timestart", "starttime", "time_start", "start_date", "started_at", "begin"}},
	endColumn: {Numeric: true, Names: []string{"end", "end_time", "ended",
		"timeend", "endtime", "time_end", "end_date", "ended_at"}},
	durationColumn: {Numeric: true, Names: []string{"duration", "downtime", "down_time"}},
	momentColumn:   {Anchor: true, Numeric: true, Names: []string{"time", "timestamp", "event_time", "datetime", "date"}},
	eventColumn:    {Names: []string{"event", "event_type"}},
	stateColumn:    {Rare: true, Names: []string{"state", "up"}},
	countColumn:    {Rare: true, Names: []string{"count"}},
	reasonColumn:   {Rare: true, Names: []string{"reason"}},
}

// IsLog reports whether a table has the columns of a log.
func IsLog(data []byte) bool {
	t, err := table.Read("", data, logColumns, table.Options{})
	if err != nil {
		return false
	}
	// Lifetimes, too, may come with a module and a time.
	return t.Has(startColumn) || t.Len() > 0 && hasDates(t, momentColumn) || pairsEvents(t)
}

// readLogTable prefers a header with a module, so that a title such as "Date,2025-01-01" is not taken for one without.
func readLogTable(file string, data []byte, options table.Options) (*table.Table, error) {
	t, err := table.Read(file, data, logColumns, options)
	if err == nil {
		return t, nil
	}
	ofOneSystem := slices.Clone(logColumns)
	ofOneSystem[moduleColumn].Required = false
	t, oneSystemErr := table.Read(file, data, ofOneSystem, options)
	if oneSystemErr == nil && mayBeLifetimes(t) {
		return nil, fmt.Errorf("%w. For the log of one system, give --column module=none", err)
	}
	return t, oneSystemErr
}

// mayBeLifetimes reports that a table with no module has only numbers under a heading such as time, and no words that end faults.
func mayBeLifetimes(t *table.Table) bool {
	isLog := t.Declined(moduleColumn) || t.Has(startColumn) || t.Has(stateColumn) || pairsEvents(t)
	return !isLog && t.Len() > 0 && !hasDates(t, momentColumn)
}

// ReadLog reads a table with a module and a start, and an end, a duration or neither; or one with a
// module, a time and an event that starts or ends a fault, or a sampled state; or the records of jobs.
// An empty end means that the fault was still open.
// Faults of one module that overlap or touch become one, and all are clipped to the watch.
func ReadLog(file string, data []byte, options LogOptions) (*Record, error) {
	t, err := readLogTable(file, data, options.Options)
	if err != nil || holdsJobs(t) {
		jobs, err := readJobTable(file, data, options.Options)
		if err != nil {
			return nil, err
		}
		if jobs != nil {
			return readJobs(file, jobs, options)
		}
	}
	if err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, &table.Error{File: file, Message: "there are no rows below the header"}
	}
	axis, err := newTimeAxis(t, options)
	if err != nil {
		return nil, err
	}
	r := &Record{Timestamps: axis.calendar != nil, Unit: axis.unit, Notes: t.Notes, Reading: t.Reading()}
	reader := &logReader{Record: r, file: file, table: t, axis: axis, options: options, modules: map[string]int{}}
	if err := reader.readFaults(); err != nil {
		return nil, err
	}
	if err := reader.countModules(); err != nil {
		return nil, err
	}
	from, until, err := reader.watch()
	if err != nil {
		return nil, err
	}
	reader.settleDating()
	if err := reader.checkSampledThroughout(from, until); err != nil {
		return nil, err
	}
	r.mergeOverlaps()
	r.clip(from, until)
	if len(r.Faults) == 0 {
		return nil, &table.Error{File: file, Message: "every fault lies outside the watch; " +
			"widen it with --from and --until (in a scenario, from and until)"}
	}
	r.Reading = append(r.Reading, fmt.Sprintf("%d faults on %d modules, watched for %.6g", len(r.Faults), r.Modules, r.Until))
	return r, nil
}

func (r *Record) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Record) assumef(format string, args ...any) {
	r.Assumed = append(r.Assumed, fmt.Sprintf(format, args...))
}

func (r *Record) mergeOverlaps() {
	slices.SortStableFunc(r.Faults, r.dates.compare)
	latest := map[int]int{} // each module's last fault in merged
	merged := r.Faults[:0]
	for _, f := range r.Faults {
		if i, ok := latest[f.Module]; ok && r.dates.overlap(merged[i], f) {
			merged[i].End = max(merged[i].End, f.End)
			merged[i].Open = merged[i].Open || f.Open
		} else {
			latest[f.Module] = len(merged)
			merged = append(merged, f)
		}
	}
	if overlaps := len(r.Faults) - len(merged); overlaps > 0 {
		r.notef("%d faults overlap or touch an earlier one of the same module, and are merged with it", overlaps)
	}
	r.Faults = merged
}
