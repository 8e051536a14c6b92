// Package redundancy solves k-of-n systems with common failures, inspections and coverage that
// depends on the units down, and some whose times are not exponential. Chances are built from
// sums of positive terms, so that 1e-17 keeps its digits.
package redundancy

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
)

// A Model works while Needed of its Units do.
type Model struct {
	Units, Needed, Crews int
	Failure              dist.Dist
	Repair               dist.Dist // nil for none
	// Coverage has item n-1 for a failure that leaves n units down, and its last for any more.
	Coverage []float64
	// Common, if set, is the time between failures of all the working units in a domain of CommonSize.
	Common     dist.Dist
	CommonSize int
	// A share Hidden of the failures goes unseen until the next multiple of Inspection, unless that is 0.
	Inspection, Hidden float64
	InService          bool
}

// A LongRun describes a system that goes on failing and being repaired while it is down.
type LongRun struct{ Unavailability, MTBF analytic.Value }

var (
	errNotCovered = errors.New("some time is not exponential, and the solvers then cover only systems without repair, " +
		"the MTTF with exponential failures and one crew, and the long run with crews: all, none with common failures or inspections")
	errTooLarge = errors.New("the system is past the solver's limit of 400 states, or 40 units down with a general repair")
	errUnsteady = errors.New("the solver's integral does not settle")
)

func (m Model) covered(down int) float64 { return m.Coverage[min(down, len(m.Coverage))-1] }

// fatal returns the number of units down at which the system is.
func (m Model) fatal() int { return m.Units - m.Needed + 1 }

func (m Model) repairs() bool {
	return m.Repair != nil && m.Crews > 0 && !math.IsInf(m.Repair.Mean(), 1)
}

func (m Model) independent() bool { return m.Common == nil && m.Inspection == 0 }

func rateOf(d dist.Dist) (rate float64, exponential bool) {
	if d == nil {
		return 0, true
	}
	return dist.Rate(d)
}

func (m Model) exponential() bool {
	for _, d := range []dist.Dist{m.Failure, m.Repair, m.Common} {
		if _, exponential := rateOf(d); !exponential {
			return false
		}
	}
	return true
}

func solved(value float64) analytic.Value { return analytic.Value{Value: value, Error: 1e-9 * value} }

// MTTF returns the mean time to the first failure.
func (m Model) MTTF() (analytic.Value, error) {
	_, memoryless := rateOf(m.Failure)
	switch {
	case m.exponential():
		return m.chainMTTF()
	case m.Common == nil && !m.repairs():
		return m.unrepairedMTTF()
	case m.independent() && memoryless && (m.Crews == 1 || m.fatal() <= 2):
		return m.oneCrewMTTF()
	}
	return analytic.Value{}, errNotCovered
}

// Unreliability returns the chance of failing by each of some times. After an error they are all 0.
func (m Model) Unreliability(times []float64) ([]analytic.Value, error) {
	chances := make([]analytic.Value, len(times))
	switch {
	case m.exponential():
		return chances, m.chainUnreliability(times, chances)
	case m.Common == nil && !m.repairs():
		for i, t := range times {
			failed, _ := m.unrepaired(t)
			chances[i] = solved(failed)
		}
		return chances, nil
	}
	return chances, errNotCovered
}

// LongRun solves a system with repair and full coverage.
func (m Model) LongRun() (LongRun, error) {
	switch {
	case m.independent() && m.Crews >= m.Units:
		return m.independentLongRun(), nil
	case m.exponential():
		return m.chainLongRun()
	}
	return LongRun{}, errNotCovered
}
