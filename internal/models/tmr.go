package models

import (
	"cmp"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/tmr"
	"github.com/faultsim/faultsim/modules"
)

// TMR returns the joint chain of a TMR machine with each time made exponential, and an error if one was not.
func TMR(m modules.Machine) (model tmr.Model, inexact error) {
	module, inexact := Markov(m.Groups()[0])
	model = tmr.Model{Module: module, Work: m.Workload.Length().Mean(), Vote: m.Costs.Vote, Reconfigure: m.Costs.Reconfigure}
	if voter := m.Modules[0].Voter; voter != nil {
		model.VoterRate = 1 / voter.Mean()
		if _, exponential := dist.Rate(voter); !exponential {
			inexact = errNotExponential
		}
	}
	for _, domain := range m.CommonGroups() {
		common, approximated := Markov(domain)
		model.Common = &common
		inexact = cmp.Or(inexact, approximated)
	}
	return model, inexact
}

// TMRSolver returns the solver of that chain.
func TMRSolver(m modules.Machine, votes int, backoff float64) (*tmr.Solver, error) {
	model, _ := TMR(m) // a belief makes do with the means, and a solver has asked already
	return model.New(max(1, votes), backoff)
}
