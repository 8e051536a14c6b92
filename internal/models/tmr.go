package models

import (
	"cmp"
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/tmr"
	"github.com/faultsim/faultsim/modules"
)

// TMR returns the joint chain of a voting machine with each time made exponential, and an error if one was not.
func TMR(m modules.Machine) (model tmr.Model, inexact error) {
	module, inexact := markovOrInstant(m.Groups()[0])
	model = tmr.Model{
		Module: module, Replicas: m.Modules[0].Voters(), Work: m.Workload.Length().Mean(),
		Vote: m.Costs.Vote, Reconfigure: m.Costs.Reconfigure, Save: m.Costs.Checkpoint, Restore: m.Costs.Restore,
	}
	if voter := m.Modules[0].Voter; voter != nil {
		model.VoterRate = 1 / voter.Mean()
		if _, exponential := dist.Rate(voter); !exponential {
			inexact = errNotExponential
		}
	}
	for _, domain := range m.CommonGroups() {
		common, approximated := markovOrInstant(domain)
		model.Common = &common
		inexact = cmp.Or(inexact, approximated)
	}
	return model, inexact
}

// markovOrInstant is [Markov], but a fault that is active for no time is exact too: it ends at an infinite rate.
func markovOrInstant(g faults.Group) (analytic.Module, error) {
	instantTransient := g.TransientShare > 0 && g.TransientActive.Mean() == 0
	instantIntermittent := g.IntermittentShare > 0 && g.IntermittentActive.Mean() == 0
	if instantTransient {
		g.TransientActive = dist.Exponential{Rate: math.Inf(1)}
	}
	if instantIntermittent {
		g.IntermittentActive = dist.Exponential{Rate: math.Inf(1)}
	}
	return Markov(g)
}

// TMRSolver returns the solver of that chain for a plan's votes.
func TMRSolver(m modules.Machine, plan modules.Plan, backoff float64) *tmr.Solver {
	model, _ := TMR(m) // a belief makes do with the means, and a solver has asked already
	model.Rollback = plan.Rollback
	return model.New(max(1, plan.Votes), backoff)
}
