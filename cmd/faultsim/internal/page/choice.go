package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot/plotter"
)

const (
	mostTableLines = 200
	mostChartLines = 12 // of a chart that gives each candidate one
)

const prospectsLegend = "Chances are shares of the draws. The best in a draw is what you would choose if you knew its inputs; " +
	"regret is how far a candidate falls behind that on average."

// answerSections show the choice and the doubt about the inputs. The last heads the usual charts.
func answerSections(r *result.Result) (sections []section) {
	answers := answer.Of(r)
	if len(answers) == 0 {
		return nil
	}
	if table, omitted := report.Candidates(answers, mostTableLines); table != nil {
		s := section{Title: "The candidates", Figures: figures(choiceCharts(answers)...), Table: table}
		if omitted != "" {
			s.Notes = append(s.Notes, "Note: "+omitted+".")
		}
		if len(r.Uncertainty) > 0 {
			s.Notes = append(s.Notes, prospectsLegend)
		}
		sections = append(sections, s)
	}
	if len(r.Uncertainty) == 0 {
		return append(sections, section{Title: "The measures"})
	}
	sections = append(sections, uncertaintySections(answers, string(r.Unit))...)
	return append(sections, section{Title: "At the nominal values"})
}

// choiceCharts plot each requirement against the goal, for some points of the sweep.
func choiceCharts(answers []*answer.Answer) (charts []*chart) {
	const mostPoints, mostRequirements = 6, 8
	for _, a := range someOf(answers, mostPoints) {
		if a.Choice == nil || len(a.Entries) < 2 {
			continue
		}
		requirements := a.Requirements()
		for i, q := range requirements[:min(len(requirements), mostRequirements)] {
			charts = append(charts, requirementChart(a, i, q))
		}
		if requirements == nil {
			charts = append(charts, goalChart(a))
		} else if a.Uncertainty != nil {
			charts = append(charts, chanceChart(a))
		}
	}
	return charts
}

// someOf keeps so many answers at most, evenly spread, with both ends.
func someOf(answers []*answer.Answer, most int) (kept []*answer.Answer) {
	for _, i := range report.Evenly(len(answers), most) {
		kept = append(kept, answers[i])
	}
	return kept
}

// titleAt adds the answer's point of the sweep to a title.
func titleAt(a *answer.Answer, title string) string {
	if a.Point == nil {
		return title
	}
	return title + ", at " + a.Where()
}

// quantityLabel names the axis of an expression. Its unit is empty unless it is a time.
func quantityLabel(expression string, unit result.Label) string {
	if unit == "" {
		return expression
	}
	return timeLabel(expression, string(unit))
}

// estimateRow returns a value as a row that can be drawn like any other.
func estimateRow(value, low, high *result.Number) *result.Row {
	return &result.Row{Estimate: value, Low: cmp.Or(low, value), High: cmp.Or(high, value)}
}

// markOfEntry gives a candidate's name in the legend, and its colour.
func markOfEntry(a *answer.Answer, e *answer.Entry) (name string, colour int) {
	const blue, red, green, amber = 0, 1, 2, 4
	switch {
	case e == a.Leader && a.Advised:
		return "advised: " + a.Name(e.Design, e.Policy), green
	case a.Requirements() == nil:
		return "others", blue
	case e.Standing == result.Meets:
		return "meets all requirements", blue
	case e.Standing == result.Fails:
		return "fails a requirement", red
	}
	return "undecided", amber
}

// placeOf returns the goal of the candidate with some index. With no goal, they stand in the scenario's order.
func placeOf(a *answer.Answer, index int) float64 {
	if a.Choice.Goal == "" {
		return float64(index + 1)
	}
	return orNaN(a.Entries[index].Value)
}

func goalLabel(a *answer.Answer) string {
	return quantityLabel(cmp.Or(string(a.Choice.Goal), "place in the scenario"), a.Choice.Unit)
}

func (c *chart) addGoalAxis(a *answer.Answer) {
	var places []float64
	for i := range a.Entries {
		if x := placeOf(a, i); c.x.shows(x) {
			places = append(places, x)
		}
	}
	c.x = axis{label: goalLabel(a), log: spread(places, logSpreadY)}
}

// addCandidates draws a row of each candidate over its goal.
func (c *chart) addCandidates(a *answer.Answer, rowOf func(*answer.Entry) *result.Row) {
	missing := 0
	for i, e := range a.Entries {
		place := func(y float64) plotter.XY { return plotter.XY{X: placeOf(a, i), Y: y} }
		row := rowOf(e)
		if !c.shows(place(height(row))) {
			missing++
			continue
		}
		name, colour := markOfEntry(a, e)
		c.addSimulated(name, colour, row, place)
	}
	if missing > 0 {
		c.caption += fmt.Sprintf(" No value can be drawn for %d of the candidates.", missing)
	}
}

func requirementChart(a *answer.Answer, index int, model result.Requirement) *chart {
	of := func(e *answer.Entry) result.Requirement {
		if index >= len(e.Requirements) {
			return result.Requirement{}
		}
		return e.Requirements[index]
	}
	rowOf := func(e *answer.Entry) *result.Row { return estimateRow(of(e).Value, of(e).Low, of(e).High) }
	var heights []float64
	var limits plotter.XYs
	for i, e := range a.Entries {
		if y := height(rowOf(e)); !math.IsNaN(y) {
			heights = append(heights, y)
		}
		if limit := of(e).Limit; limit != nil {
			heights = append(heights, float64(*limit))
			limits = append(limits, plotter.XY{X: placeOf(a, i), Y: float64(*limit)})
		}
	}
	c := &chart{title: titleAt(a, model.Text), y: axis{label: quantityLabel(model.Quantity, model.Unit), log: spread(heights, logSpreadY)}}
	c.addGoalAxis(a)
	slices.SortStableFunc(limits, func(p, q plotter.XY) int { return cmp.Compare(p.X, q.X) })
	c.add("the limit", black, dashed, limits...)
	c.caption = "Each marker is a candidate."
	if slices.ContainsFunc(a.Entries, func(e *answer.Entry) bool { return of(e).Low != nil }) {
		c.caption += " Bars are the confidence intervals that the standings go by."
	}
	if a.Uncertainty != nil {
		c.caption += " It does at least this well in that share of the draws."
	}
	c.addCandidates(a, rowOf)
	return c
}

func chanceChart(a *answer.Answer) *chart {
	c := &chart{
		title:   titleAt(a, "The chance of meeting the requirements"),
		caption: "Each marker is a candidate.",
		y:       axis{label: "share of the draws", zero: true, reach: 1},
	}
	c.addGoalAxis(a)
	c.addCandidates(a, func(e *answer.Entry) *result.Row { return estimateRow(e.Prospect.ChanceMeets, nil, nil) })
	return c
}

// goalChart gives the best few candidates a line each.
func goalChart(a *answer.Answer) *chart {
	shown := a.Neighbours(mostChartLines)
	c := &chart{
		title:   titleAt(a, string(a.Choice.Goal)),
		caption: "Lower is better.",
		x:       axis{label: goalLabel(a)},
		y:       axis{label: a.LabelHeader(), roomy: true},
		wide:    true,
	}
	if a.Choice.Maximize {
		c.caption = "Higher is better."
	}
	var values []float64
	for _, e := range shown {
		c.y.names = append(c.y.names, a.Label(e))
		values = append(values, orNaN(e.Value))
	}
	c.x.log = spread(values, logSpreadY)
	for i, e := range shown {
		name, colour := markOfEntry(a, e)
		place := func(x float64) plotter.XY { return plotter.XY{X: x, Y: float64(i)} }
		c.addSimulated(name, colour, estimateRow(e.Value, e.Low, e.High), place)
	}
	if len(shown) < len(a.Entries) {
		c.caption += fmt.Sprintf(" These are the best %d of %d candidates.", len(shown), len(a.Entries))
	}
	return c
}
