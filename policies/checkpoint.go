package policies

import (
	"fmt"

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
	MinCopies    int
	Rejoin       int
	RetireAfter  int
}

// Plan implements [modules.Planner].
func (p Checkpoint) Plan() modules.Plan {
	return modules.Plan{
		Interval: p.Interval, Levels: p.Levels, Verifies: p.Verifies, Verification: p.Verification,
		MinCopies: p.MinCopies, Rejoin: p.Rejoin, RetireAfter: p.RetireAfter,
	}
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

// Traits implements [Describer].
func (p Checkpoint) Traits() Traits { return Traits{Restarts: p.Interval == 0} }
