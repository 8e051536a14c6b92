package repairable_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/sim"
	"gonum.org/v1/gonum/stat/distuv"
)

// Without repair, the number of units down is binomial. Domains that fail do so with all their units.
func TestManyUnitsFailAsTheBinomialSays(t *testing.T) {
	const units, spares, mission = 200, 20, 3.0
	life := dist.Weibull{Shape: 1.5, Scale: 13}
	system := repairable.Redundancy{Units: units, Needed: units - spares, Failure: life}
	aged, racked := system, system
	aged.InService = true
	aged.Failure = dist.Weibull{Shape: 1.5, Scale: 32}
	racked.Common, racked.CommonSize = dist.Exponential{Rate: 0.02}, 40
	survives := func(chance float64) float64 { return distuv.Binomial{N: units, P: chance}.CDF(spares) }
	for name, c := range map[string]struct {
		run  func(*sim.Stream, float64, int64, []float64) repairable.Life
		want float64
	}{
		"units":      {repairable.NewSimulator(system).Run, survives(life.CDF(mission))},
		"in service": {repairable.NewSimulator(aged).Run, survives(aged.Failure.LimitedMean(mission) / aged.Failure.Mean())},
		"racks":      {repairable.NewSimulator(racked).Run, survives(life.CDF(mission)) * math.Exp(-5*0.02*mission)},
	} {
		got, stdError := meanOf(20_000, func(stream *sim.Stream) float64 {
			if c.run(stream, mission, ampleBudget, nil).Failed {
				return 0
			}
			return 1
		})
		if !(math.Abs(got-c.want) < 4*stdError) {
			t.Errorf("%s: got %g ± %g, want %g", name, got, stdError, c.want)
		}
	}
}
