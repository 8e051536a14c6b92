// Package sethlipsky finds the time to failure of a Markov system, by the method
// of Seth and Lipsky, "A simplified method to calculate failure times in
// fault-tolerant systems" (1983): its nth moment is n! p V^n e, where V is the
// inverse of the generator on the working states.
package sethlipsky

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/analytic/markov"
	"gonum.org/v1/gonum/floats"
)

// A System is a chain, some of whose states are failures. It starts in a working one.
type System struct {
	Start       int
	Failed      []bool // for each state
	Transitions []markov.Transition
}

// Redundant returns a system that needs some of its like units. State i has i
// units down, and the last state is the failure.
func Redundant(units, needed, crews int, failureRate, repairRate, coverage float64) System {
	failed := units - needed + 1
	s := System{Failed: append(make([]bool, failed), true)}
	for down := range failed {
		rate := float64(units-down) * failureRate
		s.Transitions = append(s.Transitions,
			markov.Transition{From: down, To: down + 1, Rate: rate * coverage},
			markov.Transition{From: down, To: failed, Rate: rate * (1 - coverage)},
			markov.Transition{From: down, To: max(0, down-1), Rate: float64(min(down, crews)) * repairRate})
	}
	return s
}

// Moments describe the time to failure T.
type Moments struct {
	// Trap is a state that the system can reach and from which it cannot fail, or
	// -1. If there is one, the times are infinite, and only EverFails says more.
	Trap      int
	EverFails float64

	MTTF, Second, Third float64   // E[T], E[T^2] and E[T^3]; +Inf above 1e308
	MRL                 float64   // the mean residual life, equation 10
	Variation           float64   // the coefficients of variation of T
	ResidualVariation   float64   // and of the residual life, equation 15
	TimeIn              []float64 // the mean time in each state; over MTTF it is equation 13
	LongestMTTF         float64   // from any state that the system can reach
}

// Moments factors the chain once, and solves it for each moment.
func (s System) Moments() (Moments, error) {
	reachable := s.reachable(true)
	canFail := s.closure(slices.Clone(s.Failed), func(t markov.Transition) (from, to int, ok bool) { return t.To, t.From, true })
	m := Moments{Trap: -1, EverFails: 1}
	doomed := make([]bool, len(s.Failed))
	for state := range s.Failed {
		doomed[state] = reachable[state] && canFail[state] && !s.Failed[state]
		if reachable[state] && !canFail[state] && m.Trap < 0 {
			m.Trap = state
		}
	}
	time, factors, part, err := s.occupancy(doomed)
	if err != nil {
		return m, err
	}
	if m.Trap >= 0 {
		inf := math.Inf(1)
		m.MTTF = inf
		m.Second = inf
		m.Third = inf
		m.MRL = inf
		m.EverFails = s.flow(time, func(t markov.Transition) bool { return s.Failed[t.To] })
		return m, nil
	}
	m.TimeIn, m.MTTF = time, floats.Sum(time)
	// In units of the MTTF, so that the ratios survive where the moments overflow.
	var psi [3]float64
	power := slices.Repeat([]float64{1}, part.size)
	for n := range psi {
		floats.Scale(1/m.MTTF, power)
		if power, err = factors.Accumulate(power); err != nil {
			return m, err
		}
		psi[n] = power[part.index[s.Start]]
		if n == 0 {
			m.LongestMTTF = slices.Max(power) * m.MTTF
		}
	}
	m.Second = 2 * psi[1] * m.MTTF * m.MTTF
	m.Third = 6 * psi[2] * m.MTTF * m.MTTF * m.MTTF
	m.MRL = psi[1] * m.MTTF
	m.Variation = math.Sqrt(2*psi[1] - 1)
	m.ResidualVariation = math.Sqrt(2*psi[2]/psi[1]/psi[1] - 1)
	return m, nil
}

// Failure returns the distribution of the time to failure.
func (s System) Failure() (*markov.Passage, error) {
	working := s.reachable(true)
	for state, failed := range s.Failed {
		working[state] = working[state] && !failed
	}
	part := newPart(working)
	chain, err := s.within(part)
	if err != nil {
		return nil, err
	}
	return chain.Passage(part.unit(s.Start)), nil
}

// LongRun describes a system that is repaired after failing.
type LongRun struct {
	Unavailability float64
	MTBF           float64 // the mean time from one failure to the next
}

// Repairable reports whether the system can leave a failed state for a working one.
func (s System) Repairable() bool {
	reachable := s.reachable(false)
	return slices.ContainsFunc(s.Transitions, func(t markov.Transition) bool {
		return t.Rate > 0 && reachable[t.From] && s.Failed[t.From] && !s.Failed[t.To]
	})
}

// LongRun solves for the stationary distribution. Where the system may end up
// in one of several closed sets of states, it averages over them.
func (s System) LongRun() (LongRun, error) {
	whole, err := markov.New(len(s.Failed), s.Transitions)
	if err != nil {
		return LongRun{}, err
	}
	class, classes := whole.Components()
	open := make([]bool, classes)
	for _, t := range s.Transitions {
		open[class[t.From]] = open[class[t.From]] || t.Rate > 0 && class[t.From] != class[t.To]
	}
	// Each closed class has an anchor; time between visits to it gives the shares.
	anchor := slices.Repeat([]int{-1}, classes)
	anchor[class[s.Start]] = s.Start
	passing := make([]bool, len(class))
	returning := make([]bool, len(class))
	for state, reachable := range s.reachable(false) {
		if anchor[class[state]] < 0 {
			anchor[class[state]] = state
		}
		passing[state] = reachable && open[class[state]]
		returning[state] = reachable && !open[class[state]] && anchor[class[state]] != state
	}
	before, _, _, err := s.occupancy(passing)
	if err != nil {
		return LongRun{}, err
	}
	entered := make([]float64, classes)
	departures := make([]float64, len(class))
	entered[class[s.Start]] = 1
	for _, t := range s.Transitions {
		if class[t.From] != class[t.To] {
			entered[class[t.To]] += before[t.From] * t.Rate
		} else if anchor[class[t.From]] == t.From {
			departures[t.To] += t.Rate
		}
	}
	share, _, _, err := s.occupancyFrom(returning, departures)
	if err != nil {
		return LongRun{}, err
	}
	total := make([]float64, classes)
	for state := range share {
		if !open[class[state]] && anchor[class[state]] == state {
			share[state] = 1
		}
		total[class[state]] += share[state]
	}
	var run LongRun
	for state := range share {
		if share[state] > 0 {
			share[state] *= entered[class[state]] / total[class[state]]
		}
		if s.Failed[state] {
			run.Unavailability += share[state]
		}
	}
	run.MTBF = 1 / s.flow(share, func(t markov.Transition) bool { return !s.Failed[t.From] && s.Failed[t.To] })
	return run, nil
}
