package solvers

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
)

// notGiven stands for a mean that a policy's own solver left out. Whatever is worked out from it is not given either.
var notGiven = analytic.Value{Value: math.NaN()}

func isGiven(v analytic.Value) bool { return !math.IsNaN(v.Value) }

// timesOf returns the parts of the completion time beyond the work.
func timesOf(m *analytic.Means) []*analytic.Value {
	return []*analytic.Value{&m.Retrying, &m.Checkpointing, &m.LostWork, &m.Restoring, &m.Reconfiguring, &m.Voting, &m.Waiting, &m.Verifying}
}

func valuesOf(m *analytic.Means) []*analytic.Value {
	return append(timesOf(m), &m.CompletionTime, &m.Reconfigurations)
}

// markOmitted turns the zeros of a policy's own means into notGiven, but for those that follow from the rest.
func markOmitted(means analytic.Means, m modules.Machine) analytic.Means {
	hasOwnCost := func(module modules.Module) bool { return module.Reconfigure != nil }
	costsAlike := !slices.ContainsFunc(m.Modules, hasOwnCost)
	if costsAlike {
		means = atMachinesCost(means, m)
	}
	omissible := valuesOf(&means)
	if partsAddUp(means, m.Workload.Length().Mean()) {
		neverReconfigures := costsAlike && m.Costs.Reconfigure > 0 && means.Reconfiguring.Value == 0
		if neverReconfigures {
			return means
		}
		omissible = []*analytic.Value{&means.Reconfigurations}
	}
	for _, v := range omissible {
		if *v == (analytic.Value{}) {
			*v = notGiven
		}
	}
	return means
}

// partsAddUp reports that they leave no time for any other. The stated errors are not allowed for, as a part could hide in them.
func partsAddUp(means analytic.Means, work float64) bool {
	const rounding = 1e-9
	delay := Delay(means, work).Value
	return delay > 0 && math.Abs(means.CompletionTime.Value-work-delay) <= rounding*delay && !isPartial(means)
}

func isPartial(means analytic.Means) bool {
	return slices.ContainsFunc(valuesOf(&means), func(v *analytic.Value) bool { return !isGiven(*v) })
}

// completed takes what a policy's own means leave out from the general solver, if that applies.
func completed(own analytic.Means, m modules.Machine, p modules.Policy, effort float64) solution {
	general, err := solveGenerally(m, p, effort)
	if err != nil {
		return solution{Means: own}
	}
	solved := valuesOf(&general.Means)
	for i, v := range valuesOf(&own) {
		if isGiven(*v) {
			*solved[i] = *v
		}
	}
	return general
}
