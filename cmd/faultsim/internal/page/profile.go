package page

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot/plotter"
)

// profileCharts draws the objective against each key that was set to optimal.
func profileCharts(r *result.Result) (charts []*chart) {
	for _, advice := range r.Advice {
		for _, option := range advice.Options {
			for _, setting := range option.Settings {
				if setting.Profile != nil && len(setting.Profile.Values) > 1 {
					charts = append(charts, profileChart(r, option.Policy, setting))
				}
			}
		}
	}
	return charts
}

func profileChart(r *result.Result, policy string, s result.Setting) *chart {
	const tolerance, farAbove = 1.01, 1.25
	p := s.Profile
	measure, _ := objectiveOf(r)
	least := slices.Min(p.Objective)
	positive := slices.DeleteFunc(slices.Clone(p.Values), func(x float64) bool { return x == 0 })
	c := &chart{
		title:   fmt.Sprintf("%s: the choice of %s", policy, s.Key),
		x:       axis{label: s.Key, log: spread(positive, logSpreadX)},
		y:       axis{label: measureLabel(r, measure), ceiling: farAbove * least},
		caption: "The best is " + readable.Value(s) + ".",
	}
	if s.Unit != "" {
		c.x.label = timeLabel(s.Key, string(s.Unit))
	}
	if span := readable.Range(s); span != "" {
		c.caption += " Within 1% of it: " + span + "."
	}
	if p.Simulated {
		c.caption += " Each point is simulated on the same faults."
	}
	c.add("", 0, solid, zip(p.Values, p.Objective)...)
	if best := slices.Index(p.Values, float64(s.Value)); best >= 0 {
		least = p.Objective[best]
		c.add("chosen", 0, dots, plotter.XY{X: p.Values[best], Y: least})
	}
	c.add("1% more (dashed)", black, dashed, zip(p.Values, slices.Repeat([]float64{tolerance * least}, len(p.Values)))...)
	return c
}
