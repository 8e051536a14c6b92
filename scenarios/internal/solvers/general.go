package solvers

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/simplex"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// generalHandles is for the general solver. It asks a policy what it would do, so it knows any that does not learn,
// whatever its settings. Its model says whether the work is fixed, and the times that matter exponential.
var generalHandles = handles(withoutVoting, drawnArrivals, replayedLogs, asGoodAsNew,
	latentErrors, latencies, timeouts, unretryableErrors, anyWork)

// generalSolve returns the means, within so many operations.
func generalSolve(m modules.Machine, p modules.Policy, effort float64) (simplex.Solution, error) {
	model, err := generalModel(m, p)
	if err != nil {
		return simplex.Solution{}, err
	}
	q := newQuestioner(m, p, model.Work)
	q.survey(model)
	solved, err := model.Solve(q.ask, effort)
	return solved, cmp.Or(q.declines(), err)
}

// generalSketch is quicker, and good enough to rank settings by. It also returns the operations that it spent.
func generalSketch(m modules.Machine, p modules.Policy, effort float64) (simplex.Solution, float64, error) {
	model, err := generalModel(m, p)
	if err != nil {
		return simplex.Solution{}, 0, err
	}
	q := newQuestioner(m, p, model.Work)
	q.survey(model)
	sketched, spent, err := model.Sketch(q.ask, effort)
	return sketched, spent, cmp.Or(q.declines(), err)
}

func generalModel(m modules.Machine, p modules.Policy) (*simplex.Model, error) {
	work, fixed := m.Workload.Length().(dist.Constant)
	_, learns := p.(modules.Learner)
	switch {
	case learns:
		return nil, analytic.Assumption("a policy that does not learn")
	case !fixed:
		return nil, analytic.Assumption("that every task has the same work")
	}
	if err := generalHandles.Check(m, modules.PlanOf(p)); err != nil {
		return nil, err
	}
	groups, inexact := models.HouShinGroups(m)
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
		return analytic.Assumption("an exponential or geometric latency, and no scrub")
	case m.Latency != nil:
		module.LatencyRate = rate
	case instruction > 0:
		module.Geometric = true
		module.LatencyRate = (1 - m.Latent) / instruction
	}
	return nil
}
