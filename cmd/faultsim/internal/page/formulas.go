package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot/plotter"
)

// formulaSection plots the error of each of the user's formulas, over their table.
func formulaSection(r *result.Result) section {
	const mostLines = 200
	var charts []*chart
	for _, all := range r.ByFormula() {
		charts = append(charts, errorCharts(r, all)...)
	}
	return section{Title: "Formulas", Figures: figures(charts...), Table: report.Formulas(r, mostLines)}
}

// errorCharts adds a closer look where the largest errors would flatten the band.
func errorCharts(r *result.Result, all []*result.Formula) []*chart {
	const flattening, closeBy = 30, 10 // in widths of the band
	// A retry limit may have an at at only some points, and no axis takes both.
	if slices.ContainsFunc(all, func(f *result.Formula) bool { return f.At != nil }) {
		all = slices.DeleteFunc(slices.Clone(all), func(f *result.Formula) bool { return f.At == nil })
	}
	title := "Error of " + all[0].Name
	charts := []*chart{errorChart(r, title, all)}
	beyond := func(widths float64) func(*result.Formula) bool {
		return func(f *result.Formula) bool {
			return f.Error != nil && math.Abs(float64(*f.Error)) > widths*float64(f.Within)
		}
	}
	near := slices.DeleteFunc(slices.Clone(all), beyond(closeBy))
	if all[0].Within > 0 && len(near) > 1 && slices.ContainsFunc(all, beyond(flattening)) {
		charts = append(charts, errorChart(r, title+", near the band", near))
	}
	return charts
}

// errorRow returns a formula's error in percent, as a row that can be drawn like any other.
func errorRow(f *result.Formula) *result.Row {
	percent := func(share *result.Number) *result.Number {
		if share == nil {
			return nil
		}
		return new(100 * *share)
	}
	row := &result.Row{Policy: f.Policy, Measure: f.Measure, At: f.At, Point: f.Point}
	if place(row) == nil {
		row.Point = result.Point{{Path: "measure", Text: f.Measure}}
	}
	if f.Against == result.AgainstExact {
		row.Exact = percent(f.Error)
		return row
	}
	row.Estimate = percent(f.Error)
	if f.Low == nil || f.High == nil {
		result.EvidenceOf(row).Sparse = true
		return row
	}
	row.Low = percent(f.Low)
	row.High = percent(f.High)
	return row
}

func errorChart(r *result.Result, title string, all []*result.Formula) *chart {
	const digits = 6
	rows := make([]*result.Row, len(all))
	for i, f := range all {
		rows[i] = errorRow(f)
	}
	x, lines := seriesOf(r, rows)
	c := &chart{title: title, x: x, y: axis{label: "formula / " + all[0].Measure + " - 1 (%)", zero: true}}
	c.addBand(lines, 100*float64(all[0].Within))
	drawn := lines[:min(len(lines), len(palette))]
	for colour, s := range drawn {
		c.addSeries(s, colour)
	}
	c.caption = fmt.Sprintf("The formula holds within the shaded band of ±%s.", readable.Percent(all[0].Within, digits))
	if all[0].Within == 0 {
		c.caption = "The formula claims to be exact."
	}
	if slices.ContainsFunc(all, func(f *result.Formula) bool { return f.Against == result.AgainstEstimate }) {
		c.caption += " Markers are against the simulation, with the intervals that the verdicts use."
	}
	if len(drawn) < len(lines) {
		c.caption += fmt.Sprintf(" Of %d lines, the first %d are drawn.", len(lines), len(drawn))
	}
	c.caption += unknownPoints(drawn)
	return c
}

// addBand shades the heights within so much of 0, all along some lines.
func (c *chart) addBand(lines []*series, within float64) {
	const grey, halfPlace = 6, 0.5
	var places []float64
	for _, s := range lines {
		places = append(places, s.x...)
	}
	left := slices.Min(places)
	right := slices.Max(places)
	if c.x.names != nil || left == right {
		left -= halfPlace
		right += halfPlace
	}
	c.add("", grey, shaded, plotter.XYs{{X: left, Y: -within}, {X: right, Y: -within}, {X: right, Y: within}, {X: left, Y: within}}...)
}
