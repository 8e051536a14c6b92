package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// unitOf returns the scenario's unit for a row that holds a time, and else "".
func unitOf(r *result.Result, row *result.Row) string {
	return readable.RowUnit(row, string(r.Unit))
}

// MeasureOf returns a row's measure. An output has one of its own, even if another study has a measure of its name.
func MeasureOf(row *result.Row) measures.Measure {
	if !row.IsOutput() {
		return measures.Named(row.Measure)
	}
	m := measures.Measure{Name: row.Measure, Title: row.Measure}
	if result.EvidenceOf(row).Time {
		m.Unit = measures.Time
	}
	return m
}

// Outputs returns the names of the scenario's outputs, in its order.
func Outputs(r *result.Result) (names []string) {
	seen := map[string]bool{}
	for i := range r.Rows {
		if row := &r.Rows[i]; row.IsOutput() && !seen[row.Measure] {
			seen[row.Measure] = true
			names = append(names, row.Measure)
		}
	}
	return names
}

func labelOf(r *result.Result, row *result.Row) string {
	return readable.Label(row, string(r.Unit))
}

// phraseOf returns the best that a row knows, which may be "". Its cell has no footnote, so it says if an estimate failed a check.
func phraseOf(r *result.Result, row *result.Row) string {
	if row == nil {
		return ""
	}
	if row.Value().Kind == result.Estimated && row.Doubtful() {
		return phraseIn(row, unitOf(r, row)) + ", rough"
	}
	return phraseIn(row, unitOf(r, row))
}

// phraseIn words a row, whose unit is "" unless it holds a time.
func phraseIn(row *result.Row, unit string) string {
	const digits = 3
	switch v := row.Value(); {
	case lopsided(v):
		u := readable.UnitOf(row, unit)
		c := CellsOf(u.Row(row))
		return u.After(c.Estimate) + " (" + c.Interval + ")"
	case v.HasBest():
		return readable.Phrase(row, unit)
	case v.Kind == result.BoundedAbove:
		return "below " + readable.Time(float64(v.High), unit, digits)
	case v.Low > 0:
		return "above " + readable.Time(float64(v.Low), unit, digits)
	case v.Aside != nil:
		return readable.Time(float64(*v.Aside), unit, digits) + " (approximate)"
	}
	return ""
}

// lopsided reports an estimate for which "±" would mislead.
func lopsided(v result.Value) bool {
	bounded := v.Error > 0 && !math.IsInf(v.Error, 1)
	return v.Kind == result.Estimated && bounded && evenInterval(v) == ""
}

// headerOf heads a measure's column.
func headerOf(measure string) string { return strings.ReplaceAll(measure, "_", " ") }

// readableCells formats a row in a unit that suits it. An interval that is even takes the short form.
func readableCells(r *result.Result, row *result.Row, u readable.Unit) Cells {
	converted := u.Row(row)
	c := CellsOf(converted)
	c.Label = labelOf(r, row)
	if MeasureOf(row).Unit == measures.PowerOfTime && r.Unit != "" {
		c.Label += fmt.Sprintf(" (%s^%s)", r.Unit, row.At)
	}
	c.Interval = cmp.Or(evenInterval(converted.Simulated()), c.Interval)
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
func evenInterval(v result.Value) string {
	const unevenness = 0.15
	even := v.HasBest() && v.Error > 0 && math.Abs(float64(v.High-v.Best)/v.Error-1) < unevenness
	if !even {
		return ""
	}
	return "± " + result.Number(v.Error).Rounded(v.Error, 2)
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
	rows = slices.DeleteFunc(slices.Clone(rows), func(row *result.Row) bool {
		return string(row.Policy) != policy || row.Measure != measure
	})
	if len(rows) == 0 {
		return nil
	}
	return rows[(len(rows)-1)/2]
}
