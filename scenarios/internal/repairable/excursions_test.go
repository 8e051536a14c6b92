package repairable_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/sim"
	"gonum.org/v1/gonum/stat"
)

const ampleBudget = 1e7

// meanOf returns the mean of some samples, and its standard error.
func meanOf(samples int, sample func(*sim.Stream) float64) (mean, stdError float64) {
	var stream sim.Stream
	values := make([]float64, samples)
	for i := range values {
		stream.Open(sim.NewKey(uint64(samples)), uint64(i))
		values[i] = sample(&stream)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / math.Sqrt(float64(samples))
}

func overlapping(r *repairable.Redundancy) {
	r.Crews = r.Units
	r.Repair = dist.Lognormal{Sigma: 1.5}
}

func TestExcursionsAgreeWithPlainMissions(t *testing.T) {
	const mission = 30
	for name, change := range map[string]func(*repairable.Redundancy){
		"one crew":         func(*repairable.Redundancy) {},
		"all crews":        func(r *repairable.Redundancy) { r.Crews = r.Units },
		"no repair":        func(r *repairable.Redundancy) { r.Repair = nil },
		"heavy tail":       func(r *repairable.Redundancy) { r.Repair = dist.Lognormal{Sigma: 2} },
		"overlap":          overlapping,
		"overlap, covered": func(r *repairable.Redundancy) { overlapping(r); r.Coverage = []float64{0.99, 0.9} },
		"overlap, aged":    func(r *repairable.Redundancy) { overlapping(r); r.InService = true },
		"overlap, bounded": func(r *repairable.Redundancy) { overlapping(r); r.Failure = dist.Uniform{Min: 5, Max: 28} },
		"infant mortality": func(r *repairable.Redundancy) { r.Failure = dist.Weibull{Shape: 0.5, Scale: 200} },
		"bounded life":     func(r *repairable.Redundancy) { r.Failure = dist.Uniform{Min: 5, Max: 28} },
		"coverage":         func(r *repairable.Redundancy) { r.Coverage = []float64{0.98} },
		"coverage by down": func(r *repairable.Redundancy) { r.Coverage = []float64{1, 0.9} },
		"common":           func(r *repairable.Redundancy) { r.Common, r.CommonSize = dist.Exponential{Rate: 1e-3}, 5 },
		"in service":       func(r *repairable.Redundancy) { r.InService = true },
		"hidden":           func(r *repairable.Redundancy) { r.Inspection, r.Hidden = 8, 0.3 },
		"all hidden":       func(r *repairable.Redundancy) { r.Inspection, r.Hidden = 8, 1 },
	} {
		t.Run(name, func(t *testing.T) {
			system := repairable.Redundancy{Units: 5, Needed: 3, Crews: 1,
				Failure: dist.Weibull{Shape: 1.5, Scale: 50}, Repair: dist.Constant{Value: 3}}
			change(&system)
			plant, excursions := repairable.NewSimulator(system), repairable.NewExcursions(system)
			plain, plainError := meanOf(200_000, func(stream *sim.Stream) float64 {
				if plant.Run(stream, mission, ampleBudget, nil).Failed {
					return 1
				}
				return 0
			})
			biased, biasedError := meanOf(40_000, func(stream *sim.Stream) float64 { return excursions.Mission(stream, mission, ampleBudget) })
			if !(math.Abs(biased-plain) < 4*math.Hypot(plainError, biasedError) && biasedError < 0.03*plain) {
				t.Errorf("biased runs give %g ± %g, and plain ones %g ± %g", biased, biasedError, plain, plainError)
			}
		})
	}
}

func TestForcedCyclesAgreeWithPlainLives(t *testing.T) {
	for crews, common := range map[int]dist.Dist{1: nil, 2: dist.Exponential{Rate: 0.02}, 5: nil} {
		system := repairable.Redundancy{Units: 5, Needed: 3, Crews: crews, Coverage: []float64{0.999}, Common: common, CommonSize: 5,
			Failure: dist.Exponential{Rate: 0.04}, Repair: dist.Weibull{Shape: 0.5, Scale: 0.5}}
		plant, excursions := repairable.NewSimulator(system), repairable.NewExcursions(system)
		plain, plainError := meanOf(20_000, func(stream *sim.Stream) float64 { return plant.Run(stream, math.Inf(1), ampleBudget, nil).Time })
		life, lifeError := meanOf(50_000, excursions.Life)
		failure, failureError := meanOf(300_000, excursions.Failure)
		spread := math.Hypot(plainError/plain, math.Hypot(lifeError/life, failureError/failure))
		if !(math.Abs(life/failure/plain-1) < 4*spread && spread < 0.02) {
			t.Errorf("with %d crews, cycles give %g and plain lives %g, with a relative error of %g", crews, life/failure, plain, spread)
		}
	}
}

func TestExcursionsRefuseWhatTheyCannotBias(t *testing.T) {
	for _, system := range []repairable.Redundancy{
		{Units: 2, Needed: 1, Failure: dist.Constant{Value: 1}},
		{Units: 4, Needed: 1, Failure: dist.Exponential{Rate: 1}, Common: dist.Exponential{Rate: 1}, CommonSize: 2},
	} {
		if repairable.NewExcursions(system) != nil {
			t.Errorf("%+v has excursions", system)
		}
	}
}
