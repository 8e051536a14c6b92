package fit

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/faultsim/faultsim/faults/table"
)

// A timeAxis reads a log's times, which are all numbers or all timestamps.
type timeAxis struct {
	table    *table.Table
	calendar *table.Calendar // nil for numbers
	origin   time.Time
	zoned    bool
	unit     time.Duration
}

func newTimeAxis(t *table.Table, options LogOptions) (*timeAxis, error) {
	axis := &timeAxis{table: t, unit: cmp.Or(options.Unit, time.Hour)}
	if _, err := t.Number(0, startColumn); err == nil {
		return axis, nil
	}
	var err error
	if axis.calendar, err = t.Calendar(startColumn, endColumn); err != nil {
		return nil, err
	}
	axis.origin, axis.zoned, _ = axis.calendar.Parse(t.Text(0, startColumn))
	return axis, nil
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
		return x, err
	}
	text := a.table.Text(row, column)
	switch at, zoned, ok := a.calendar.Parse(text); {
	case !ok:
		return 0, a.table.Errorf(row, column, "%s is not a number or a date like the others; write dates like 2025-04-03 14:30:00", table.Quote(text))
	case zoned != a.zoned:
		return 0, a.table.Errorf(row, column, "of %s and the first time, only one has a time zone; give all a zone, or none", table.Quote(text))
	default:
		return a.since(at), nil
	}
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
		return 0, &table.Error{File: file, Key: name, Message: table.Quote(text) + " is not a time like those in the log; write it as they are written"}
	}
	return x, nil
}
