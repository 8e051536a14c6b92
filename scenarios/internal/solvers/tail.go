package solvers

import (
	"cmp"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/tail"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// rollbackTail gives the distribution of the completion time under a timed retry and a rollback or a restart.
var rollbackTail = &solver{
	name:  "the distribution under rollbacks",
	knows: func(p modules.Policy) bool { return is[policies.Checkpoint](p) || retriesAndRestarts(p) },
	handles: handles(withoutVoting, exponentialArrivals, latencies, timeouts, unretryableErrors, fixedWork,
		checkpointPlans, retryBeforeRollback, timedRetries),
	distribution: rollbackDistribution,
}

func rollbackDistribution(m modules.Machine, policy modules.Policy) (analytic.Distribution, error) {
	m, p := asRollback(m, policy)
	model := tail.Model{
		Module: analytic.Module{ArrivalRate: models.TotalRate(m)}, Pauses: pauses(m),
		Work: m.Workload.Length().Mean(), Tasks: m.Workload.Tasks,
		Interval: p.Interval, Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore,
	}
	if p.Retry == 0 {
		return tail.New(model)
	}
	module, inexact := models.Markov(m.Groups()[0])
	// A fault that ends within a timeout would give the distribution further atoms.
	err := cmp.Or(oneFaultAtATime(m), assume(m.Modules[0].Timeout == 0, "no timeout before a retry"), inexact)
	if err != nil {
		return nil, err
	}
	model.Module = module
	model.Retry = p.Retry
	model.Unretryable = unretryableShare(m.Workload.Mix)
	return tail.New(model)
}

// pauses returns the timeout and reconfiguration that follow an error, with like modules lumped.
func pauses(m modules.Machine) []tail.Pause {
	var lumped []tail.Pause
	total := models.TotalRate(m)
	place := map[float64]int{}
	for i, g := range m.Groups() {
		rate := float64(g.Count) * models.MeanRate(g)
		if rate == 0 {
			continue
		}
		time := m.Modules[i].Timeout + m.Costs.Reconfigure
		if _, seen := place[time]; !seen {
			place[time] = len(lumped)
			lumped = append(lumped, tail.Pause{Time: time})
		}
		lumped[place[time]].Share += rate / total
	}
	return lumped
}

// unretryableShare returns the share of errors that no retry undoes, on a machine of one module.
func unretryableShare(mix []modules.Class) float64 {
	var inUse, unretryable float64
	for _, class := range mix {
		if len(class.Uses) > 0 {
			inUse += class.Share * class.Time
			unretryable += class.Share * class.Time * class.Unretryable
		}
	}
	if inUse == 0 {
		return 0
	}
	return unretryable / inUse
}
