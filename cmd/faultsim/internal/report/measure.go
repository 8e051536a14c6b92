package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// unitOf returns the scenario's unit for a measure that is a time, and else "".
func unitOf(r *result.Result, measure string) string {
	return readable.MeasureUnit(measure, string(r.Unit))
}

func labelOf(r *result.Result, row *result.Row) string {
	return readable.Label(row, string(r.Unit))
}

// phraseOf returns the best that a row knows, which may be "".
func phraseOf(r *result.Result, row *result.Row) string {
	switch {
	case row == nil:
		return ""
	case lopsided(row):
		c := readableCells(r, row, readable.UnitOf(row, unitOf(r, row.Measure)))
		return c.Estimate + " (" + c.Interval + ")"
	case row.Estimate != nil || row.Exact != nil:
		return readable.Phrase(row, unitOf(r, row.Measure))
	case row.Approximate != nil:
		return "about " + readable.Time(float64(*row.Approximate), unitOf(r, row.Measure), 3)
	case row.Low != nil && *row.Low > 0:
		return "above " + readable.Time(float64(*row.Low), unitOf(r, row.Measure), 3)
	}
	return ""
}

// lopsided reports an estimate for which "±" would mislead.
func lopsided(row *result.Row) bool {
	width := row.HalfWidth()
	bounded := width > 0 && !math.IsInf(width, 1)
	return row.Exact == nil && !zero(row.Estimate) && bounded && evenInterval(row) == ""
}

// readableCells formats a row in a unit that suits it. An interval that is even takes the short form.
func readableCells(r *result.Result, row *result.Row, u readable.Unit) Cells {
	converted := u.Row(row)
	c := CellsOf(converted)
	c.Label = labelOf(r, row)
	if row.Measure == "moment" && r.Unit != "" {
		c.Label += fmt.Sprintf(" (%s^%s)", r.Unit, row.At)
	}
	c.Interval = cmp.Or(evenInterval(converted), c.Interval)
	c.Estimate = u.After(c.Estimate)
	c.Exact = u.After(c.Exact)
	if c.Estimate == "" {
		c.Interval = u.After(c.Interval)
	}
	if number, off, _ := strings.Cut(c.Approximate, " "); c.Estimate == "" && c.Exact == "" {
		c.Approximate = strings.TrimSpace(u.After(number) + " " + off)
	}
	return c
}

// evenInterval returns "± width", or "" unless the estimate lies near the middle of its interval.
func evenInterval(row *result.Row) string {
	const unevenness = 0.15
	width := row.HalfWidth()
	if row.Estimate == nil || !(width > 0) || !(math.Abs(float64(*row.High-*row.Estimate)/width-1) < unevenness) {
		return ""
	}
	return "± " + result.Number(width).Rounded(width, 2)
}

// find returns the first of some rows with a policy, a measure and, unless it is nil, an At.
func find(rows []*result.Row, policy, measure string, at *result.Number) *result.Row {
	for _, row := range rows {
		atFits := at == nil || row.At != nil && *row.At == *at
		if string(row.Policy) == policy && row.Measure == measure && atFits {
			return row
		}
	}
	return nil
}

// middle returns the middle one of a policy's rows of a measure, or nil.
func middle(rows []*result.Row, policy, measure string) *result.Row {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row *result.Row) bool { return string(row.Policy) != policy || row.Measure != measure })
	if len(rows) == 0 {
		return nil
	}
	return rows[(len(rows)-1)/2]
}
