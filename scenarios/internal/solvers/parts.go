package solvers

import (
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
)

// partsOf returns where the mean completion time of a task with so much work goes.
func partsOf(m analytic.Means, work float64) [modules.NumParts]analytic.Value {
	return [modules.NumParts]analytic.Value{
		modules.UsefulWork:    {Value: work},
		modules.Retrying:      m.Retrying,
		modules.Checkpointing: m.Checkpointing,
		modules.LostWork:      m.LostWork,
		modules.Restoring:     m.Restoring,
		modules.Reconfiguring: m.Reconfiguring,
		modules.Voting:        m.Voting,
		modules.Waiting:       m.Waiting,
		modules.Verifying:     m.Verifying,
	}
}

// Delay returns the mean time beyond the work. It adds up the parts, as a tiny delay would be lost to rounding beside the work.
func Delay(m analytic.Means, work float64) analytic.Value {
	parts := partsOf(m, 0)
	others := slices.Delete(parts[:], int(modules.Reconfiguring), int(modules.Reconfiguring)+1)
	delay := sum(sum(others...), m.Reconfiguring) // the order of the sum decides a search's ties
	if !isGiven(delay) {
		return sum(m.CompletionTime, analytic.Value{Value: -work})
	}
	return delay
}

// atMachinesCost gives the reconfigurations their time, if the solver only counted them.
func atMachinesCost(means analytic.Means, m modules.Machine) analytic.Means {
	if means.Reconfiguring == (analytic.Value{}) {
		means.Reconfiguring = scaled(means.Reconfigurations, m.Costs.Reconfigure)
	}
	return means
}

// scaled multiplies a value, and its error, by a factor that is not negative.
func scaled(v analytic.Value, factor float64) analytic.Value {
	return analytic.Value{Value: v.Value * factor, Error: v.Error * factor}
}

// sum adds up values and their errors.
func sum(values ...analytic.Value) (total analytic.Value) {
	for _, v := range values {
		total.Value += v.Value
		total.Error += v.Error
	}
	return total
}
