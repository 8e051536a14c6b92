package readable

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/result"
)

// MeasureUnit returns the scenario's unit for a measure that is a time, and else "".
func MeasureUnit(measure, unit string) string {
	if measures.Named(measure).Unit == measures.Time {
		return unit
	}
	return ""
}

// RowUnit is like [MeasureUnit] for a row, and so knows the outputs that are times too.
func RowUnit(row *result.Row, unit string) string {
	if !row.IsOutput() {
		return MeasureUnit(row.Measure, unit)
	}
	if result.EvidenceOf(row).Time {
		return unit
	}
	return ""
}

// Label names a row's measure, with its state or its At.
func Label(row *result.Row, unit string) string {
	const digits = 7
	switch {
	case row.State != "":
		return row.Measure + " " + row.State
	case row.At == nil:
		return row.Measure
	case measures.Named(row.Measure).At == measures.AtTime:
		return row.Measure + " at " + Given(float64(*row.At), unit)
	}
	return row.Measure + " at " + row.At.Rounded(0, digits)
}

// Headline picks the row that best answers a retry or lifetime study, from those of one point. There must be some.
func Headline(rows []*result.Row) *result.Row {
	for _, measure := range measures.Headlines() {
		for _, row := range slices.Backward(rows) { // the last has the largest At
			if row.Measure == measure.Name && !row.IsOutput() && row.Value().HasBest() {
				return row
			}
		}
	}
	return rows[0]
}

// Nines words a chance of failure as the nines of its opposite, rounded down. It returns "" for less than one.
func Nines(v result.Value) string {
	const rounding = 1e-9
	chance := v.Best
	var bound string
	if v.Rough || !v.HasBest() {
		chance = v.High
		bound = "at least "
	}
	if v.Kind == result.Unknown || chance <= 0 {
		return ""
	}
	nines := math.Floor(-10*math.Log10(float64(chance))+rounding) / 10
	if nines < 1 {
		return ""
	}
	return fmt.Sprintf("%s%.1f nines", bound, nines)
}

// Coordinate writes a swept value.
func Coordinate(c result.Coordinate, unit string) string {
	const digits = 6
	switch {
	case c.Number == nil:
		return c.Text
	case c.Time:
		return Given(*c.Number, unit)
	}
	return result.Number(*c.Number).Rounded(0, digits)
}

// Point writes each swept path and its value.
func Point(p result.Point, unit string) string {
	var parts []string
	for _, c := range p {
		parts = append(parts, c.Path+" = "+Coordinate(c, unit))
	}
	return strings.Join(parts, ", ")
}

// Design is like [Point], but a case goes by its name alone.
func Design(p result.Point, unit string) string {
	var parts []string
	for i, c := range p {
		if c.Path == "cases" && strings.ContainsFunc(c.Text, unicode.IsLetter) {
			parts = append(parts, c.Text)
		} else {
			parts = append(parts, Point(p[i:i+1], unit))
		}
	}
	return strings.Join(parts, ", ")
}
