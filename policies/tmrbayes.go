package policies

import (
	"fmt"

	"github.com/faultsim/faultsim/internal/analytic/tmr"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// TMRBayes keeps a belief about the replicas' own and common faults, from nothing but the votes
// that passed and failed. It re-executes while that is expected to cost less
// than reconfiguring.
type TMRBayes struct {
	plan    modules.Plan
	backoff float64
	belief  tmr.Belief
	pending pendingUpdates
}

// pendingUpdates are what has happened since the belief was last updated. They wait for a decision, as most tasks have none.
type pendingUpdates struct {
	failedVote   int // that of the latest decision, or 0 if there has been none
	reconfigured bool
	finished     bool    // the task of that decision is done,
	took         float64 // after so long
	quietTasks   int64   // those after it, in which no vote failed
}

// NewTMRBayes returns the policy for a valid machine that votes, and a plan's Votes and Rollback.
// Where times are not exponential, it uses their means.
func NewTMRBayes(m modules.Machine, plan modules.Plan, backoff float64) (*TMRBayes, error) {
	belief, err := models.TMRSolver(m, plan, backoff).Belief(m.Workload.Period)
	if err != nil {
		return nil, err
	}
	return &TMRBayes{plan: plan, backoff: backoff, belief: belief}, nil
}

// Plan implements [modules.Planner].
func (p *TMRBayes) Plan() modules.Plan { return p.plan }

// KeepsPlan implements [modules.PlanKeeper].
func (p *TMRBayes) KeepsPlan() bool { return true }

// Clone implements [modules.Learner].
func (p *TMRBayes) Clone() modules.Learner {
	clone := *p
	clone.belief = p.belief.Clone()
	return &clone
}

// Forget implements [modules.Learner].
func (p *TMRBayes) Forget() { p.pending = pendingUpdates{} }

// Observe implements [modules.Learner].
func (p *TMRBayes) Observe(o modules.Outcome) { p.ObserveMany(o, 1) }

// ObserveMany implements [modules.BulkLearner].
func (p *TMRBayes) ObserveMany(o modules.Outcome, times int64) {
	if o.Action.Kind != modules.Finish {
		p.pending.reconfigured = o.Action.Reconfigure
		return
	}
	recovering := p.pending.failedVote > 0 && !p.pending.finished
	if recovering {
		p.pending.finished = true
		p.pending.took = o.Took
		times--
	}
	p.pending.quietTasks += times
}

// Decide implements [modules.Policy].
func (p *TMRBayes) Decide(i *modules.Incident) modules.Action {
	p.updateBelief()
	p.pending = pendingUpdates{failedVote: i.Vote}
	if p.belief.Worthwhile(i.Vote) {
		return modules.Action{Kind: resumption(p.plan.Rollback), Duration: p.backoff}
	}
	return modules.Action{Kind: resumption(p.plan.Rollback), Reconfigure: true}
}

// updateBelief brings it up to where the work that has just failed began.
func (p *TMRBayes) updateBelief() {
	switch {
	case p.pending.failedVote == 0:
		p.belief.Reset()
	case p.pending.reconfigured:
		p.belief.Reconfigured(p.pending.failedVote)
	default:
		p.belief.Failed(p.pending.failedVote)
		p.belief.BackedOff()
	}
	if p.pending.finished {
		p.belief.Finished(p.pending.took)
	}
	p.belief.Passed(p.pending.quietTasks)
}

// posterior returns the belief behind the last decision.
func (p *TMRBayes) posterior() *tmr.Belief {
	belief := p.belief.Clone()
	belief.Failed(p.pending.failedVote)
	return &belief
}

// Explain implements [modules.Explainer].
func (p *TMRBayes) Explain(*modules.Incident) string {
	belief := p.posterior()
	if !belief.Possible() {
		return "this failure is impossible in its model"
	}
	chances := fmt.Sprintf("a permanent fault at %.3f", belief.Permanent())
	if common := belief.CommonActive(); common > 0 {
		chances += fmt.Sprintf(" and an active common fault at %.3f", common)
	}
	return fmt.Sprintf("it puts %s, and expects re-executing to cost %.4g against %.4g", chances, belief.Cost(), belief.GiveUp())
}

// Basis returns the belief by which the policy decides, from which a scenario solves its means.
func (p *TMRBayes) Basis() *tmr.Belief { return &p.belief }
