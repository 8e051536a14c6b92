package repairable

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// A Redundancy works while Needed of its Units do. Crews repair units in the
// order in which they failed, and a repaired unit is as good as new.
type Redundancy struct {
	Units, Needed, Crews int
	Failure              dist.Dist
	Repair               dist.Dist // nil for no repair

	// Coverage is the share of failures that are not fatal at once; nil means all.
	// Its item n-1 holds for a failure that leaves n units down, and the last for any more.
	Coverage []float64
	// Common, if set, is the time between failures of all the working units of a domain, which has CommonSize units.
	Common     dist.Dist
	CommonSize int
	// A share Hidden of the failures goes unseen until the next multiple of Inspection, unless that is 0.
	Inspection, Hidden float64
	// InService makes each unit's first failure that of one met at a random moment of a long service.
	InService bool
}

// Rates returns the rates of failure and repair, and whether the system is basic and both times are exponential.
func (r Redundancy) Rates() (failure, repair float64, ok bool) {
	failure, ok = dist.Rate(r.Failure)
	ok = ok && r.Basic()
	if r.Repair == nil || ok && failure == 0 {
		return failure, 0, ok
	}
	repair, exponential := dist.Rate(r.Repair)
	return failure, repair, ok && exponential
}

// Chain returns the system, which must be exponential, as a chain. State i has i units down.
func (r Redundancy) Chain() (*Chain, error) {
	failure, repair, _ := r.Rates()
	fatal := r.Units - r.Needed + 1
	var transitions []Transition
	for up := r.Units; up >= r.Needed; up-- {
		down := r.Units - up
		transitions = append(transitions,
			Transition{down, down + 1, float64(up) * failure * r.CoverageAt(1)},
			Transition{down, fatal, float64(up) * failure * (1 - r.CoverageAt(1))})
		if down > 0 {
			transitions = append(transitions, Transition{down, down - 1, float64(min(down, r.Crews)) * repair})
		}
	}
	return NewChain(0, append(make([]bool, fatal), true), transitions)
}

// spares returns how many units may be down while the system works.
func (r Redundancy) spares() int { return r.Units - r.Needed }

// repairs reports that a failed unit comes back.
func (r Redundancy) repairs() bool {
	return r.Repair != nil && r.Crews > 0 && !math.IsInf(r.Repair.Mean(), 1)
}

// hiddenShare returns that of the failures which wait for an inspection.
func (r Redundancy) hiddenShare() float64 {
	if r.Inspection == 0 {
		return 0
	}
	return r.Hidden
}

// failureRate returns that of all units together in the long run, were none down.
func (r Redundancy) failureRate() float64 {
	rate := 1 / r.Failure.Mean()
	if r.Common != nil {
		rate += 1 / r.Common.Mean()
	}
	return float64(r.Units) * rate
}

// Basic reports that the system has one coverage, and no common failures, inspections or age.
func (r Redundancy) Basic() bool {
	return len(r.Coverage) <= 1 && r.Common == nil && r.Inspection == 0 && !r.InService
}

// CoverageAt returns the share of the failures that leave so many units down and are not fatal at once.
func (r Redundancy) CoverageAt(down int) float64 {
	if len(r.Coverage) == 0 {
		return 1
	}
	return r.Coverage[min(down, len(r.Coverage))-1]
}

// HasLongRun reports that every failure is covered and repaired, so that the system always comes back.
func (r Redundancy) HasLongRun() bool {
	for down := 1; down <= r.Units; down++ {
		if r.CoverageAt(down) < 1 {
			return false
		}
	}
	return r.repairs()
}

// LongRunChain returns an exponential, basic system as a chain that goes on while it is down. State i has i units down.
func (r Redundancy) LongRunChain() (*Chain, error) {
	failure, repair, _ := r.Rates()
	failed := make([]bool, r.Units+1)
	var transitions []Transition
	for down := range r.Units {
		failed[down+1] = r.Units-down-1 < r.Needed
		transitions = append(transitions,
			Transition{down, down + 1, float64(r.Units-down) * failure},
			Transition{down + 1, down, float64(min(down+1, r.Crews)) * repair})
	}
	return NewChain(0, failed, transitions)
}
