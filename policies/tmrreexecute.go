package policies

import (
	"fmt"

	"github.com/faultsim/faultsim/modules"
)

// TMRReexecute answers a failed vote by running the task again on the same
// hardware, up to so many times. Then it reconfigures.
type TMRReexecute struct {
	Votes, Reexecutions int
	Backoff             float64 // the wait before each re-execution
	// Rollback saves the state after each vote, and repeats only the piece that failed. Reexecutions then counts those of one piece in a row.
	Rollback bool
}

// Plan implements [modules.Planner].
func (p TMRReexecute) Plan() modules.Plan { return modules.Plan{Votes: p.Votes, Rollback: p.Rollback} }

// Decide implements [modules.Policy].
func (p TMRReexecute) Decide(i *modules.Incident) modules.Action {
	if i.Reexecutions < p.Reexecutions {
		return modules.Action{Kind: resumption(p.Rollback), Duration: p.Backoff}
	}
	return modules.Action{Kind: resumption(p.Rollback), Reconfigure: true}
}

// resumption returns how work goes on after a failed vote.
func resumption(rollback bool) modules.ActionKind {
	if rollback {
		return modules.RollBack
	}
	return modules.Restart
}

// Explain implements [modules.Explainer].
func (p TMRReexecute) Explain(i *modules.Incident) string {
	return fmt.Sprintf("%d of %d re-executions are spent", i.Reexecutions, p.Reexecutions)
}

// Traits implements [Describer].
func (p TMRReexecute) Traits() Traits {
	// With rollback too, longer work means longer pieces, each repeated whole.
	return Traits{Restarts: true, Executions: 1 + p.Reexecutions, Backoff: p.Backoff}
}
