// Package task is the study that runs a workload under each of some policies.
package task

import (
	"context"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/choose"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A Study is a task study as it was read.
type Study struct {
	lineup.Lineup
	machine   modules.Machine
	objective decide.Objective
	at        []float64
	quantiles []float64
	run       study.Run
	notes     []string
	unit      string
	kept      study.Measures // in a draw; else it finds all
}

func (q *Study) tasks() int { return q.machine.Workload.Tasks }

func (q *Study) work() float64 { return q.machine.Workload.Length().Mean() }

func (q *Study) fixedWork() bool {
	_, fixed := q.machine.Workload.Length().(dist.Constant)
	return fixed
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

// leastTime returns the least completion time, or 0 if the work is random.
func (q *Study) leastTime(p modules.Policy) float64 {
	if !q.fixedWork() {
		return 0
	}
	return q.machine.LeastTime(p, q.work())
}

func (q *Study) replaysLog() bool {
	return slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool { return m.Faults.Log != nil })
}

// problem returns what the policies' open keys are chosen for.
func (q *Study) problem() choose.Problem {
	return choose.Problem{
		Machine:   q.Known,
		Objective: q.objective,
		Run:       q.run,
		Rarity:    q.rarity(q.Known),
		LeastTime: q.leastTime,
		Policies:  q.Specs,
	}
}

// Objective implements [lineup.Study].
func (q *Study) Objective() decide.Objective { return q.objective }

// Choose implements [study.Study].
func (q *Study) Choose(ctx context.Context, workers int) ([]result.Choice, error) {
	return q.problem().SettleAll(ctx, workers)
}
