package repairable

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A guide biases an excursion from home towards failure, and forces it to get
// there before a horizon.
//
// Giving all failure transitions a fixed share of the probability breaks down
// where rates differ widely. So each transition is favoured by a guess at how
// likely failure is from its end (after L'Ecuyer and Tuffin, 2011). The weights
// undo the bias exactly: a poor guess costs variance, but cannot move the mean.
type guide struct {
	chain    *Chain
	home     int32
	horizon  float64
	discount float64   // the rate at which the guess marks down slow paths
	promise  []float64 // the guess; 0 at home, where the excursion would end
	hops     []int32   // the fewest transitions to a failure
	early    int64     // the steps that may stray
}

// leastChance keeps the cube of a weight within a float.
const leastChance = 1e-100

// newGuide returns nil if the guess does not settle, as happens in loops that are seldom left.
func newGuide(c *Chain, home int32, horizon float64) *guide {
	n := len(c.states)
	g := &guide{chain: c, home: home, horizon: horizon, promise: make([]float64, n), hops: slices.Repeat([]int32{-1}, n)}
	var order []int32
	for s := range int32(n) {
		if c.states[s].failed {
			g.promise[s] = 1
			g.hops[s] = 0
			order = append(order, s)
		}
	}
	failures, arcs := len(order), 1
	for i := 0; i < len(order); i++ {
		for _, from := range c.sources[order[i]] {
			if g.hops[from] < 0 && order[i] != home {
				g.hops[from] = g.hops[order[i]] + 1
				order = append(order, from)
				arcs += len(c.states[from].arcs)
			}
		}
	}
	hops := max(0, g.hops[home], g.hops[c.start])
	g.early = 8 + 2*int64(hops)
	g.discount = 2 / horizon
	chance, settled := g.guess(order[failures:], arcs)
	// The discount that makes paths just fill the horizon is the saddle point of
	// the unreliability's Laplace transform. Climb to it.
	size := func() float64 { return math.Log(chance) + g.discount*horizon - 2*math.Log(g.discount) }
	for step := 1 + 1/math.Sqrt(float64(hops+2)); settled && g.discount > 0 && chance > 0; {
		before := size()
		g.discount *= step
		chance, settled = g.guess(order[failures:], arcs)
		if !(size() < before) {
			g.discount /= step
			chance, settled = g.guess(order[failures:], arcs)
			break
		}
	}
	if !settled || hops > 0 && chance < leastChance {
		return nil
	}
	return g
}

// guess sets the promise of the given states, and returns that of a whole excursion.
func (g *guide) guess(states []int32, arcs int) (chance float64, settled bool) {
	for _, s := range states {
		g.promise[s] = 0
	}
	for sweep := 1; !settled && sweep <= mostSweeps(arcs); sweep++ {
		var change float64
		for _, s := range states {
			state := &g.chain.states[s]
			if promise := state.rate / (state.rate + g.discount) * g.total(state); promise > 0 && s != g.home {
				change = max(change, 1-g.promise[s]/promise)
				g.promise[s] = promise
			}
		}
		settled = hasSettled(change, sweep)
	}
	return g.total(&g.chain.states[g.home]) + g.promise[g.chain.start], settled
}

func mostSweeps(arcs int) int { return max(20, min(1e5, 1e8/arcs)) }

// hasSettled allows for loops that are seldom left, where a guess grows in step with the sweeps.
func hasSettled(change float64, sweep int) bool { return change*float64(sweep) < 1e-3 }

func (g *guide) total(s *state) float64 { return s.meanOf(g.promise) }

// meanOf averages a value of the next state.
func (s *state) meanOf(values []float64) (mean float64) {
	for _, a := range s.arcs {
		mean += a.chance * values[a.to]
	}
	return mean
}

// straying is the chance that a step ignores the guess, which keeps paths that
// it underrates in the sample. Later steps do not, lest the weights spread.
func (g *guide) straying(step int64) float64 {
	if step < g.early {
		return 2 / float64(g.early)
	}
	return 0
}

// excursion returns the likelihood ratio of one path to failure, and its
// length. From home, it begins as the system leaves.
func (g *guide) excursion(stream *sim.Stream, at int32, budget int64) (weight, time float64) {
	weight = 1
	for step := range budget {
		s := &g.chain.states[at]
		if s.failed {
			return weight, time
		}
		total := g.total(s)
		if total == 0 || time >= g.horizon {
			return 0, time
		}
		if at != g.home && !math.IsInf(g.horizon, 1) {
			// Forcing: the stay is cut off at the horizon, and hurried if more must follow.
			left := g.horizon - time
			hurry := max(s.rate+g.discount, float64(g.hops[at])/left)
			fits := -math.Expm1(-hurry * left)
			stay := -math.Log1p(-fits*stream.Float64()) / hurry
			weight *= s.rate / hurry * fits * math.Exp((hurry-s.rate)*stay)
			time += stay
		}
		var ratio float64
		at, ratio = g.step(stream, s, total, g.straying(step))
		weight *= ratio
	}
	return math.Inf(1), time
}

func (g *guide) step(stream *sim.Stream, s *state, total, stray float64) (to int32, ratio float64) {
	var useful float64
	for _, a := range s.arcs {
		if g.promise[a.to] > 0 {
			useful++
		}
	}
	u := stream.Float64()
	for _, a := range s.arcs {
		if promise := g.promise[a.to]; promise > 0 {
			biased := (1-stray)*a.chance*promise/total + stray/useful
			to, ratio = a.to, a.chance/biased
			u -= biased
			if u < 0 {
				break
			}
		}
	}
	return to, ratio
}
