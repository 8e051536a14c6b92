package solvers

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// closedForm is for periodic checkpoints, or none, with a rollback at every error.
var closedForm = &solver{
	name:    "the closed form of checkpoints",
	knows:   rollsBackAtOnce,
	handles: handles(withoutVoting, exponentialArrivals, latencies, unretryableErrors, fixedWork, checkpointPlans, timedRetries),
	means:   closedFormMeans,
	optimum: closedFormOptimum,
}

// asFixedRetry returns the retry of a built-in policy that restarts when that fails.
func asFixedRetry(p modules.Policy) (policies.FixedRetry, bool) {
	switch p := p.(type) {
	case policies.Reconfigure:
		return policies.FixedRetry{}, true
	case policies.FixedRetry:
		return p, true
	case *policies.HouShin:
		return p.FixedRetry, true
	}
	return policies.FixedRetry{}, false
}

func retriesAndRestarts(p modules.Policy) bool {
	_, restarts := asFixedRetry(p)
	return restarts
}

func rollsBackAtOnce(p modules.Policy) bool {
	retry, restarts := asFixedRetry(p)
	return is[policies.Checkpoint](p) || restarts && retry.Duration == 0
}

// asRollback takes a restart as a rollback to the beginning that costs nothing.
func asRollback(m modules.Machine, p modules.Policy) (modules.Machine, policies.Checkpoint) {
	retry, restarts := asFixedRetry(p)
	if !restarts {
		return m, p.(policies.Checkpoint)
	}
	m.Costs.Restore = 0
	return m, policies.Checkpoint{Retry: retry.Duration}
}

func closedFormMeans(m modules.Machine, p modules.Policy) (analytic.Means, error) {
	m, rollback := asRollback(m, p)
	means := models.Checkpoint(m).Solve(cmp.Or(rollback.Interval, math.Inf(1)))
	if math.IsInf(means.CompletionTime.Value, 1) {
		return means, analytic.ErrHopeless
	}
	return means, nil
}

func closedFormOptimum(m modules.Machine, p modules.Policy, keys []string) *policies.Optimum {
	if !is[policies.Checkpoint](p) || !slices.Equal(keys, []string{"interval"}) {
		return nil
	}
	return &policies.Optimum{Values: []float64{models.Checkpoint(m).Optimal()}, How: "the optimum of the exact solver"}
}
