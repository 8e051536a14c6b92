package memory

import (
	"fmt"
	"math"
	"testing"

	"github.com/faultsim/faultsim/sim"
)

// frailArrays have every code, each mode alone and all together, with and without scrubs and permanent faults.
func frailArrays() map[string]Array {
	all := map[string]Array{}
	for _, base := range []Array{everyMode(None, 2), everyMode(SECDED, 1), everyMode(SECDED, 2), everyMode(Chipkill, 2)} {
		for _, scrub := range []float64{0, 1.5, 6} {
			base.Scrub = scrub
			all[fmt.Sprintf("%s, width %d, scrub %g", base.Code, base.Width, scrub)] = base
		}
	}
	for mode := range Modes {
		a := Array{Chips: 3, Banks: 2, Rows: 2, Columns: 2, Width: 2, Code: Chipkill, Scrub: 2}
		a.Faults[mode].Transient = 0.15
		all[fmt.Sprint("transient ", mode)] = a
		a.Faults[Modes-1-mode].Permanent = 0.01
		all[fmt.Sprint("transient ", mode, ", permanent ", Modes-1-mode)] = a
	}
	crowded := Array{Chips: 3, Banks: 2, Rows: 8, Columns: 8, Width: 2, Code: Chipkill, Scrub: 3}
	crowded.Faults[Bit] = Rates{Transient: 0.5, Permanent: 0.02}
	crowded.Faults[Bank].Transient = 0.01
	crowded.Faults[Chip].Transient = 0.003
	all["crowded"] = crowded
	return all
}

func TestSkippingLivesAndWeightsAgreeWithPlainLives(t *testing.T) {
	const runs, limit, budget = 8000, 10, 1e6
	for name, a := range frailArrays() {
		s := NewSimulator(a)
		s.thinning.pays = a.Scrub > 0
		var stream sim.Stream
		stream.Open(sim.NewKey(1), 0)
		var plainLife, plainRest, plainCount, life, rest, count, weights average
		for range runs {
			time, _, _ := s.Life(&stream, math.Inf(1), budget)
			plainLife.add(time)
			plainRest.add(a.sinceScrub(time))
			plainCount.add(onlyIf(time < limit, 1))
			time, _, _ = s.SkippingLife(&stream, math.Inf(1), budget)
			life.add(time)
			rest.add(a.sinceScrub(time))
			_, failed, _ := s.SkippingLife(&stream, limit, budget)
			count.add(onlyIf(failed, 1))
			weight, _ := s.WeightedFailure(&stream, limit, budget)
			weights.add(weight)
		}
		for what, pair := range map[string][2]*average{
			"life": {&life, &plainLife}, "time since a scrub": {&rest, &plainRest},
			"count": {&count, &plainCount}, "weight": {&weights, &plainCount},
		} {
			if !pair[0].agrees(pair[1]) {
				t.Errorf("%s: the mean %s is %g, but %g by plain lives", name, what, pair[0].mean(), pair[1].mean())
			}
		}
	}
}

func TestHarmlessFaultsCostNothing(t *testing.T) {
	a := Array{Chips: 6, Banks: 1, Rows: 2048, Columns: 1024, Width: 8, Code: Chipkill, Scrub: 1.0 / 6}
	a.Faults[Bit].Transient = 0.07
	a.Faults[Chip].Permanent = 1e-9
	// A dead chip is met within hours, so it is as good as fatal.
	hazard := 6e-9 + 0.42*0.42*(5.0/6)/(2048*1024)*a.Scrub/2
	s := NewSimulator(a)
	var stream sim.Stream
	stream.Open(sim.NewKey(1), 0)
	var lives, weights average
	for range 20_000 {
		time, failed, _ := s.SkippingLife(&stream, math.Inf(1), 30)
		if !failed {
			t.Fatal("a life took over 30 events")
		}
		lives.add(time * hazard)
		weight, _ := s.WeightedFailure(&stream, 1e5, 30)
		weights.add(weight / -math.Expm1(-hazard*1e5))
	}
	for _, got := range []average{lives, weights} {
		if math.Abs(got.mean()-1) > 4.5*got.stdError() || got.stdError() > 0.02 {
			t.Errorf("got %g ± %g times the right value", got.mean(), got.stdError())
		}
	}
}
