package records

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A timeAxis reads a log's times, which are all numbers or all timestamps.
type timeAxis struct {
	table    *table.Table
	start    int             // the column of starts, or of events' times
	calendar *table.Calendar // nil for numbers
	origin   time.Time
	zoned    bool
	unit     time.Duration         // of the results; 0 for bare numbers
	units    map[int]time.Duration // of the numbers in each column; 0 if not known
	clocked  map[int]bool          // the columns in which a time of day was read
}

func newTimeAxis(t *table.Table, options LogOptions) (*timeAxis, error) {
	a := &timeAxis{table: t, start: startColumn, units: map[int]time.Duration{}, clocked: map[int]bool{}}
	if !t.Has(startColumn) {
		a.start = momentColumn
	}
	columns := []int{a.start}
	if t.Has(endColumn) {
		columns = append(columns, endColumn)
	}
	if !hasDates(t, a.start) {
		return a, a.settleUnits(columns, options.Unit)
	}
	var err error
	a.calendar, err = t.Calendar(columns...)
	if err != nil {
		return nil, err
	}
	a.unit = cmp.Or(options.Unit, time.Hour)
	a.origin, a.zoned, _ = a.calendar.Parse(t.Text(0, a.start))
	return a, nil
}

// hasDates goes by most rows for dates like 20250110, so that one mistyped date is named and does not turn all into numbers.
func hasDates(t *table.Table, column int) bool {
	if _, err := t.Number(0, column); err != nil {
		return true
	}
	dates := 0
	for row := range t.Len() {
		if table.IsCompactDate(t.Text(row, column)) {
			dates++
		}
	}
	return t.Unit(column) == 0 && 2*dates >= t.Len()
}

var headingRemark = regexp.MustCompile(`[(\[].*[)\]]`)

// settleUnits gives a start or an end with no unit that of the other.
func (a *timeAxis) settleUnits(columns []int, wanted time.Duration) error {
	t := a.table
	last := columns[len(columns)-1]
	shared := cmp.Or(t.Unit(a.start), t.Unit(last))
	for _, column := range columns {
		a.units[column] = cmp.Or(t.Unit(column), shared)
	}
	if shared != 0 {
		a.unit = cmp.Or(wanted, shared)
	}
	if last == a.start && t.Has(durationColumn) {
		last = durationColumn
	}
	for _, pair := range [][2]int{{a.start, last}, {last, a.start}} {
		remark := headingRemark.FindString(t.Heading(pair[0]))
		other := headingRemark.FindString(t.Heading(pair[1]))
		otherHasUnit := other != "" || t.Unit(pair[1]) != 0
		if remark != "" && t.Unit(pair[0]) == 0 && otherHasUnit && !strings.EqualFold(remark, other) {
			return t.Errorf(0, pair[0], "the unit %s is not known, so it cannot be compared with %s; write s, min, h, d, w, mo or y",
				table.Quote(remark), table.Quote(t.Heading(pair[1])))
		}
	}
	return nil
}

// convert counts a number of some unit in that of the results.
func (a *timeAxis) convert(x float64, unit time.Duration) float64 {
	if unit == 0 || unit == a.unit {
		return x
	}
	return x * unit.Seconds() / a.unit.Seconds()
}

func (a *timeAxis) since(at time.Time) float64 {
	return (float64(at.Unix()-a.origin.Unix()) + float64(at.Nanosecond()-a.origin.Nanosecond())/1e9) / a.unit.Seconds()
}

func (a *timeAxis) cell(row, column int) (float64, error) {
	if a.calendar == nil {
		x, err := a.table.Number(row, column)
		if err == nil && math.Abs(x) > 1e100 {
			err = a.table.Errorf(row, column, "%g is too large for a time", x)
		}
		return a.convert(x, a.units[column]), err
	}
	text := a.table.Text(row, column)
	switch at, zoned, ok := a.calendar.Parse(text); {
	case !ok && table.ZoneDoubt(text) != "":
		return 0, a.table.Errorf(row, column, "in %s, %s", table.Quote(text), table.ZoneDoubt(text))
	case !ok:
		return 0, a.table.Errorf(row, column, "%s is not a number or a date like the others; write dates like 2025-04-03 14:30:00",
			table.Quote(text))
	case column == endColumn && isPlaceholder(at):
		return math.Inf(1), nil
	case zoned != a.zoned:
		return 0, a.table.Errorf(row, column, "of %s and the first time, only one has a time zone; give all a zone, or none", table.Quote(text))
	default:
		a.clocked[column] = a.clocked[column] || hasClock(text)
		return a.since(at), nil
	}
}

// isPlaceholder knows the dates that programs write for an end that has not come.
func isPlaceholder(at time.Time) bool {
	const lastYear = 9999
	return at.Year() <= 1 || at.Year() >= lastYear
}

// hasClock says whether a timestamp has a time of day, be it 00:00.
func hasClock(text string) bool {
	const digitsInDate = 8
	digits := 0
	for _, c := range text {
		if unicode.IsDigit(c) {
			digits++
		}
	}
	return digits > digitsInDate || strings.Contains(text, ":")
}

// option reads one end of the watch. Among timestamps, a number is a length counted from the given start.
func (a *timeAxis) option(file, name, text string, start float64) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if a.calendar != nil {
		if at, _, ok := a.calendar.Parse(text); ok {
			return a.since(at), nil
		}
		x += start
	}
	if err != nil || !(math.Abs(x) <= 1e100) {
		return 0, &table.Error{File: file, Key: name, Message: table.Quote(text) + " is not a time like those in the log; " +
			"write it as they are written"}
	}
	return a.convert(x, a.units[a.start]), nil
}
