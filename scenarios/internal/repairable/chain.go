// Package repairable simulates the time to failure of repairable systems: plainly,
// and by importance sampling where a Markov system fails too seldom for that.
// It takes nothing from the solvers.
package repairable

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A Transition leads from one state to another at a rate.
type Transition struct {
	From, To int
	Rate     float64
}

// A Life is one plain run of a system.
type Life struct {
	Time   float64 // of the failure, or of the end of the run
	Failed bool
	Events int64 // above the budget if that ended the run
}

// A Chain is a Markov system. It is safe for concurrent use.
type Chain struct {
	start   int32
	states  []state
	sources [][]int32 // the states that lead to each
}

type state struct {
	rate            float64 // of leaving
	arcs            []arc   // the likeliest first
	failed, canFail bool
}

type arc struct {
	to     int32
	chance float64
}

// NewChain returns a system that starts in a working state. There is an entry of failed for each state.
func NewChain(start int, failed []bool, transitions []Transition) (*Chain, error) {
	n := len(failed)
	if start < 0 || start >= n || failed[start] {
		return nil, errors.New("the system must start in a working state")
	}
	c := &Chain{start: int32(start), states: make([]state, n), sources: make([][]int32, n)}
	for _, t := range transitions {
		if min(t.From, t.To) < 0 || max(t.From, t.To) >= n || !(t.Rate >= 0 && t.Rate <= math.MaxFloat64) {
			return nil, errors.New("a transition needs known states, and a finite rate that is not negative")
		}
		if from := &c.states[t.From]; t.From != t.To && t.Rate > 0 {
			from.arcs = append(from.arcs, arc{int32(t.To), t.Rate})
			from.rate += t.Rate
			c.sources[t.To] = append(c.sources[t.To], int32(t.From))
		}
	}
	var failures []int32
	for i := range c.states {
		s := &c.states[i]
		for j := range s.arcs {
			s.arcs[j].chance /= s.rate
		}
		slices.SortStableFunc(s.arcs, func(a, b arc) int { return cmp.Compare(b.chance, a.chance) })
		s.failed = failed[i]
		if s.failed {
			failures = append(failures, int32(i))
		}
	}
	for i, leads := range c.leadingTo(failures) {
		c.states[i].canFail = leads
	}
	return c, nil
}

// leadingTo marks the states from which one of the targets can be reached.
func (c *Chain) leadingTo(targets []int32) []bool {
	leads := make([]bool, len(c.states))
	for todo := targets; len(todo) > 0; todo = todo[1:] {
		if s := todo[0]; !leads[s] {
			leads[s] = true
			todo = append(todo, c.sources[s]...)
		}
	}
	return leads
}

// always reports whether every state that the system can reach is good.
func (c *Chain) always(stopAtFailure bool, good func(int32) bool) bool {
	seen := make([]bool, len(c.states))
	for todo := []int32{c.start}; len(todo) > 0; todo = todo[1:] {
		s := todo[0]
		if seen[s] || stopAtFailure && c.states[s].failed {
			continue
		}
		seen[s] = true
		if !good(s) {
			return false
		}
		for _, a := range c.states[s].arcs {
			todo = append(todo, a.to)
		}
	}
	return true
}

// SureToFail reports that the system cannot get to a state from which it cannot fail.
func (c *Chain) SureToFail() bool {
	return c.always(true, func(s int32) bool { return c.states[s].canFail })
}

func (s *state) pick(stream *sim.Stream) arc {
	last := len(s.arcs) - 1
	if last > 0 {
		u := stream.Float64()
		for _, a := range s.arcs[:last] {
			u -= a.chance
			if u < 0 {
				return a
			}
		}
	}
	return s.arcs[last]
}

// Run follows the system until it fails, or until the time limit, or for the
// budget of events. It adds the time in each state to timeIn, unless that is nil.
func (c *Chain) Run(stream *sim.Stream, limit float64, budget int64, timeIn []float64) Life {
	life, _ := c.run(stream, limit, budget, timeIn, -1)
	return life
}

// run also returns the time spent in one state.
func (c *Chain) run(stream *sim.Stream, limit float64, budget int64, timeIn []float64, home int32) (life Life, atHome float64) {
	for at := c.start; life.Events <= budget; life.Events++ {
		s := &c.states[at]
		if s.failed || !s.canFail {
			life.Failed = s.failed
			if !s.failed {
				life.Time = limit
			}
			break
		}
		stay := stream.Exp() / s.rate
		ends := stay >= limit-life.Time
		if ends {
			stay = limit - life.Time
		}
		life.Time += stay
		if timeIn != nil {
			timeIn[at] += stay
		}
		if at == home {
			atHome += stay
		}
		if ends {
			break
		}
		at = s.pick(stream).to
	}
	return life, atHome
}

// Trace follows a chain as Run does, and reports each state that it enters.
func (c *Chain) Trace(stream *sim.Stream, budget int64, enter func(time float64, state int)) {
	time := 0.0
	for at := c.start; budget >= 0; budget-- {
		enter(time, int(at))
		s := &c.states[at]
		if s.failed || !s.canFail {
			return
		}
		time += stream.Exp() / s.rate
		at = s.pick(stream).to
	}
}
