package models

import (
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
)

// OneFaultAtATime reports that no fault can strike while another is held.
func OneFaultAtATime(m modules.Machine) bool {
	if len(m.Modules) != 1 {
		return false
	}
	only := m.Modules[0]
	return only.Copies() == 1 && only.Faults.Capacity() == 1 && only.Common == nil
}

// LeeShinGroups returns the groups of allGroups. A policy is told only the module of
// an error, so a module's place goes to its domains where they cause more of its errors.
func LeeShinGroups(m modules.Machine) (groups []faults.Group, owners []modules.Module) {
	groups, owners = allGroups(m), slices.Clone(m.Modules)
	for i, module := range m.Modules {
		if module.Common == nil {
			continue
		}
		own, common := &groups[i], &groups[len(owners)]
		if float64(common.Count)*MeanRate(*common) > float64(own.Count)*MeanRate(*own) {
			*own, *common = *common, *own
		}
		owners = append(owners, module)
	}
	return groups, owners
}

// LeeShin returns a model for each of LeeShinGroups, with the mean work:
// one member of it, alone.
func LeeShin(m modules.Machine) []leeshin.Model {
	var models []leeshin.Model
	groups, owners := LeeShinGroups(m)
	for i, g := range groups {
		reconfigure := m.Costs.Reconfigure
		if own := owners[i].Reconfigure; own != nil {
			reconfigure = own.Mean()
		}
		g = withKinds(g)
		if !OneFaultAtATime(m) || g.Log != nil || g.Array != nil || g.Lemons != nil || g.Harmless > 0 {
			g.Arrival = dist.Exponential{Rate: MeanRate(g)}
		}
		models = append(models, leeshin.Model{
			Arrival: g.Arrival, TransientShare: g.TransientShare, IntermittentShare: g.IntermittentShare, PermanentShare: g.PermanentShare,
			TransientActive: g.TransientActive, IntermittentActive: g.IntermittentActive, Benign: g.Benign,
			Work: m.Workload.Length().Mean(), Reconfigure: reconfigure,
		})
	}
	return models
}

// A LeeShinBasis is what a Lee-Shin policy has worked out before any fault, for the first module and the mean work.
type LeeShinBasis struct {
	Machine modules.Machine // as the policy knows it
	// Limits returns how long it retries a new fault, and a returning one.
	Limits func(workLeft float64) (first, repeat float64)

	// A policy that knows the faults has these.
	Rule     leeshin.Rule
	Means    analytic.Means
	Unsolved error // why the means and the limits are only a sketch

	// One that weighs hypotheses has these.
	Hypotheses *leeshin.Hypotheses
	Prior      []float64
}
