package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot/plotter"
)

// uncertaintySections draw the ranges, and a tornado for some points of the sweep.
func uncertaintySections(answers []*answer.Answer, unit string) []section {
	const mostMeasures, mostTornadoes = 8, 4
	first := answers[0]
	var ranges, tornadoes []*chart
	for _, model := range first.MainRanges(mostMeasures) {
		ranges = append(ranges, rangeChart(answers, model, unit))
	}
	for _, a := range someOf(answers, mostTornadoes) {
		if a.Uncertainty != nil && len(a.Uncertainty.Influence) > 0 {
			tornadoes = append(tornadoes, tornado(a, unit))
		}
	}
	sections := []section{
		{Title: "Ranges, given the doubt about the inputs", Figures: figures(ranges...)},
		{Title: "Which input matters most", Figures: figures(tornadoes...)},
	}
	if first.Point == nil {
		sections[0].Table = first.Ranges(mostTableLines)
		sections[1].Table = first.Influences(mostTableLines)
	}
	return slices.DeleteFunc(sections, func(s section) bool { return s.Figures == nil && s.Table == nil })
}

func amountLabel(what string, isTime bool, unit string) string {
	if isTime {
		return timeLabel(what, unit)
	}
	return what
}

// rangeChart has a line for each of the leader's neighbours, or for the leader at each point of a sweep.
func rangeChart(answers []*answer.Answer, model *result.Range, unit string) *chart {
	first := answers[0]
	title := first.MeasureLabel(model.Measure, model.At)
	c := &chart{title: title, x: axis{label: amountLabel(title, model.Time, unit)}}
	var ranges []*result.Range
	add := func(label string, e *answer.Entry) {
		if own := e.RangeOf(model.Measure, model.At); own != nil {
			c.y.names = append(c.y.names, label)
			ranges = append(ranges, own)
		}
	}
	if first.Point == nil {
		c.y.label = first.LabelHeader()
		for _, e := range first.Neighbours(mostChartLines) {
			add(first.Label(e), e)
		}
		if len(ranges) > 1 {
			c.caption = "All candidates meet the same draws, so one may be better in every draw though their bars overlap."
		}
	} else {
		c.y.label = strings.TrimSuffix(first.PointHeader()+": "+first.LabelHeader(), ": ")
		for _, a := range someOf(answers, mostChartLines) {
			add(strings.TrimSuffix(a.PointLabel()+": "+a.Label(a.Leader), ": "), a.Leader)
		}
	}
	c.widenForNames()
	var ends []float64
	for _, own := range ranges {
		ends = append(ends, orNaN(own.P5), orNaN(own.P95))
	}
	c.scaleAcross(ends)
	c.addRanges(ranges)
	return c
}

// addRanges gives each a line. The markers come last, so that no bar hides them.
func (c *chart) addRanges(ranges []*result.Range) {
	const blue, lightBlue = 0, 5
	const meanOffset = 0.33 // or it would step aside from the median, to a wrong value
	at := func(x *result.Number, y float64) plotter.XY { return plotter.XY{X: orNaN(x), Y: y} }
	for i, own := range ranges {
		c.addBar("5% to 95% of the draws", lightBlue, at(own.P5, float64(i)), at(own.P95, float64(i)))
	}
	for i, own := range ranges {
		c.addMarker("median", blue, dots, at(own.P50, float64(i)))
		c.addMarker("mean", black, dots, at(own.Mean, float64(i)-meanOffset))
	}
}

// widenForNames makes room for names that would be cut short.
func (c *chart) widenForNames() {
	c.wide = slices.ContainsFunc(c.y.names, func(name string) bool { return len(name) > shortName })
	c.y.roomy = c.wide
}

// scaleAcross suits the horizontal axis to the ends of some bars, and says if any has no place on it.
func (c *chart) scaleAcross(ends []float64) {
	finite := slices.DeleteFunc(slices.Clone(ends), func(x float64) bool { return !c.x.shows(x) })
	c.x.log = spread(finite, logSpreadX)
	if len(finite) < len(ends) {
		c.caption += " A bar with an end that is infinite or unknown is left out."
	}
}

func (c *chart) addBar(name string, colour int, from, to plotter.XY) {
	if c.shows(from) && c.shows(to) {
		c.add(name, colour, band, from, to)
	}
}

// tornado has two bars for each input, from the nominal value to those at its 5% and 95% points.
func tornado(a *answer.Answer, unit string) *chart {
	const blue, amber = 0, 4
	all := a.Uncertainty.Influence
	shown := all[:min(len(all), mostChartLines)]
	measure := a.MeasureLabel(all[0].Measure, all[0].At)
	c := &chart{
		title:   titleAt(a, strings.TrimSuffix(measure+" of "+a.Name(a.Leader.Design, a.Leader.Policy), " of ")),
		caption: "One input moves, and the others stay nominal. The longest bar is the input most worth measuring.",
		x:       axis{label: amountLabel(measure, all[0].MeasureIsTime, unit)},
		y:       axis{roomy: true},
		wide:    true,
	}
	var ends []float64
	for _, in := range shown {
		c.y.names = append(c.y.names, in.Path+", "+a.InputRange(in))
		ends = append(ends, orNaN(in.AtLow), orNaN(in.AtHigh), orNaN(in.Nominal))
	}
	c.scaleAcross(ends)
	for i, in := range shown {
		nominal := orNaN(in.Nominal)
		// Bars on one side of the nominal value would hide each other.
		var shift float64
		if math.Signbit(orNaN(in.AtLow)-nominal) == math.Signbit(orNaN(in.AtHigh)-nominal) {
			shift = 0.2
		}
		bar := func(name string, colour int, end *result.Number, y float64) {
			c.addBar(name, colour, plotter.XY{X: nominal, Y: y}, plotter.XY{X: orNaN(end), Y: y})
		}
		bar("the input at its 5% point", blue, in.AtLow, float64(i)-shift)
		bar("at its 95% point", amber, in.AtHigh, float64(i)+shift)
	}
	nominal := orNaN(all[0].Nominal)
	c.add("nominal", black, solid, plotter.XY{X: nominal, Y: -0.5}, plotter.XY{X: nominal, Y: float64(len(shown)) - 0.5})
	if len(shown) < len(all) {
		c.caption += fmt.Sprintf(" Of %d inputs, the first %d are drawn.", len(all), len(shown))
	}
	return c
}
