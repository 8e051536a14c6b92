package policies

import (
	"cmp"
	"fmt"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/tmr"
	"github.com/faultsim/faultsim/modules"
)

// TMRReexecute answers a failed vote by running the task again on the same
// hardware, up to so many times. Then it reconfigures.
type TMRReexecute struct {
	Votes, Reexecutions int
	Backoff             float64 // the wait before each re-execution
}

// Plan implements [modules.Planner].
func (p TMRReexecute) Plan() modules.Plan { return modules.Plan{Votes: p.Votes} }

// Decide implements [modules.Policy].
func (p TMRReexecute) Decide(i *modules.Incident) modules.Action {
	if i.Reexecutions < p.Reexecutions {
		return modules.Action{Kind: modules.Restart, Duration: p.Backoff}
	}
	return modules.Reconfigure()
}

// Explain implements [modules.Explainer].
func (p TMRReexecute) Explain(i *modules.Incident) string {
	return fmt.Sprintf("%d of %d re-executions are spent", i.Reexecutions, p.Reexecutions)
}

// tmrSolver returns the joint chain with each time made exponential, and why it is inexact, if it is.
func tmrSolver(m modules.Machine, votes int, backoff float64) (s *tmr.Solver, inexact, err error) {
	module, inexact := markovModule(m.Groups()[0])
	model := tmr.Model{Module: module, Work: m.Workload.Length().Mean(), Vote: m.Costs.Vote, Reconfigure: m.Costs.Reconfigure}
	if voter := m.Modules[0].Voter; voter != nil {
		_, exponential := dist.Rate(voter)
		model.VoterRate, inexact = 1/voter.Mean(), cmp.Or(inexact, assume(exponential, "that all times are exponential"))
	}
	for _, domain := range m.CommonGroups() {
		common, approximated := markovModule(domain)
		model.Common = &common
		inexact = cmp.Or(inexact, approximated)
	}
	s, err = model.New(max(1, votes), backoff)
	return s, cmp.Or(plainMachine(m), inexact, fixedWork(m), assume(module.MaxFaults == 1, "that a replica holds one fault at a time")), err
}

// Means implements [Solver].
func (p TMRReexecute) Means(m modules.Machine) (analytic.Means, error) {
	s, inexact, err := tmrSolver(m, p.Votes, p.Backoff)
	if err = cmp.Or(inexact, err); err != nil {
		return analytic.Means{}, err
	}
	return s.Reexecute(p.Reexecutions, max(1, m.Workload.Tasks))
}

// Distribution implements [Distributor].
func (p TMRReexecute) Distribution(m modules.Machine) (analytic.Distribution, error) {
	s, inexact, err := tmrSolver(m, p.Votes, p.Backoff)
	err = cmp.Or(inexact, err)
	if err != nil {
		return nil, err
	}
	return s.Distribution(p.Reexecutions, max(1, m.Workload.Tasks))
}

// Figures implements [Reporter]: the chance and the time of a TMR failure on new hardware.
func (p TMRReexecute) Figures(m modules.Machine, _ []float64) []Figure {
	s, inexact, err := tmrSolver(m, p.Votes, 0)
	if inexact != nil || err != nil {
		return nil
	}
	probability, time := s.Failure()
	figures := []Figure{{Measure: "tmr_failure", Exact: &probability}, {Measure: "tmr_mttf", Exact: new(s.MTTF())}}
	if probability > 0 {
		figures = append(figures, Figure{Measure: "tmr_failure_time", Exact: &time})
	}
	return figures
}

// Traits implements [Describer].
func (p TMRReexecute) Traits() Traits {
	return Traits{Restarts: true, Executions: 1 + p.Reexecutions, Backoff: p.Backoff}
}
