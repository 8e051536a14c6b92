package policies

import (
	"cmp"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
)

// This file turns a machine into the solvers' models, and checks their assumptions.

func assume(holds bool, what Assumption) error {
	if holds {
		return nil
	}
	return what
}

func everyModule(m modules.Machine, holds func(modules.Module) bool) bool {
	return !slices.ContainsFunc(m.Modules, func(module modules.Module) bool { return !holds(module) })
}

func fixedWork(m modules.Machine) error {
	_, constant := m.Workload.Length().(dist.Constant)
	return assume(constant, "that every task has the same work")
}

func noticedAtOnce(m modules.Machine) error {
	return assume(everyModule(m, func(module modules.Module) bool { return module.Latent == 0 && module.Timeout == 0 }),
		"that every error is noticed at once: full coverage and no timeout")
}

func exponentialArrivals(m modules.Machine) error {
	return assume(everyModule(m, func(module modules.Module) bool { _, ok := module.Faults.Rate(); return ok }),
		"exponential arrivals, and no replayed log")
}

func oneFaultAtATime(m modules.Machine) error {
	return assume(len(m.Modules) == 1 && m.Modules[0].Copies() == 1 && m.Modules[0].Faults.Capacity() == 1 && m.Modules[0].Common == nil,
		"one module, which holds one fault at a time")
}

// meanRate returns the rate of one copy's harmful faults, were they exponential with the same mean.
func meanRate(g faults.Group) float64 {
	if g.Log != nil {
		return (1 - g.Harmless) * float64(len(g.Log.Faults)) / g.Log.Until / float64(max(1, g.Log.Modules))
	}
	if rate, ok := g.Rate(); ok {
		return rate
	}
	if g.Array != nil {
		return (1 - g.Harmless) * arrayRates.get(*g.Array)
	}
	return (1 - g.Harmless) / g.Arrival.Mean()
}

// arrayRates keeps the mean rates of arrays, each of which takes a short simulation.
var arrayRates = newMemo(memory.Array.MeanRate)

// allGroups returns a group for each module, and then those of the domains.
func allGroups(m modules.Machine) []faults.Group { return slices.Concat(m.Groups(), m.CommonGroups()) }

// totalRate counts each copy, and each domain once.
func totalRate(m modules.Machine) (rate float64) {
	for _, g := range allGroups(m) {
		rate += float64(g.Count) * meanRate(g)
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

// markovModule returns the process with each time made exponential, and an error if one was not.
func markovModule(g faults.Group) (analytic.Module, error) {
	_, exact := g.Rate()
	g = withKinds(g)
	rateOf := func(share float64, d dist.Dist) float64 {
		if share == 0 {
			return 0
		}
		rate, ok := dist.Rate(d)
		if exact = exact && ok; !ok {
			rate = 1 / max(d.Mean(), 1e-30)
		}
		return rate
	}
	module := analytic.Module{
		ArrivalRate: meanRate(g), TransientShare: g.TransientShare, IntermittentShare: g.IntermittentShare, PermanentShare: g.PermanentShare,
		VanishRate: rateOf(g.TransientShare, g.TransientActive), CalmRate: rateOf(g.IntermittentShare, g.IntermittentActive),
		ReappearRate: rateOf(g.IntermittentShare, g.Benign), MaxFaults: g.Capacity(),
	}
	return module, assume(exact, "that all times are exponential")
}

// leeShinGroups returns the groups of allGroups. A policy is told only the module of
// an error, so a module's place goes to its domains where they cause more of its errors.
func leeShinGroups(m modules.Machine) (groups []faults.Group, owners []modules.Module) {
	groups, owners = allGroups(m), slices.Clone(m.Modules)
	for i, module := range m.Modules {
		if module.Common == nil {
			continue
		}
		own, common := &groups[i], &groups[len(owners)]
		if float64(common.Count)*meanRate(*common) > float64(own.Count)*meanRate(*own) {
			*own, *common = *common, *own
		}
		owners = append(owners, module)
	}
	return groups, owners
}

// leeShinModels returns a model for each of leeShinGroups, with the mean work:
// one member of it, alone.
func leeShinModels(m modules.Machine) []leeshin.Model {
	var models []leeshin.Model
	groups, owners := leeShinGroups(m)
	for i, g := range groups {
		reconfigure := m.Costs.Reconfigure
		if own := owners[i].Reconfigure; own != nil {
			reconfigure = own.Mean()
		}
		g = withKinds(g)
		if oneFaultAtATime(m) != nil || g.Log != nil || g.Array != nil || g.Harmless > 0 {
			g.Arrival = dist.Exponential{Rate: meanRate(g)}
		}
		models = append(models, leeshin.Model{
			Arrival: g.Arrival, TransientShare: g.TransientShare, IntermittentShare: g.IntermittentShare, PermanentShare: g.PermanentShare,
			TransientActive: g.TransientActive, IntermittentActive: g.IntermittentActive, Benign: g.Benign,
			Work: m.Workload.Length().Mean(), Reconfigure: reconfigure,
		})
	}
	return models
}

// leeShinApplies checks that equations 1 to 4 describe the machine exactly.
func leeShinApplies(m modules.Machine) error {
	g := m.Groups()[0]
	_, exponential := g.Rate()
	return cmp.Or(plainMachine(m), oneFaultAtATime(m), noticedAtOnce(m), fixedWork(m),
		assume(g.Log == nil, "drawn arrivals, not a replayed log"),
		assume(exponential || g.Array == nil, "drawn arrivals, not an array whose faults pile up"),
		assume(exponential || g.Harmless == 0, "exponential arrivals where some faults are dropped"),
		assume(!slices.ContainsFunc(m.Workload.Mix, func(c modules.Class) bool { return c.Unretryable > 0 }), "that every error can be retried"),
		assume(m.Workload.Tasks <= 1 || exponential && g.IntermittentShare == 0, "that each task starts on hardware as good as new"))
}

func leeShinMeans(m modules.Machine, rule leeshin.Rule) (analytic.Means, error) {
	if err := leeShinApplies(m); err != nil {
		return analytic.Means{}, err
	}
	s, err := leeShinModels(m)[0].Solve(rule)
	if err != nil {
		return analytic.Means{}, err
	}
	return s.Means, nil
}

// leeShinShortcut returns the completion time by the paper's V1(x) = x, where its model applies.
func leeShinShortcut(m modules.Machine, rule leeshin.Rule) []Figure {
	if leeShinApplies(m) != nil {
		return nil
	}
	return []Figure{{Measure: "completion_time", Approximate: &leeShinModels(m)[0].Shortcut(rule).CompletionTime.Value}}
}
