// Package markov solves continuous-time Markov chains: where they are at a
// time, how long they have spent where, and when they first leave.
//
// Apart from the diagonal of a uniformized chain, no method here subtracts, so
// a probability of 1e-20 has as many correct digits as one of 0.5.
package markov

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// A Transition leads from one state to another at a rate.
type Transition struct {
	From, To int
	Rate     float64
}

// Out is the end of a transition that leaves the chain for good.
const Out = -1

// ErrTooLarge is wrapped by errors that decline a problem for its size or stiffness.
var ErrTooLarge = errors.New("beyond the solver's limits")

// A Chain is some states, numbered from 0, and the transitions between and out of them.
type Chain struct {
	rows  [][]arc
	out   []float64
	total []float64 // the rate of leaving each state
	arcs  int
}

type arc struct {
	to   int32
	rate float64
}

// New returns a chain. Loops and zero rates change nothing, and repeated transitions add up.
func New(states int, transitions []Transition) (*Chain, error) {
	return Collect(states, slices.Values(transitions))
}

// Collect is like [New], for transitions that are not stored. It goes through them twice.
func Collect(states int, transitions iter.Seq[Transition]) (*Chain, error) {
	lengths := make([]int32, states)
	for t := range transitions {
		knownStates := t.From >= 0 && t.From < states && t.To >= Out && t.To < states
		finiteRate := t.Rate >= 0 && t.Rate <= math.MaxFloat64
		if !knownStates || !finiteRate {
			return nil, fmt.Errorf("the transition %+v does not fit a chain of %d states", t, states)
		}
		lengths[t.From]++
	}
	c := &Chain{rows: emptyRows[arc](lengths), out: make([]float64, states), total: make([]float64, states)}
	for t := range transitions {
		switch {
		case t.From == t.To || t.Rate == 0:
			continue
		case t.To == Out:
			c.out[t.From] += t.Rate
		default:
			c.rows[t.From] = append(c.rows[t.From], arc{int32(t.To), t.Rate})
			c.arcs++
		}
		c.total[t.From] += t.Rate
	}
	return c, nil
}

// emptyRows returns lists with room for the given lengths, so that none grows by doubling.
func emptyRows[T any](lengths []int32) [][]T {
	rows := make([][]T, len(lengths))
	for i, length := range lengths {
		rows[i] = make([]T, 0, length)
	}
	return rows
}

// States returns the number of states.
func (c *Chain) States() int { return len(c.rows) }

// Components groups the states that can all reach one another. Transitions lead
// only within a component, or to one with a higher number.
func (c *Chain) Components() (of []int, count int) {
	// Kosaraju's algorithm. gonum's recurses, and keeps its states in maps.
	n := c.States()
	finished, seen := make([]int32, 0, n), make([]bool, n)
	type frame struct{ state, next int32 }
	var stack []frame
	for root := range int32(n) {
		if !seen[root] {
			seen[root], stack = true, append(stack, frame{state: root})
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			if int(top.next) == len(c.rows[top.state]) {
				finished = append(finished, top.state)
				stack = stack[:len(stack)-1]
				continue
			}
			to := c.rows[top.state][top.next].to
			top.next++
			if !seen[to] {
				seen[to], stack = true, append(stack, frame{state: to})
			}
		}
	}
	sources := make([][]int32, n)
	for from, row := range c.rows {
		for _, a := range row {
			sources[a.to] = append(sources[a.to], int32(from))
		}
	}
	of = slices.Repeat([]int{-1}, n)
	for _, root := range slices.Backward(finished) {
		if of[root] >= 0 {
			continue
		}
		of[root] = count
		for todo := []int32{root}; len(todo) > 0; todo = todo[1:] {
			for _, from := range sources[todo[0]] {
				if of[from] < 0 {
					of[from], todo = count, append(todo, from)
				}
			}
		}
		count++
	}
	return of, count
}
