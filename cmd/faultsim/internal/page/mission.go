package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/missions"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// missionSection shows how the candidates fare as the mission gets longer, and why they fail.
func missionSection(r *result.Result, c *missions.Contest) section {
	unreliability := lengthChart(c, measures.Unreliability, 1, "unreliability (probability)")
	rate := lengthChart(c, measures.FailureRate, 1, "failures per unit of time")
	if hour := missions.Hour(r.Unit); hour > 0 {
		rate = lengthChart(c, measures.FailureRate, hour, "failures per hour")
	}
	return section{
		Title:   "The length of the mission",
		Figures: figures(unreliability, rate, causeChart(c)),
		Table:   c.Rates(c.Lines(mostTableLines / max(1, len(c.Candidates)))),
	}
}

// lengthChart draws a measure of each candidate, multiplied by a factor.
func lengthChart(contest *missions.Contest, m measures.Measure, factor result.Number, label string) *chart {
	c := &chart{
		title: m.Title,
		x:     axis{label: "length of the mission", log: true, ticks: lengthTicks(contest)},
		y:     axis{label: label, log: true},
	}
	drawn := contest.Candidates[:min(len(contest.Candidates), len(palette))]
	for colour, candidate := range drawn {
		s := &series{name: candidate.Name}
		for _, length := range contest.Lengths {
			s.x = append(s.x, float64(length))
			s.rows = append(s.rows, missions.Scaled(candidate.Row(m, length), factor))
		}
		c.addSeries(s, colour)
	}
	c.caption = contest.Sentence() + " " + c.key(false)
	if len(drawn) < len(contest.Candidates) {
		c.caption += fmt.Sprintf(" Of %d candidates, the first %d are drawn.", len(contest.Candidates), len(drawn))
	}
	c.markChanges(contest)
	return c
}

// lengthTicks names those of the lengths that stand far enough apart, from the longest down.
func lengthTicks(c *missions.Contest) (ticks []plot.Tick) {
	const mostTicks = 9
	for i, length := range slices.Backward(c.Lengths) {
		leastRatio := math.Pow(float64(c.Lengths[len(c.Lengths)-1]/c.Lengths[0]), 1.0/mostTicks)
		if ticks == nil || ticks[len(ticks)-1].Value >= leastRatio*float64(length) {
			ticks = append(ticks, plot.Tick{Value: float64(length), Label: c.Length(i)})
		}
	}
	return ticks
}

// markChanges shades the lengths between which the winner changes, behind all else.
func (c *chart) markChanges(contest *missions.Contest) {
	if len(c.strokes) == 0 || contest.Changes() == nil {
		return
	}
	var points plotter.XYs
	for _, s := range c.strokes {
		points = append(points, s.points...)
	}
	_, _, bottom, top := plotter.XYRange(points)
	var areas []stroke
	for _, change := range contest.Changes() {
		left := float64(contest.Lengths[change.Before])
		right := float64(contest.Lengths[change.After])
		corners := plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
		areas = append(areas, stroke{colour: black, style: shaded, points: corners})
	}
	c.strokes = append(areas, c.strokes...)
	c.caption += " The winner changes within each shaded span."
}

func causeChart(contest *missions.Contest) *chart {
	const lengthsEach = 2
	c := &chart{
		title:   "Why missions fail",
		caption: "The share of each cause, by the likeliest values. A line is empty where too few failures are known.",
		x:       axis{label: "share of the failures (%)", zero: true},
		y:       axis{roomy: true},
		wide:    true,
	}
	lines := contest.Lines(lengthsEach)
	for i, line := range lines[:min(len(lines), lengthsEach*len(palette))] {
		c.y.names = append(c.y.names, line.Name+", "+line.LengthLabel)
		var end float64
		for colour, cause := range missions.Causes() {
			if share := 100 * float64(line.Share(cause, line.Length)); share > 0 {
				c.add(missions.CauseName(cause), colour, band, plotter.XY{X: end, Y: float64(i)}, plotter.XY{X: end + share, Y: float64(i)})
				end += share
			}
		}
	}
	return c
}
