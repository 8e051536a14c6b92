// Package exact puts a machine and a policy to the general solver.
package exact

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/simplex"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// Solve returns the means, within so many operations. An error of type [policies.Assumption] says what the solver does not cover.
func Solve(m modules.Machine, p modules.Policy, effort float64) (simplex.Solution, error) {
	model, err := modelOf(m, p)
	if err != nil {
		return simplex.Solution{}, err
	}
	solution, err := model.Solve(asked(p, model.Work), effort)
	return solution, err
}

// Sketch is a quick Solve, good enough to rank settings by. It also returns the operations that it spent.
func Sketch(m modules.Machine, p modules.Policy, effort float64) (simplex.Solution, float64, error) {
	model, err := modelOf(m, p)
	if err != nil {
		return simplex.Solution{}, 0, err
	}
	solution, spent, err := model.Sketch(asked(p, model.Work), effort)
	return solution, spent, err
}

func modelOf(m modules.Machine, p modules.Policy) (*simplex.Model, error) {
	work, fixed := m.Workload.Length().(dist.Constant)
	_, learns := p.(modules.Learner)
	switch {
	case m.Redundant():
		return nil, policies.Assumption("a machine without voting, or one of the built-in policies")
	case learns:
		return nil, policies.Assumption("a policy that does not learn")
	case !fixed:
		return nil, policies.Assumption("that every task has the same work")
	}
	if err := policies.Plain(m, modules.PlanOf(p)); err != nil {
		return nil, err
	}
	groups, inexact := policies.HouShinGroups(m)
	if inexact != nil {
		return nil, inexact
	}
	model := &simplex.Model{
		Work:        work.Value,
		Interval:    modules.PlanOf(p).Interval,
		Tasks:       m.Workload.Tasks,
		Instruction: m.Workload.InstructionTime(),
		Retry:       m.Costs.Retry,
		Restore:     m.Costs.Restore,
		Reconfigure: m.Costs.Reconfigure,
		Checkpoint:  m.Costs.Checkpoint,
	}
	for i, g := range groups {
		module := simplex.Module{Module: g.Module, Count: g.Count, Timeout: m.Modules[i].Timeout, Classes: classesOf(m.Workload.Mix, i)}
		if err := setLatency(&module, m.Modules[i], model.Instruction); err != nil {
			return nil, err
		}
		model.Modules = append(model.Modules, module)
	}
	return model, nil
}

// classesOf returns those that use a module, by their shares of its time in use.
func classesOf(mix []modules.Class, module int) (classes []simplex.Class) {
	var inUse float64
	for _, class := range mix {
		if slices.Contains(class.Uses, module) && class.Share > 0 {
			classes = append(classes, simplex.Class{Share: class.Share * class.Time, Time: class.Time, Unretryable: class.Unretryable})
			inUse += class.Share * class.Time
		}
	}
	for i := range classes {
		classes[i].Share /= inUse
	}
	return classes
}

func setLatency(module *simplex.Module, m modules.Module, instruction float64) error {
	if m.Latent == 0 || module.ArrivalRate == 0 {
		return nil
	}
	module.Latent = m.Latent
	rate, exponential := dist.Rate(m.Latency)
	switch {
	case m.Scrub > 0 || m.Latency != nil && !exponential || math.IsInf(rate, 1):
		return policies.Assumption("an exponential or geometric latency, and no scrub")
	case m.Latency != nil:
		module.LatencyRate = rate
	case instruction > 0:
		module.Geometric = true
		module.LatencyRate = (1 - m.Latent) / instruction
	}
	return nil
}

// The solver's kinds of action, and the machine's at the same places.
var (
	solverKinds  = []simplex.Kind{0, simplex.Retry, simplex.RetryInstruction, simplex.RollBack, simplex.Replay, simplex.Restart, simplex.Attempt}
	machineKinds = []modules.ActionKind{0, modules.Retry, modules.RetryInstruction, modules.RollBack, modules.Replay, modules.Restart, modules.Attempt}
)

// asked puts the solver's questions to a policy.
func asked(p modules.Policy, work float64) simplex.Policy {
	incident := &modules.Incident{}
	return func(s simplex.Situation) simplex.Action {
		*incident = modules.Incident{
			Module:          s.Module,
			Copy:            s.Copy,
			Returning:       s.Returning,
			Work:            work,
			WorkLeft:        s.WorkLeft,
			Checkpoint:      s.Checkpoint,
			SinceCheckpoint: s.SinceCheckpoint,
			Last:            machineKinds[slices.Index(solverKinds, s.Last)],
			Retries:         s.Retries,
			Replays:         s.Replays,
		}
		a := p.Decide(incident)
		kind := solverKinds[max(0, slices.Index(machineKinds, a.Kind))]
		return simplex.Action{Kind: kind, Reconfigure: a.Reconfigure, Duration: a.Duration, Back: a.Back}
	}
}
