package faults

import (
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/hazard"
)

// describeGroups returns what a bias needs to know of them, in replications of the given length.
func describeGroups(groups []Group, span float64) []bias.Group {
	described := make([]bias.Group, len(groups))
	for i, g := range groups {
		first, later, clocks := g.laws()
		described[i] = bias.Group{
			Count:    g.Count,
			Clocks:   clocks,
			Laws:     [...]bias.Law{first, later},
			Expected: g.expectedFaults(span),
			Shares:   [...]float64{g.TransientShare, g.IntermittentShare, g.PermanentShare},
			Active:   [...]dist.Dist{g.TransientActive, g.IntermittentActive},
			Arrays:   g.Array != nil,
		}
		if clocks > 0 && !g.Never() {
			described[i].ExpectedLater = g.arrivalsOnClock(later, span)
		}
	}
	return described
}

// laws returns those of a group's first and later waits, and how many clocks follow them.
// There are none for arrivals that have no hazard to scale.
func (g Group) laws() (first, later bias.Law, clocks int) {
	rate, exponential := g.Rate()
	if g.Array != nil {
		rate = g.chipFaultRate()
		exponential = true
	}
	if excess := g.excessRate(); excess > 0 { // those of a new copy, and of a known lemon's excess
		return bias.LawOf(exponentialLaw(rate+g.Lemons.Share*excess), 1), bias.LawOf(exponentialLaw(excess), 1), g.Count
	}
	if exponential {
		shared := bias.LawOf(exponentialLaw(rate), g.Count)
		return shared, shared, 1
	}
	if _, continuous := g.Arrival.(dist.Continuous); !continuous || g.Log != nil {
		return bias.Law{}, bias.Law{}, 0
	}
	one := hazard.Of(g.Arrival)
	later = bias.LawOf(one, 1)
	if g.InService {
		return bias.LawOf(one.Residual(), 1), later, g.Count
	}
	return later, later, g.Count
}

// expectedFaults returns about how many arrive in a time. For arrays, those are the faults of their chips.
func (g Group) expectedFaults(span float64) float64 {
	first, _, clocks := g.laws()
	switch {
	case g.Never():
		return 0
	case clocks > 0:
		return float64(clocks) * g.arrivalsOnClock(first, span)
	case g.Log != nil:
		return span * float64(len(g.Log.Faults)) / g.Log.Until * float64(g.Count) / float64(g.Log.Modules)
	}
	return float64(g.Count) * span / g.Arrival.Mean()
}

// arrivalsOnClock returns about how many follow from one wait. Once that has surely ended, its hazard no longer tells.
func (g Group) arrivalsOnClock(wait bias.Law, span float64) float64 {
	hazard := wait.Hazard(span)
	if hazard <= 1 || wait.Rate() > 0 {
		return hazard
	}
	return max(1, span/g.Arrival.Mean())
}

// chipFaultRate returns that of all faults in one of a group's arrays.
func (g Group) chipFaultRate() float64 { return memory.NewFleet(*g.Array, 1).FaultRate() }

func exponentialLaw(rate float64) *hazard.Law { return hazard.Of(dist.Exponential{Rate: rate}) }
