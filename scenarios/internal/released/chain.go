package released

import (
	"cmp"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A chain is a Markov system. It draws its random numbers as the releases' pilots did.
type chain struct {
	start  int
	states []state
}

type state struct {
	rate            float64 // of leaving
	arcs            []arc   // the likeliest first
	failed, canFail bool
}

type arc struct {
	to     int
	chance float64
}

type transition struct {
	from, to int
	rate     float64
}

func newChain(start int, failed []bool, transitions []transition) *chain {
	c := &chain{start: start, states: make([]state, len(failed))}
	sources := make([][]int, len(failed))
	for _, t := range transitions {
		if from := &c.states[t.from]; t.from != t.to && t.rate > 0 {
			from.arcs = append(from.arcs, arc{t.to, t.rate})
			from.rate += t.rate
			sources[t.to] = append(sources[t.to], t.from)
		}
	}
	var todo []int
	for i := range c.states {
		s := &c.states[i]
		for j := range s.arcs {
			s.arcs[j].chance /= s.rate
		}
		slices.SortStableFunc(s.arcs, func(a, b arc) int { return cmp.Compare(b.chance, a.chance) })
		s.failed = failed[i]
		if s.failed {
			todo = append(todo, i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if s := &c.states[todo[0]]; !s.canFail {
			s.canFail = true
			todo = append(todo, sources[todo[0]]...)
		}
	}
	return c
}

// sureToFail reports that the system cannot get to a state from which it cannot fail.
func (c *chain) sureToFail() bool {
	seen := make([]bool, len(c.states))
	for todo := []int{c.start}; len(todo) > 0; todo = todo[1:] {
		s := &c.states[todo[0]]
		if seen[todo[0]] || s.failed {
			continue
		}
		if !s.canFail {
			return false
		}
		seen[todo[0]] = true
		for _, a := range s.arcs {
			todo = append(todo, a.to)
		}
	}
	return true
}

func (s *state) next(stream *sim.Stream) int {
	last := len(s.arcs) - 1
	if last > 0 {
		left := stream.Float64()
		for _, a := range s.arcs[:last] {
			left -= a.chance
			if left < 0 {
				return a.to
			}
		}
	}
	return s.arcs[last].to
}

// run is a [plainRun].
func (c *chain) run(stream *sim.Stream, limit float64, budget int64) (time float64, events int64) {
	for s := &c.states[c.start]; events <= budget && !s.failed; events++ {
		if !s.canFail {
			return limit, events
		}
		stay := stream.Exp() / s.rate
		if stay >= limit-time {
			return limit, events
		}
		time += stay
		s = &c.states[s.next(stream)]
	}
	return time, events
}
