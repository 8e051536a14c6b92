package records

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A logReader turns a table's rows into a record's faults.
type logReader struct {
	*Record
	file    string
	table   *table.Table
	axis    *timeAxis
	options LogOptions
	modules map[string]int
	rows    []int // where each fault starts
	listed  int   // faults that came from host lists
	unnamed int   // rows about the whole cluster
}

var (
	openWords  = []string{"", "-", "open", "ongoing", "na", "n/a", "null", "none", "unknown", "nat", "nan"}
	totalWords = []string{"total", "totals", "sum", "grand total"}
	endLike    = regexp.MustCompile(`(?i)\bend|_end|dur|down|repair|fix|resol|restor|recover|` +
		`clos|clear|stop|finish|until|length|outage|elapsed|ttr`)
	clockLength = regexp.MustCompile(`^(?:(\d{1,6})(?:-| days?,? ))?(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)$`)
)

func (r *logReader) readFaults() error {
	t := r.table
	read := r.readInstants
	switch {
	case t.Has(endColumn) || t.Has(durationColumn):
		read = r.readSpans
	case t.Has(eventColumn):
		read = r.readEvents
	}
	entries, err := reserve[faults.Entry](r.file, t.Len(), "rows")
	if err != nil {
		return err
	}
	r.Faults = entries
	r.rows = make([]int, 0, t.Len())
	if err := read(); err != nil {
		return err
	}
	if len(r.Faults) == 0 {
		return &table.Error{File: r.file, Message: "no row starts a fault on a module"}
	}
	if r.unnamed > 0 {
		r.notef("%d rows name no node, so are taken for Slurm's cluster events and left out", r.unnamed)
	}
	if r.listed > 0 {
		r.Reading = append(r.Reading, fmt.Sprintf("host lists stand for %d rows", r.listed))
	}
	if unit := r.axis.units[r.axis.start]; unit != 0 && unit != r.Unit {
		r.assumef("times are converted to units of %v, but --from and --until count as %s does", r.Unit, table.Quote(t.Heading(r.axis.start)))
	}
	return r.checkUnclosed()
}

// modulesOf numbers the modules that a row names.
func (r *logReader) modulesOf(row int) ([]int, error) {
	t := r.table
	name := strings.ToLower(t.Text(row, moduleColumn))
	names := []string{name}
	switch {
	case name == "" && strings.EqualFold(t.Heading(moduleColumn), "NodeName"):
		r.unnamed++
		return nil, nil
	case strings.Trim(name, "/") == "":
		return nil, t.Errorf(row, moduleColumn, "is empty; name the module, or remove the row")
	case row == t.Len()-1 && slices.Contains(totalWords, name):
		return nil, t.Errorf(row, moduleColumn, "%q looks like a spreadsheet's last line, not a module; remove the row", name)
	case isHostList(name):
		var err error
		names, err = expandHosts(name, maxListedHosts-r.listed)
		if err != nil {
			return nil, t.Errorf(row, moduleColumn, "%s: %v", table.Quote(name), err)
		}
		r.listed += len(names)
	}
	numbers := make([]int, len(names))
	for i, name := range names {
		if _, seen := r.modules[name]; !seen {
			r.modules[name] = len(r.modules)
		}
		numbers[i] = r.modules[name]
	}
	return numbers, nil
}

// eachRow visits every row that names a module, with its time.
func (r *logReader) eachRow(visit func(row int, modules []int, at float64) error) error {
	for row := range r.table.Len() {
		modules, err := r.modulesOf(row)
		if err != nil {
			return err
		}
		if len(modules) == 0 {
			continue
		}
		at, err := r.axis.cell(row, r.axis.start)
		if err != nil {
			return err
		}
		if err := visit(row, modules, at); err != nil {
			return err
		}
	}
	return nil
}

func (r *logReader) add(row int, f faults.Entry, modules ...int) {
	for _, module := range modules {
		f.Module = module
		r.Faults = append(r.Faults, f)
		r.rows = append(r.rows, row)
	}
}

func (r *logReader) failedWords() []string {
	if r.options.Guide == nil {
		return nil
	}
	return r.options.Guide.Failed
}

func (r *logReader) refuseFailedWords() error {
	if len(r.failedWords()) == 0 {
		return nil
	}
	return &table.Error{File: r.file, Key: "failed", Message: "each row of this log is a whole fault; pick rows with --where HEADING=VALUE, " +
		"or, if rows start and end faults, give --column event=HEADING"}
}

// readInstants reads a log with no ends, unless a column that is not used may hold them.
func (r *logReader) readInstants() error {
	t := r.table
	for _, extra := range t.Unused() {
		heading := table.Quote(extra.Heading)
		if !t.Declined(eventColumn) && slices.ContainsFunc(extra.Values, endsFault) {
			return &table.Error{File: r.file, Message: fmt.Sprintf("the column %s may start and end faults, or each row may be a fault; "+
				"give --column event=%s, or --column event=none (in a scenario, the key columns)", heading, heading)}
		}
		if !t.Declined(endColumn) && !t.Declined(durationColumn) && r.mayHoldEnds(extra) {
			return &table.Error{File: r.file, Message: fmt.Sprintf("the column %s may say when faults end, or they may have no end; "+
				"give --column end=%s, duration=%[2]s or end=none (in a scenario, the key columns)", heading, heading)}
		}
	}
	if err := r.refuseFailedWords(); err != nil {
		return err
	}
	r.assumef("the log gives no ends, so each fault is taken to be over at once")
	return r.eachRow(func(row int, modules []int, at float64) error {
		r.add(row, faults.Entry{Start: at, End: at}, modules...)
		return nil
	})
}

func (r *logReader) mayHoldEnds(extra table.Extra) bool {
	return slices.ContainsFunc(extra.Values, func(value string) bool {
		if endLike.MatchString(extra.Heading) {
			return strings.ContainsAny(value, "0123456789")
		}
		if r.Timestamps {
			_, _, isDate := r.axis.calendar.Parse(value)
			return isDate
		}
		_, err := strconv.ParseFloat(value, 64)
		return err == nil
	})
}

// readSpans reads a log with one fault to a row.
func (r *logReader) readSpans() error {
	if err := r.refuseFailedWords(); err != nil {
		return err
	}
	t := r.table
	column := endColumn
	if !t.Has(endColumn) {
		column = durationColumn
	} else if t.Has(durationColumn) {
		r.notef("the column %s is not used, as the ends are given", table.Quote(t.Heading(durationColumn)))
	}
	return r.eachRow(func(row int, modules []int, start float64) (err error) {
		text := t.Text(row, column)
		f := faults.Entry{Start: start, End: start, Open: slices.Contains(openWords, strings.ToLower(text))}
		switch {
		case f.Open:
		case column == endColumn:
			f.End, err = r.axis.cell(row, column)
		default:
			f.End, err = r.duration(row)
			f.End += start
		}
		if err != nil {
			return err
		}
		if f.End < f.Start {
			return t.Errorf(row, column, "%s is before the start, %s", table.Quote(text), table.Quote(t.Text(row, r.axis.start)))
		}
		r.add(row, f, modules...)
		return nil
	})
}

// duration reads a row's length of time in the unit of the results.
func (r *logReader) duration(row int) (float64, error) {
	t := r.table
	text := t.Text(row, durationColumn)
	unit := t.Unit(durationColumn)
	length, err := t.Number(row, durationColumn)
	if seconds, spelt := spelledSeconds(text); err != nil && spelt {
		length = seconds
		unit = time.Second
	} else if err != nil {
		return 0, err
	}
	if unit != 0 && r.Unit == 0 && r.options.Unit != 0 {
		r.Unit = r.options.Unit
		r.axis.unit = r.Unit
		r.assumef("the starts name no unit, and are taken to be in units of %v; if not, give theirs (--unit, or in the heading)", r.Unit)
	}
	switch {
	case length < 0 || math.Abs(length) > 1e100:
		return 0, t.Errorf(row, durationColumn, "%s is not a length of time", table.Quote(text))
	case unit == 0 && r.Timestamps:
		return 0, t.Errorf(row, durationColumn, "%s may be seconds, hours or any other unit; "+
			"put the unit in the heading, as in \"duration (h)\"", table.Quote(text))
	case unit != 0 && r.Unit == 0:
		return 0, t.Errorf(row, r.axis.start, "may be in the unit of the durations or in another; "+
			"give its unit with --unit (in a scenario, the key unit)")
	}
	return r.axis.convert(length, cmp.Or(unit, r.axis.units[r.axis.start])), nil
}

// spelledSeconds reads 1h30m, 01:30:00, and Slurm's 2-01:30:00.
func spelledSeconds(text string) (float64, bool) {
	parts := clockLength.FindStringSubmatch(text)
	if parts == nil {
		length, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
		return length.Seconds(), err == nil
	}
	var seconds float64
	for i, size := range []float64{86400, 3600, 60, 1} {
		count, _ := strconv.ParseFloat(parts[i+1], 64) // absent days count as 0
		seconds += count * size
	}
	return seconds, true
}

// checkUnclosed refuses an open fault that would swallow later ones of its module.
func (r *logReader) checkUnclosed() error {
	lastStart := slices.Repeat([]float64{math.Inf(-1)}, len(r.modules))
	for _, f := range r.Faults {
		lastStart[f.Module] = max(lastStart[f.Module], f.Start)
	}
	for i, f := range r.Faults {
		if f.Open && f.Start < lastStart[f.Module] {
			return r.table.Errorf(r.rows[i], r.axis.start,
				"this fault has no end, yet its module fails again later: it may have stayed open through those faults, "+
					"or its end was not recorded. Write its end (that of the watch, if it stayed open), or remove the row")
		}
	}
	return nil
}
