package records

import (
	"cmp"
	"fmt"
	"math"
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
	counted int   // faults that came from counts
	saving  int   // rows about power saving

	shape      shape
	wordColumn int        // of the events or states
	samplings  []sampling // by module, if states were sampled
	merged     bool       // an empty name is that of the row above
	nameAbove  string
}

var openWords = []string{"", "-", "open", "ongoing", "na", "n/a", "null", "none", "unknown", "nat", "nan"}

func (r *logReader) readFaults() error {
	t := r.table
	r.shape = r.chooseShape()
	if err := r.checkDoubts(); err != nil {
		return err
	}
	if err := r.settleModules(); err != nil {
		return err
	}
	read := [...]func() error{instants: r.readInstants, spans: r.readSpans, changes: r.readEvents}[r.shape]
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
	if r.saving > 0 {
		r.notef("%d rows are of power saving, which is no fault", r.saving)
	}
	if r.listed > 0 {
		r.Reading = append(r.Reading, fmt.Sprintf("host lists stand for %d rows", r.listed))
	}
	if unit := r.axis.units[r.axis.start]; unit != 0 && unit != r.Unit {
		r.assumef("times are converted to units of %v, but --from and --until count as %s does", r.Unit, table.Quote(t.Heading(r.axis.start)))
	}
	return r.checkUnclosed()
}

// eachRow visits every row that names a module, with its time, once for each fault that it counts.
func (r *logReader) eachRow(visit func(row int, modules []int, at float64) error) error {
	return r.table.EachRow(func(row int) error {
		modules, err := r.modulesOf(row)
		if err != nil {
			return err
		}
		if len(modules) == 0 {
			return nil
		}
		if r.savesPower(row) {
			r.saving++
			return nil
		}
		count, err := r.count(row, len(modules))
		if err != nil {
			return err
		}
		at, err := r.axis.cell(row, r.axis.start)
		if err != nil {
			return err
		}
		for range count {
			if err := visit(row, modules, at); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *logReader) add(row int, f faults.Entry, modules ...int) {
	for _, module := range modules {
		f.Module = module
		r.Faults = append(r.Faults, f)
		r.rows = append(r.rows, row)
	}
}

// count returns how many faults a row stands for, on each of its modules.
func (r *logReader) count(row, modules int) (int, error) {
	const mostCounted = 1_000_000
	t := r.table
	if !t.Has(countColumn) {
		return 1, nil
	}
	count, err := strconv.ParseFloat(t.Text(row, countColumn), 64)
	const decline = "--column count=none if each row is one fault (in a scenario, the key column)"
	switch {
	case err != nil || count < 0 || count != math.Trunc(count):
		return 0, t.Errorf(row, countColumn, "%s is not a number of faults; mend it, or give %s",
			table.Quote(t.Text(row, countColumn)), decline)
	case count <= 1:
		return int(count), nil
	case r.shape != instants || !r.Timestamps || strings.Contains(t.Text(row, r.axis.start), ":"):
		return 0, t.Errorf(row, countColumn, "%g faults of one module at one time would merge into one. "+
			"Counts are read beside dates with no times and no ends; give each fault a row, or %s", count, decline)
	case count*float64(modules) > float64(mostCounted-r.counted):
		return 0, t.Errorf(row, countColumn, "the counts stand for more than %d faults, which is the limit", mostCounted)
	}
	r.counted += int(count) * modules
	return int(count), nil
}

func (r *logReader) guide() *table.Guide {
	return cmp.Or(r.options.Guide, &table.Guide{})
}

func isOpenWord(text string) bool { return slices.Contains(openWords, strings.ToLower(text)) }

// readInstants reads a log with no ends.
func (r *logReader) readInstants() error {
	if err := r.checkWordsUnused(); err != nil {
		return err
	}
	r.assumef("the log gives no ends, so each fault is taken to be over at once")
	return r.eachRow(func(row int, modules []int, at float64) error {
		r.add(row, faults.Entry{Start: at, End: at}, modules...)
		return nil
	})
}

// readSpans reads a log with one fault to a row.
func (r *logReader) readSpans() error {
	if err := r.checkWordsUnused(); err != nil {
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
		f := faults.Entry{Start: start, End: start, Open: isOpenWord(text)}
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
	if seconds, spelt := table.Duration(text); err != nil && spelt {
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
					"or its end was not recorded. Write its end (that of the watch, if it stayed open), or remove the row. "+
					"If the rows are samples of a state, give --column state=HEADING")
		}
	}
	return nil
}
