package policies

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/checkpoint"
	"github.com/faultsim/faultsim/modules"
)

// Checkpoint takes periodic checkpoints. At an error it retries, and then
// reconfigures and rolls back, past any checkpoints that prove spoiled.
type Checkpoint struct {
	Interval float64 // running time between checkpoints; 0 for none
	Retry    float64 // how long to retry first
	// The rest are as in [modules.Plan].
	Levels       *modules.Levels
	Verifies     bool
	Verification float64
}

// Plan implements [modules.Planner].
func (p Checkpoint) Plan() modules.Plan {
	return modules.Plan{Interval: p.Interval, Levels: p.Levels, Verifies: p.Verifies, Verification: p.Verification}
}

// Decide implements [modules.Policy].
func (p Checkpoint) Decide(i *modules.Incident) modules.Action {
	if i.Last == 0 && p.Retry != 0 {
		return modules.RetryFor(p.Retry)
	}
	return modules.Action{Kind: modules.RollBack, Reconfigure: i.Last != modules.RollBack}
}

// Explain implements [modules.Explainer].
func (Checkpoint) Explain(i *modules.Incident) string {
	if i.Last == modules.RollBack {
		return "that checkpoint was spoiled"
	}
	return explainRetry(i, fmt.Sprintf(", and %.4g at stake", i.SinceCheckpoint))
}

// CheckpointModel returns the machine as the checkpoint solver sees it, which
// gives Young's, Daly's and the optimal interval. Faults come at their mean rate.
func CheckpointModel(m modules.Machine) checkpoint.Model {
	return checkpoint.Model{FaultRate: totalRate(m), Work: m.Workload.Length().Mean(),
		Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore, Reconfigure: m.Costs.Reconfigure}
}

// Means implements [Solver].
func (p Checkpoint) Means(m modules.Machine) (analytic.Means, error) {
	if p.closedFormApplies(m) != nil {
		return p.jobMeans(m)
	}
	means := CheckpointModel(m).Solve(cmp.Or(p.Interval, math.Inf(1)))
	if math.IsInf(means.CompletionTime.Value, 1) {
		return means, analytic.ErrHopeless
	}
	return means, nil
}

// Traits implements [Describer].
func (p Checkpoint) Traits() Traits { return Traits{Restarts: p.Interval == 0} }

// Optimum implements [Optimizer], for the interval alone.
func (p Checkpoint) Optimum(m modules.Machine, keys []string) *Optimum {
	if !slices.Equal(keys, []string{"interval"}) || p.closedFormApplies(m) != nil {
		return nil
	}
	return &Optimum{Values: []float64{CheckpointModel(m).Optimal()}, How: "the optimum of the exact solver"}
}

func (p Checkpoint) closedFormApplies(m modules.Machine) error {
	return cmp.Or(Plain(m, p.Plan()), exponentialArrivals(m), noticedAtOnce(m), fixedWork(m),
		assume(p.Retry == 0, "that no retry comes before the rollback"))
}
