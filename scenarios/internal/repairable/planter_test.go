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

// frail systems fail often enough for plain runs to check the planter on them.
var frail = map[string]func(*repairable.Redundancy){
	"one crew":         func(*repairable.Redundancy) {},
	"all crews":        func(r *repairable.Redundancy) { r.Crews = r.Units },
	"no repair":        func(r *repairable.Redundancy) { r.Repair = nil },
	"heavy tail":       func(r *repairable.Redundancy) { r.Repair = dist.Lognormal{Sigma: 2} },
	"observed repairs": func(r *repairable.Redundancy) { r.Repair = dist.NewEmpirical([]float64{0, 0.5, 0.5, 1, 12}) },
	"overlap":          overlapping,
	"overlap, covered": func(r *repairable.Redundancy) { overlapping(r); r.Coverage = []float64{0.99, 0.9} },
	"overlap, aged":    func(r *repairable.Redundancy) { overlapping(r); r.InService = true },
	"overlap, bounded": func(r *repairable.Redundancy) { overlapping(r); r.Failure = dist.Uniform{Min: 5, Max: 28} },
	"infant mortality": func(r *repairable.Redundancy) { r.Failure = dist.Weibull{Shape: 0.6, Scale: 200} },
	"aged infants":     func(r *repairable.Redundancy) { r.Failure, r.InService = dist.Weibull{Shape: 0.6, Scale: 40}, true },
	"bounded life":     func(r *repairable.Redundancy) { r.Failure = dist.Uniform{Min: 5, Max: 28} },
	"coverage":         func(r *repairable.Redundancy) { r.Coverage = []float64{0.98} },
	"coverage by down": func(r *repairable.Redundancy) { r.Coverage = []float64{1, 0.9} },
	"fatal domain":     func(r *repairable.Redundancy) { r.Common, r.CommonSize = dist.Exponential{Rate: 1e-3}, 6 },
	"ageing racks":     func(r *repairable.Redundancy) { r.Common, r.CommonSize = dist.Weibull{Shape: 2, Scale: 90}, 2 },
	"in service":       func(r *repairable.Redundancy) { r.InService = true },
	"hidden":           func(r *repairable.Redundancy) { r.Inspection, r.Hidden = 8, 0.3 },
	"all hidden":       func(r *repairable.Redundancy) { r.Inspection, r.Hidden = 8, 1 },
	"often inspected":  func(r *repairable.Redundancy) { r.Inspection, r.Hidden = 0.7, 0.5 },
	"long queue": func(r *repairable.Redundancy) {
		r.Units, r.Needed = 20, 14
		r.Repair = dist.Gamma{Shape: 0.8, Scale: 2}
	},
	"observed queue": func(r *repairable.Redundancy) {
		r.Units, r.Needed = 20, 14
		r.Repair = dist.NewEmpirical([]float64{0, 0.5, 0.5, 1, 6})
	},
	"many units": func(r *repairable.Redundancy) {
		r.Units, r.Needed, r.Crews = 40, 35, 4
		r.Failure = dist.Weibull{Shape: 1.5, Scale: 45}
	},
}

func frailSystem(change func(*repairable.Redundancy)) repairable.Redundancy {
	system := repairable.Redundancy{Units: 6, Needed: 4, Crews: 1, Failure: dist.Weibull{Shape: 1.5, Scale: 50}, Repair: dist.Constant{Value: 3}}
	change(&system)
	return system
}

// planted takes more samples where they vary more.
func planted(t *testing.T, system repairable.Redundancy, target repairable.Target) (mean, stdError float64) {
	t.Helper()
	const fewest, most, wantedError = 6000, 100_000, 0.02
	planter := repairable.NewPlanter(system, target, repairable.Mixture{})
	if _, learnt := planter.Learn(sim.NewKey(0), ampleBudget); !learnt {
		t.Fatal("no trial sample was above 0")
	}
	sample := func(stream *sim.Stream) float64 {
		value, _ := planter.Sample(stream, ampleBudget)
		return value
	}
	mean, stdError = meanOf(fewest, sample)
	for samples := 4 * fewest; samples < most && stdError > wantedError*mean; samples *= 4 {
		mean, stdError = meanOf(samples, sample)
	}
	return mean, stdError
}

func wantAlike(t *testing.T, biased, biasedError, plain, plainError float64) {
	t.Helper()
	if !(math.Abs(biased-plain) < 4*math.Hypot(plainError, biasedError) && biasedError < 0.03*plain) {
		t.Errorf("planting gives %g ± %g, and plain runs %g ± %g", biased, biasedError, plain, plainError)
	}
}

func TestPlantingAgreesWithPlainMissions(t *testing.T) {
	const mission = 30
	for name, change := range frail {
		t.Run(name, func(t *testing.T) {
			system := frailSystem(change)
			simulator := repairable.NewSimulator(system)
			plain, plainError := meanOf(40_000, func(stream *sim.Stream) float64 {
				if simulator.Run(stream, mission, ampleBudget, nil).Failed {
					return 1
				}
				return 0
			})
			rate, rateError := planted(t, system, repairable.Target{Quantity: repairable.FirstFailures, To: mission, InService: system.InService})
			wantAlike(t, rate*mission, rateError*mission, plain, plainError)
		})
	}
}

func TestPlantingAgreesWithAPlainLongRun(t *testing.T) {
	const from, to = 800, 8800
	for _, name := range []string{"one crew", "ageing racks", "hidden", "aged infants"} {
		t.Run(name, func(t *testing.T) {
			system := frailSystem(frail[name])
			simulator := repairable.NewSimulator(system)
			for quantity, of := range map[repairable.Quantity]func(repairable.Watch) float64{
				repairable.Downtime: func(w repairable.Watch) float64 { return w.Down },
				repairable.Outages:  func(w repairable.Watch) float64 { return w.Outages },
			} {
				plain, plainError := meanOf(200, func(stream *sim.Stream) float64 {
					return of(simulator.Watch(stream, from, to, ampleBudget)) / (to - from)
				})
				biased, biasedError := planted(t, system, system.Settled(quantity))
				wantAlike(t, biased, biasedError, plain, plainError)
			}
		})
	}
}

func TestFailuresWithoutARateCannotBePlanted(t *testing.T) {
	repair := dist.Constant{Value: 1}
	for _, system := range []repairable.Redundancy{
		{Units: 2, Needed: 1, Failure: dist.Constant{Value: 1}},
		{Units: 2, Needed: 1, Crews: 1, Failure: dist.Constant{Value: 9}, Repair: repair, InService: true},
		{Units: 4, Needed: 1, Failure: dist.Exponential{Rate: 1}, Common: dist.Constant{Value: 1}, CommonSize: 2},
	} {
		if system.Plantable(10) {
			t.Errorf("%+v is plantable", system)
		}
	}
}
