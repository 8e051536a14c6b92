package redundancy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// maxStates bounds the lumped chain, whose matrices are dense.
const maxStates = 400

var errQueue = analytic.Assumption("crews: all where there are several domains, as it does not follow the queue")

// A domain is its units that are down: seen*base + hidden. A state is its domains, sorted, as they are alike.
type domain int

const base = 1 << 20

func (d domain) seen() int   { return int(d) / base }
func (d domain) hidden() int { return int(d) % base }

// A space is the states of an exponential system. Unless it goes on while down, the last is the failure.
type space struct {
	Model
	goesOn  bool
	size    int // of a domain
	states  [][]domain
	index   map[string]int
	changes []change
	found   []int // the state after an inspection
}

type change struct {
	from, to int // to is failed for the failure
	rate     float64
}

const failed = -1

func downIn(state []domain) (down, seen int) {
	for _, d := range state {
		down += d.seen() + d.hidden()
		seen += d.seen()
	}
	return down, seen
}

func (s *space) find(state []domain) int {
	if down, _ := downIn(state); down >= s.fatal() && !s.goesOn {
		return failed
	}
	slices.Sort(state)
	key := fmt.Sprint(state)
	if _, known := s.index[key]; !known {
		s.index[key] = len(s.states)
		s.states = append(s.states, state)
	}
	return s.index[key]
}

func (m Model) explore(goesOn bool) (*space, error) {
	s := &space{Model: m, goesOn: goesOn, size: m.Units, index: map[string]int{}}
	if m.Common != nil {
		s.size = m.CommonSize
	}
	domains := m.Units / s.size
	if domains > maxStates {
		return nil, errTooLarge
	}
	s.find(make([]domain, domains))
	for i := 0; i < len(s.states); i++ { //nolint:intrange // The list grows as it is walked.
		if len(s.states) > maxStates {
			return nil, errTooLarge
		}
		if _, seen := downIn(s.states[i]); domains > 1 && m.repairs() && seen > m.Crews {
			return nil, errQueue
		}
		s.visit(i)
	}
	return s, nil
}

func (s *space) visit(from int) {
	state := s.states[from]
	failure, _ := rateOf(s.Failure)
	repair, _ := rateOf(s.Repair)
	common, _ := rateOf(s.Common)
	down, _ := downIn(state)
	var hidden float64
	if s.Inspection > 0 {
		hidden = s.Hidden
	}
	inspected := make([]domain, len(state))
	for i, d := range state {
		inspected[i] = domain((d.seen() + d.hidden()) * base)
		move := func(by int, rate float64) {
			if rate > 0 && by != 0 {
				next := slices.Clone(state)
				next[i] += domain(by)
				s.changes = append(s.changes, change{from, s.find(next), rate})
			}
		}
		working := s.size - d.seen() - d.hidden()
		failing := float64(working) * failure
		covered := s.covered(down + 1)
		move(base, failing*covered*(1-hidden))
		move(1, failing*covered*hidden)
		s.changes = append(s.changes, change{from, failed, failing * (1 - covered)})
		move(working*base, common*(1-hidden))
		move(working, common*hidden)
		move(-base, float64(min(d.seen(), s.Crews))*repair)
	}
	s.found = append(s.found, s.find(inspected))
}

// lifeChain has the failure as its last state, and the time alive as its first reward.
func (s *space) lifeChain() chain {
	n := len(s.states)
	c := newChain(n + 1)
	for _, one := range s.changes {
		if one.to == failed {
			one.to = n
		}
		c.add(one.from, one.to, one.rate)
	}
	for state := range n {
		c.reward(state, 0, 1)
	}
	return c
}

// period returns the step from one inspection to the next. Without inspections, the rates serve as one.
func (s *space) period(c chain) dense.Matrix {
	if s.Inspection == 0 {
		return c.rates
	}
	inspection := identity(c.rates.Rows)
	for state, found := range s.found {
		inspection.Row(state)[state] = 0
		inspection.Row(state)[found] = 1
	}
	return then(c.over(s.Inspection), inspection)
}

func (m Model) chainMTTF() (analytic.Value, error) {
	s, err := m.explore(false)
	if err != nil {
		return analytic.Value{}, err
	}
	return solved(meanTime(s.period(s.lifeChain()))), nil
}

func (m Model) chainUnreliability(times []float64, chances []analytic.Value) error {
	const mostWork = 2e9 // operations
	s, err := m.explore(false)
	if err != nil {
		return err
	}
	c, n := s.lifeChain(), len(s.states)
	if float64(len(times))*math.Pow(float64(n), 3) > mostWork {
		return errTooLarge
	}
	var period dense.Matrix
	if m.Inspection > 0 {
		period = s.period(c)
	}
	for i, t := range times {
		at := dense.Identity(1, columns(n+1))
		if m.Inspection > 0 {
			periods := math.Floor(t / m.Inspection)
			at = repeat(at, period, periods)
			t = max(0, t-periods*m.Inspection)
		}
		chances[i] = solved(then(at, c.over(t)).At(0, n))
	}
	return nil
}

func repeat(rows, step dense.Matrix, times float64) dense.Matrix {
	for ; times > 0; times = math.Floor(times / 2) {
		if math.Mod(times, 2) == 1 {
			rows = then(rows, step)
		}
		step = then(step, step)
	}
	return rows
}

// chainLongRun divides what is earned between two visits of the first state: the time, the time down and the outages.
func (m Model) chainLongRun() (LongRun, error) {
	s, err := m.explore(true)
	if err != nil {
		return LongRun{}, err
	}
	isDown := func(state int) bool {
		down, _ := downIn(s.states[state])
		return down >= m.fatal()
	}
	// perTime returns the long-run rate of what is earned at the given rates.
	perTime := func(earn func(c chain)) float64 {
		c := newChain(len(s.states))
		for _, one := range s.changes {
			if one.to != failed {
				c.add(one.from, one.to, one.rate)
			}
		}
		for state := range s.states {
			c.reward(state, 0, 1)
		}
		earn(c)
		steps, n := s.period(c), len(s.states)
		solvable := steps.Eliminate(n - 1)
		if !solvable {
			return math.NaN()
		}
		return steps.Row(0)[n+1] / steps.Row(0)[n]
	}
	unavailability := perTime(func(c chain) {
		for state := range s.states {
			if isDown(state) {
				c.reward(state, 1, 1)
			}
		}
	})
	outageRate := perTime(func(c chain) {
		for _, one := range s.changes {
			if one.to != failed && !isDown(one.from) && isDown(one.to) {
				c.reward(one.from, 1, one.rate)
			}
		}
	})
	if math.IsNaN(unavailability + outageRate) {
		return LongRun{}, errors.New("the system almost never gets back to having all units up")
	}
	return LongRun{solved(unavailability), solved(1 / outageRate)}, nil
}
