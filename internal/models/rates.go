// Package models turns a machine into the models of the papers. Policies decide by them on any machine,
// with means in place of what a model lacks. Whether a model is exact is for the table of solvers to say.
package models

import (
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/analytic/checkpoint"
	"github.com/faultsim/faultsim/modules"
)

// MeanRate returns the rate of one copy's harmful faults, were they exponential with the same mean.
func MeanRate(g faults.Group) float64 {
	if g.Log != nil {
		return (1 - g.Harmless) * float64(len(g.Log.Faults)) / g.Log.Until / float64(max(1, g.Log.Modules))
	}
	if rate, ok := g.Rate(); ok {
		return rate * newFleetFactor(g.Lemons)
	}
	if g.Array != nil {
		return (1 - g.Harmless) * arrayRates.Get(*g.Array)
	}
	return (1 - g.Harmless) / g.Arrival.Mean()
}

// newFleetFactor returns how much more often new copies fail than sound ones.
func newFleetFactor(lemons *faults.Lemons) float64 {
	if lemons == nil {
		return 1
	}
	return 1 - lemons.Share + lemons.Share*lemons.Factor
}

// arrayRates keeps the mean rates of arrays, each of which takes a short simulation.
var arrayRates = NewMemo(memory.Array.MeanRate)

// allGroups returns a group for each module, and then those of the domains.
func allGroups(m modules.Machine) []faults.Group { return slices.Concat(m.Groups(), m.CommonGroups()) }

// TotalRate counts each copy, and each domain once.
func TotalRate(m modules.Machine) (rate float64) {
	for _, g := range allGroups(m) {
		rate += float64(g.Count) * MeanRate(g)
	}
	return rate
}

// withKinds gives faults that are replayed as recorded the kind that describes them.
func withKinds(g faults.Group) faults.Group {
	if g.Recorded() {
		lengths := make([]float64, max(1, len(g.Log.Faults)))
		for i, f := range g.Log.Faults {
			lengths[i] = f.End - f.Start
		}
		g.TransientShare, g.TransientActive = 1, dist.NewEmpirical(lengths)
	}
	return g
}

// errNotExponential says that a model has only the means of the machine's times.
const errNotExponential = analytic.Assumption("that all times are exponential")

// Markov returns the process with each time made exponential, and an error if one was not.
func Markov(g faults.Group) (analytic.Module, error) {
	_, exponential := g.Rate()
	exact := exponential && g.Lemons == nil
	g = withKinds(g)
	rateOf := func(share float64, d dist.Dist) float64 {
		if share == 0 {
			return 0
		}
		rate, ok := dist.Rate(d)
		if !ok {
			exact = false
			rate = 1 / max(d.Mean(), 1e-30)
		}
		return rate
	}
	module := analytic.Module{
		ArrivalRate:    MeanRate(g),
		TransientShare: g.TransientShare, IntermittentShare: g.IntermittentShare, PermanentShare: g.PermanentShare,
		VanishRate: rateOf(g.TransientShare, g.TransientActive), CalmRate: rateOf(g.IntermittentShare, g.IntermittentActive),
		ReappearRate: rateOf(g.IntermittentShare, g.Benign), MaxFaults: g.Capacity(),
	}
	if !exact {
		return module, errNotExponential
	}
	return module, nil
}

// Checkpoint returns the machine as the checkpoint solver sees it, which
// gives Young's, Daly's and the optimal interval. Faults come at their mean rate.
func Checkpoint(m modules.Machine) checkpoint.Model {
	return checkpoint.Model{FaultRate: TotalRate(m), Work: m.Workload.Length().Mean(),
		Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore, Reconfigure: m.Costs.Reconfigure}
}
