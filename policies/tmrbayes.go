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
	votes   int
	backoff float64

	// Updates wait until a decision needs them, as most tasks have none.
	belief      tmr.Belief
	renewed     bool
	failedVote  int
	passedTasks int
}

// NewTMRBayes returns the policy for a valid TMR machine. Where times are not exponential, it uses their means.
func NewTMRBayes(m modules.Machine, votes int, backoff float64) (*TMRBayes, error) {
	p := &TMRBayes{votes: votes, backoff: backoff, renewed: true}
	var err error
	p.belief, err = models.TMRSolver(m, p.Plan(), backoff).Belief()
	return p, err
}

// Plan implements [modules.Planner].
func (p *TMRBayes) Plan() modules.Plan { return modules.Plan{Votes: p.votes} }

// Clone implements [modules.Learner].
func (p *TMRBayes) Clone() modules.Learner { return new(*p) }

// Forget implements [modules.Learner].
func (p *TMRBayes) Forget() {
	p.renewed = true
	p.failedVote = 0
	p.passedTasks = 0
}

// Observe implements [modules.Learner].
func (p *TMRBayes) Observe(o modules.Outcome) {
	if o.Action.Reconfigure {
		p.Forget()
	} else if o.Action.Kind == modules.Finish {
		p.passedTasks++
	}
}

// Decide implements [modules.Policy].
func (p *TMRBayes) Decide(i *modules.Incident) modules.Action {
	if p.renewed {
		p.belief.Renew()
		p.renewed = false
	}
	if p.failedVote > 0 {
		p.belief.Failed(p.failedVote)
		p.belief.BackedOff()
	}
	for ; p.passedTasks > 0; p.passedTasks-- {
		p.belief.Passed()
	}
	p.failedVote = i.Vote
	if p.belief.Worthwhile(i.Vote) {
		return modules.Action{Kind: modules.Restart, Duration: p.backoff}
	}
	return modules.Reconfigure()
}

// posterior returns the belief behind the last decision.
func (p *TMRBayes) posterior() *tmr.Belief {
	belief := p.belief
	belief.Failed(p.failedVote)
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
