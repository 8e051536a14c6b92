package solvers

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
)

// AddMeans gives the exact means, or says in the policy's rows why not. The general solver may spend so many operations.
func (r Rows) AddMeans(objective decide.Objective, effort float64) {
	solved, err := r.solve(effort)
	if err != nil {
		r.Sheet.Unchecked(r.Name, sheet.NoExactValue(err))
		return
	}
	r.setMeans(solved.Means, objective)
	someLatent := slices.ContainsFunc(r.Machine.Modules, func(m modules.Module) bool { return m.Latent > 0 })
	if solved.corruption != nil && someLatent {
		r.Sheet.Row(r.Name, measures.SilentCorruption).SetExact(*solved.corruption, 1)
	}
	r.Sheet.Unchecked(r.Name, "the solver does not give this measure")
}

// solve leaves to the general solver a misinformed policy that carries a solution, since that is the other machine's.
func (r Rows) solve(effort float64) (solution, error) {
	carriesSolution := is[*policies.LeeShin](r.Policy) || is[*policies.TMRBayes](r.Policy)
	switch {
	case !r.Misinformed || !carriesSolution:
		return solve(r.Machine, r.Policy, effort)
	case effort < mostEffort: // following its table takes far longer than a draw's simulation
		return solution{}, errSkipped
	}
	return solveGenerally(r.Machine, r.Policy, effort)
}

// AddOracle gives the exact mean time under the policy that knows what this one learns, if it can be solved.
func (r Rows) AddOracle(oracle modules.Policy, effort float64) {
	if best, err := solve(r.Machine, oracle, effort); err == nil && isGiven(best.CompletionTime) {
		r.Sheet.Row(r.Name, measures.KnownFaultOptimum).SetExact(best.CompletionTime, jump(r.Machine, oracle, best.Means))
	}
}

// PricedTime returns the mean completion time, with a further price for each reconfiguration.
func PricedTime(m analytic.Means, price float64) analytic.Value {
	if price == 0 { // the reconfigurations need not be given
		return m.CompletionTime
	}
	return sum(m.CompletionTime, scaled(m.Reconfigurations, price))
}

func (r Rows) setMeans(m analytic.Means, objective decide.Objective) {
	jump := jump(r.Machine, r.Policy, m)
	work := r.Machine.Workload.Length().Mean()
	set := func(measure measures.Measure, v analytic.Value, jump float64) {
		if !isGiven(v) {
			return
		}
		row := r.Sheet.Row(r.Name, measure).SetExact(v, jump)
		if v.Value == 0 {
			row.Certain()
		}
	}
	set(measures.CompletionTime, m.CompletionTime, jump)
	if objective.Priced {
		set(objective.Measure(), PricedTime(m, objective.Price), jump+objective.Price*(1+m.Reconfigurations.Value))
	}
	if n := r.Machine.Workload.Instructions; n > 0 {
		set(measures.TimePerInstruction, scaled(m.CompletionTime, 1/n), jump/n)
	}
	parts := partsOf(m, work)
	if isGiven(m.CompletionTime) {
		r.Sheet.Row(r.Name, measures.Goodput).SetExact(goodput(work, m.CompletionTime), jump/work)
	}
	// Adding up the parts keeps the digits of a small overhead.
	overhead := sum(parts[modules.UsefulWork+1:]...)
	if !isGiven(overhead) || m.CompletionTime.Error < overhead.Error {
		overhead = sum(m.CompletionTime, analytic.Value{Value: -work})
	}
	set(measures.Overhead, scaled(overhead, 1/work), jump/work)
	set(measures.Reconfigurations, m.Reconfigurations, 2+m.Reconfigurations.Value)
	for part := range modules.NumParts {
		if r.Machine.HasPart(part, modules.PlanOf(r.Policy)) {
			set(measures.Named(part.String()), parts[part], jump)
		}
	}
}

func goodput(work float64, time analytic.Value) analytic.Value {
	if math.IsInf(time.Value, 1) {
		return analytic.Value{}
	}
	share := work / time.Value
	return analytic.Value{Value: share, Error: share * time.Error / time.Value}
}
