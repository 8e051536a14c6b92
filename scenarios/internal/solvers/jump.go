package solvers

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
)

// jump returns what one costly event may add to a task's time.
func jump(machine modules.Machine, p modules.Policy, means analytic.Means) float64 {
	time := means.CompletionTime.Value
	if !isGiven(means.CompletionTime) {
		time = machine.Workload.Length().Mean()
	}
	traits := policies.TraitsOf(p)
	restart := time + longOutage(machine) + modules.PlanOf(p).LongestRestore(machine)
	if traits.Executions > 0 {
		return float64(traits.Executions)*(traits.Backoff+time) + restart
	}
	sources := faultSources(machine)
	wait := min(traits.RetryLimit, catalog.LongestActive(sources))
	permanent := slices.ContainsFunc(sources.Modules, func(m modules.Module) bool { return m.Faults.PermanentShare > 0 })
	if permanent && !math.IsInf(traits.RetryLimit, 1) {
		wait = traits.RetryLimit
	}
	var timeout float64
	for _, m := range machine.Modules {
		timeout = max(timeout, m.Timeout)
	}
	return 2*restart + timeout + wait
}

// longOutage returns a time that a reconfiguration, with its wait for spares, seldom exceeds.
func longOutage(machine modules.Machine) float64 {
	const seldom = 1e-4
	reconfigure := machine.Costs.Reconfigure
	var repair float64
	for _, m := range machine.Modules {
		if m.Reconfigure != nil {
			reconfigure = max(reconfigure, m.Reconfigure.Quantile(1-seldom))
		}
		if m.Spares != nil {
			repair = max(repair, m.Spares.Repair.Quantile(1-seldom))
		}
	}
	return repair + reconfigure
}

// faultSources returns the machine with a further module for each process of common faults.
func faultSources(machine modules.Machine) modules.Machine {
	sources := machine
	sources.Modules = slices.Clone(sources.Modules)
	for _, m := range machine.Modules {
		if m.Common != nil {
			sources.Modules = append(sources.Modules, modules.Module{Kind: m.Kind, Faults: m.Common.Faults})
		}
	}
	return sources
}
