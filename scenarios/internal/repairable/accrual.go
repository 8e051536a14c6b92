package repairable

import (
	"math"
	"slices"
	"sync"

	"github.com/faultsim/faultsim/sim"
)

// An accrual samples what a chain gathers on its way home, such as time in failed states.
//
// Much of the mean can lie on paths that a plain run never takes, as when an
// outage turns into a long one in several rare steps. So each transition is
// favoured by a guess at what is still to be gathered from its end, and a path
// is likelier to be cut off the less is left. The weights undo both exactly.
type accrual struct {
	chain   *Chain
	gain    []float64 // the mean of one visit to each state
	timed   bool      // the gain is a stay, and so is random
	promise []float64 // the guess; 0 where a path ends
}

// accruals are those of one home state. Each is made when first needed, and is nil if its guess does not settle.
type accruals struct {
	life, length, down, failures func() *accrual
}

func newAccruals(c *Chain, home int32) *accruals {
	alive := func(s *state) bool { return !s.failed && s.canFail }
	moving := func(s *state) bool { return s.rate > 0 }
	stay := func(s *state) float64 { return 1 / s.rate }
	failedStay := func(s *state) float64 {
		if !s.failed {
			return 0
		}
		return stay(s)
	}
	lazily := func(goesOn func(*state) bool, gain func(*state) float64, timed bool) func() *accrual {
		return sync.OnceValue(func() *accrual { return newAccrual(c, home, goesOn, gain, timed) })
	}
	return &accruals{
		life:     lazily(alive, stay, true),
		length:   lazily(moving, stay, true),
		down:     lazily(moving, failedStay, true),
		failures: lazily(moving, c.chanceToFailNext, false),
	}
}

func (c *Chain) chanceToFailNext(s *state) (chance float64) {
	for _, a := range s.arcs {
		if !s.failed && c.states[a.to].failed {
			chance += a.chance
		}
	}
	return chance
}

// newAccrual returns nil if the guess does not settle. Paths end at home, and in states where they cannot go on.
func newAccrual(c *Chain, home int32, goesOn func(*state) bool, gain func(*state) float64, timed bool) *accrual {
	n := len(c.states)
	a := &accrual{chain: c, gain: make([]float64, n), timed: timed, promise: make([]float64, n)}
	var away []int32
	arcs := 1
	seen := make([]bool, n)
	for todo := []int32{home, c.start}; len(todo) > 0; todo = todo[1:] {
		at := todo[0]
		s := &c.states[at]
		if seen[at] || !goesOn(s) {
			continue
		}
		seen[at] = true
		a.gain[at] = gain(s)
		if at != home {
			away = append(away, at)
		}
		arcs += len(s.arcs)
		for _, next := range s.arcs {
			todo = append(todo, next.to)
		}
	}
	if !a.guess(away, mostSweeps(arcs)) {
		return nil
	}
	return a
}

// guess sets the promise of the given states, and reports whether it settled.
func (a *accrual) guess(states []int32, sweeps int) bool {
	for sweep := 1; sweep <= sweeps; sweep++ {
		slices.Reverse(states) // so that news travels quickly both ways
		var change float64
		for _, s := range states {
			promise := a.gain[s] + a.onward(s)
			if promise > 0 {
				change = max(change, 1-a.promise[s]/promise)
				a.promise[s] = promise
			}
		}
		if hasSettled(change, sweep) {
			return true
		}
	}
	return false
}

// onward guesses what is gathered after leaving a state.
func (a *accrual) onward(from int32) float64 { return a.chain.states[from].meanOf(a.promise) }

// sample returns +Inf if it runs out of events, or if there is no accrual.
func (a *accrual) sample(stream *sim.Stream, at int32, budget int64) float64 {
	if a == nil {
		return math.Inf(1)
	}
	var gathered float64
	weight := 1.0
	for range budget {
		gain := a.gain[at]
		if a.timed && gain > 0 {
			gain *= stream.Exp()
		}
		gathered += weight * gain
		whole := a.gain[at] + a.onward(at)
		next, goesOn := a.pick(at, whole*stream.Float64())
		if !goesOn {
			return gathered
		}
		weight *= whole / a.promise[next]
		at = next
	}
	return math.Inf(1)
}

// pick lays the transitions' shares of the guess end to end, and returns where the one at a point leads.
func (a *accrual) pick(from int32, point float64) (to int32, found bool) {
	for _, next := range a.chain.states[from].arcs {
		point -= next.chance * a.promise[next.to]
		if point < 0 {
			return next.to, true
		}
	}
	return 0, false
}
