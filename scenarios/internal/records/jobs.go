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

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Job records share a log's columns of times, and have these after them.
const (
	nodesColumn = logColumnCount + iota
	secondsColumn
	jobColumn
)

const nodeFailure = "NODE_FAIL"

var (
	censoredJobStates = []string{"COMPLETED", "TIMEOUT", "CANCELLED", "FAILED", "OUT_OF_MEMORY", "OUT_OF_ME", "PREEMPTED",
		"DEADLINE", "BOOT_FAIL", "REQUEUED", "RESIZING", "REVOKED", "RUNNING", "SUSPENDED", "PENDING"}
	sacctHeader = regexp.MustCompile(`^\s*JobID(?:Raw)?[| ]`)
)

func isCensoredJobState(state string) bool {
	return slices.Contains(censoredJobStates, table.BareState(state))
}

func jobColumns() []table.Column {
	columns := slices.Clone(logColumns)
	columns[moduleColumn] = table.Column{Anchor: true, Rare: true, Names: []string{"nodelist"}}
	columns[startColumn].Anchor = false
	columns[momentColumn].Anchor = false
	columns[durationColumn].Names = []string{"duration", "elapsed"}
	columns[stateColumn] = table.Column{Required: true, Names: []string{"state", "job_state"}}
	return append(columns,
		table.Column{Anchor: true, Rare: true, Names: []string{"nodes", "nnodes", "allocnodes", "num_nodes"}},
		table.Column{Numeric: true, Rare: true, Names: []string{"elapsedraw"}},
		table.Column{Rare: true, Names: []string{"job", "jobid", "job_id"}})
}

// holdsJobs reports that a table's states are those in which Slurm's jobs end.
func holdsJobs(t *table.Table) bool {
	for row := 0; t.Has(stateColumn) && row < t.Len(); row++ {
		if state := t.Text(row, stateColumn); state == nodeFailure || isCensoredJobState(state) {
			return true
		}
	}
	return false
}

// readJobTable returns nil, and no error, for a file that is not of jobs.
func readJobTable(file string, data []byte, options table.Options) (*table.Table, error) {
	t, err := table.Read(file, data, jobColumns(), options)
	guided := options.Guide != nil && slices.ContainsFunc(options.Guide.Columns, func(a table.Assignment) bool { return a.Role == "nodes" })
	switch {
	case err == nil && t.Len() > 0 && (guided || holdsJobs(t)):
		return t, nil
	case err != nil && (guided || sacctHeader.Match(data)):
		return nil, fmt.Errorf("%w. Job records come from sacct -P -o JobID,Start,End,Elapsed,NNodes,State", err)
	}
	return nil, nil
}

// A jobReader turns job records into spells of exposure: each node of a job is watched for as long as the job runs.
type jobReader struct {
	*logReader
	from, until float64
}

func readJobs(file string, t *table.Table, options LogOptions) (*Record, error) {
	record := &Record{Unit: cmp.Or(options.Unit, time.Hour), Notes: t.Notes, Reading: t.Reading()}
	r := &jobReader{logReader: &logReader{Record: record, file: file, table: t, options: options}}
	if err := r.checkColumns(); err != nil {
		return nil, err
	}
	if err := r.settleTimes(); err != nil {
		return nil, err
	}
	spells, err := reserve[fit.Observation](file, 2*t.Len(), "spells of jobs")
	if err != nil {
		return nil, err
	}
	var jobs, failures int
	var exposure float64
	err = t.EachRow(func(row int) error {
		spell, err := r.spell(row)
		if err != nil {
			return err
		}
		if spell.Count == 0 {
			return nil
		}
		jobs++
		exposure += spell.Time * spell.Count
		if spell.Failed { // one node failed, and the job's others outlived it
			failures++
			spells = append(spells, fit.Observation{Time: spell.Time, Failed: true, Count: 1})
			spell.Failed = false
			spell.Count--
		}
		if spell.Count > 0 {
			spells = append(spells, spell)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if failures == 0 {
		return nil, &table.Error{File: file, Message: fmt.Sprintf("none of the %d jobs that ran in the watch ended in a fault, "+
			"so there is no rate to fit. NODE_FAIL is one, and --failed STATE[,STATE] names others; "+
			"sacct shows requeued runs only with -D", jobs)}
	}
	r.Jobs = spells
	r.Reading = append(r.Reading, fmt.Sprintf("%d jobs, of which %d ended in a fault, ran for %.6g in nodes times time; "+
		"%d rows are steps, or did not run in the watch", jobs, failures, exposure, t.Len()-jobs))
	if options.Modules > 0 {
		r.notef("--modules is not used, as each job gives its nodes")
	}
	return record, nil
}

func (r *jobReader) checkColumns() error {
	t := r.table
	var problem string
	switch {
	case !r.hasLengths() && (!t.Has(startColumn) || !t.Has(endColumn)):
		problem = "job records need Elapsed, or Start and End; add them to sacct's --format, or give --column duration=HEADING"
	case r.picksRows(t.Heading(stateColumn)):
		problem = "jobs that ended otherwise are exposure too, so picking by state would raise the rate; " +
			"name the states that are faults with --failed, in place of --where"
	case len(r.guide().Repaired) > 0:
		problem = "job records hold no repairs; drop --repaired"
	case !t.Has(jobColumn) && !t.Declined(jobColumn) && r.mayHoldSteps():
		problem = "some rows may be steps of a job, which would count twice; " +
			"add JobID to sacct's --format, or give --column job=HEADING, or --column job=none if each row is a job"
	default:
		return nil
	}
	return &table.Error{File: r.file, Message: problem}
}

func (r *jobReader) hasLengths() bool {
	return r.table.Has(durationColumn) || r.table.Has(secondsColumn)
}

// mayHoldSteps looks for a row that repeats the time of the one above, as a job's batch step does.
func (r *jobReader) mayHoldSteps() bool {
	t := r.table
	columns := []int{startColumn, durationColumn, secondsColumn}
	column := columns[slices.IndexFunc(columns, t.Has)]
	for row := 1; row < t.Len(); row++ {
		if text := t.Text(row, column); text == t.Text(row-1, column) && !isOpenWord(text) {
			return true
		}
	}
	return false
}

// settleTimes reads the watch, which is endless unless the options bound it.
func (r *jobReader) settleTimes() (err error) {
	o := r.options
	r.from = math.Inf(-1)
	r.until = math.Inf(1)
	bounded := o.From != "" || o.Until != ""
	if !bounded && r.hasLengths() {
		return nil
	}
	if !r.table.Has(startColumn) {
		return &table.Error{File: r.file, Message: "--from and --until need each job's start; add Start to sacct's --format"}
	}
	r.axis, err = newTimeAxis(r.table, o)
	if err != nil {
		return err
	}
	if r.axis.unit == 0 {
		return r.table.Errorf(0, startColumn, "is a number with no unit; put the unit in the heading, as in \"Start (s)\"")
	}
	r.Unit = r.axis.unit
	if o.From != "" {
		r.from, err = r.axis.option(r.file, "from", o.From, math.NaN())
	}
	if o.Until != "" && err == nil {
		r.until, err = r.axis.option(r.file, "until", o.Until, r.from)
	}
	return err
}

// spell returns a job's time within the watch, counted once for each node. A step, or a job that did not run, counts 0 times.
func (r *jobReader) spell(row int) (spell fit.Observation, err error) {
	t := r.table
	state := table.BareState(t.Text(row, stateColumn))
	isStep := t.Has(jobColumn) && strings.Contains(t.Text(row, jobColumn), ".")
	if isStep || state == "PENDING" || t.Has(startColumn) && isOpenWord(t.Text(row, startColumn)) {
		return spell, nil
	}
	failed := hasWord(r.guide().Failed, state)
	if len(r.guide().Failed) == 0 {
		failed = strings.EqualFold(state, nodeFailure)
		if !failed && !isCensoredJobState(strings.ToUpper(state)) {
			return spell, t.Errorf(row, stateColumn, "%s is not a state of Slurm's jobs; name those that are faults with --failed",
				table.Quote(state))
		}
	}
	start, end, err := r.times(row)
	if err != nil {
		return spell, err
	}
	if start > r.until || end < r.from {
		return spell, nil
	}
	spell.Failed = failed && end <= r.until
	spell.Time = min(end, r.until) - max(start, r.from)
	if spell.Failed { // Slurm counts whole seconds, so a job that fails at once shows none
		spell.Time = max(spell.Time, time.Second.Seconds()/r.Unit.Seconds())
	}
	if spell.Time > 0 {
		spell.Count, err = r.nodes(row)
	}
	return spell, err
}

// times puts a job's start at 0 where only its length matters.
func (r *jobReader) times(row int) (start, end float64, err error) {
	t := r.table
	if r.axis != nil {
		start, err = r.axis.cell(row, startColumn)
		if err != nil {
			return 0, 0, err
		}
	}
	switch {
	case r.hasLengths():
		seconds, err := r.elapsedSeconds(row)
		return start, start + seconds/r.Unit.Seconds(), err
	case isOpenWord(t.Text(row, endColumn)) && r.options.Until == "":
		return 0, 0, t.Errorf(row, endColumn, "this job was still running; say when the records were taken with --until, "+
			"or add Elapsed to them")
	case isOpenWord(t.Text(row, endColumn)):
		return start, math.Inf(1), nil
	}
	end, err = r.axis.cell(row, endColumn)
	if err == nil && end < start {
		err = t.Errorf(row, endColumn, "%s is before the start", table.Quote(t.Text(row, endColumn)))
	}
	return start, end, err
}

func (r *jobReader) elapsedSeconds(row int) (float64, error) {
	t := r.table
	column := secondsColumn
	unit := time.Second
	if t.Has(durationColumn) {
		column = durationColumn
		unit = t.Unit(column)
	}
	text := t.Text(row, column)
	seconds, spelt := table.Duration(text)
	if length, err := t.Number(row, column); err == nil && unit != 0 {
		seconds = length * unit.Seconds()
		spelt = true
	}
	if !spelt || seconds < 0 || seconds > 1e100 {
		return 0, t.Errorf(row, column, "%s is not a length of time; write it like 2-01:30:00, or put the unit in the heading",
			table.Quote(text))
	}
	return seconds, nil
}

func (r *jobReader) nodes(row int) (float64, error) {
	const sacctKilo, mostNodes = 1024, 1e9
	t := r.table
	if !t.Has(nodesColumn) {
		list := t.Text(row, moduleColumn)
		hosts, err := expandHosts(list, maxListedHosts)
		cutShort := strings.HasSuffix(list, "+")
		if err != nil || len(hosts) == 0 || cutShort || list == "None assigned" {
			return 0, t.Errorf(row, moduleColumn, "%s is not a whole host list; add NNodes to sacct's --format", table.Quote(list))
		}
		return float64(len(hosts)), nil
	}
	digits, inKilos := strings.CutSuffix(t.Text(row, nodesColumn), "K")
	count, err := strconv.ParseFloat(digits, 64)
	if inKilos {
		count = math.Round(count * sacctKilo)
	}
	if err != nil || count < 1 || count > mostNodes || count != math.Trunc(count) {
		return 0, t.Errorf(row, nodesColumn, "%s is not a number of nodes", table.Quote(t.Text(row, nodesColumn)))
	}
	return count, nil
}
