// Package task is the study that runs a workload under each of some policies.
package task

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/choose"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Study is a task study as it was read.
type Study struct {
	machine      modules.Machine
	known        modules.Machine // as the policies take it to be
	policies     []catalog.Spec
	objective    decide.Objective
	indifference float64
	at           []float64
	quantiles    []float64
	run          study.Run
	notes        []string
	unit         string
	kept         study.Measures // in a draw; else it finds all
}

// Objective returns what makes a policy the best.
func (q *Study) Objective() decide.Objective { return q.objective }

// AddPolicy adds a policy that the scenario's file does not have.
func (q *Study) AddPolicy(spec catalog.Spec) error {
	taken := slices.ContainsFunc(q.policies, func(p catalog.Spec) bool { return strings.EqualFold(p.Name, spec.Name) })
	if spec.Name == "" || taken {
		return fmt.Errorf("the policy needs a name of its own, not %q", spec.Name)
	}
	q.policies = append(q.policies, spec)
	return nil
}

func (q *Study) tasks() int { return q.machine.Workload.Tasks }

func (q *Study) work() float64 { return q.machine.Workload.Length().Mean() }

func (q *Study) fixedWork() bool {
	_, fixed := q.machine.Workload.Length().(dist.Constant)
	return fixed
}

// HasLatentErrors reports that some error can go undetected for a time.
func (q *Study) HasLatentErrors() bool {
	return slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool { return m.Latent > 0 })
}

func (q *Study) hasSpares() bool {
	return slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool { return m.Spares != nil })
}

func (q *Study) hasOwnReconfigure() bool {
	return slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool { return m.Reconfigure != nil })
}

// faultFree reports that nothing is left to chance.
func (q *Study) faultFree() bool {
	for _, g := range q.machine.Groups() {
		if !g.Never() {
			return false
		}
	}
	for _, m := range q.machine.Modules {
		voterFails := m.Voter != nil && !study.Never(m.Voter)
		domainsFail := m.Common != nil && !study.Never(m.Common.Faults.Arrival)
		if voterFails || domainsFail {
			return false
		}
	}
	return q.fixedWork()
}

// leastTime returns the completion time without faults, or 0 if that is random.
func (q *Study) leastTime(p modules.Policy) float64 {
	if !q.fixedWork() {
		return 0
	}
	return modules.PlanOf(p).FaultFreeTime(q.machine, q.work())
}

func (q *Study) replaysLog() bool {
	return slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool { return m.Faults.Log != nil })
}

// problem returns what the policies' open keys are chosen for.
func (q *Study) problem() choose.Problem {
	return choose.Problem{
		Machine:   q.known,
		Objective: q.objective,
		Run:       q.run,
		Rarity:    q.rarity(q.known),
		LeastTime: q.leastTime,
		Policies:  q.policies,
	}
}

// Choose implements [study.Study].
func (q *Study) Choose(ctx context.Context, workers int) (choices []result.Choice, err error) {
	problem := q.problem()
	for _, spec := range q.policies {
		own, err := problem.Settle(ctx, spec, workers)
		if err != nil {
			return nil, err
		}
		choices = append(choices, own...)
	}
	return choices, nil
}
