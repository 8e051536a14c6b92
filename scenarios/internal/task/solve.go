package task

import (
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
)

func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	s.Notes = append(s.Notes, e.unusedCostNotes()...)
	for _, c := range e.contenders {
		time := s.Row(c.name, measures.CompletionTime)
		if c.policy == nil {
			time.Note("no solver applies, so its best settings must be found by simulation; use run")
			continue
		}
		e.solveMeans(s, c)
		rows := solvers.Rows{Sheet: s, Name: c.name, Machine: e.machine, Policy: c.policy}
		rows.AddTail(e.quantiles, e.objective.Level, e.effort(s))
		e.solveOracle(s, c)
		e.addChoices(s, c)
		rows.AddFigures(e.at, e.leastTime(c.policy))
	}
}

func (q *Study) effort(s *sheet.Sheet) float64 {
	return solvers.Effort(q.known, s.Replications, q.run.Points)
}

func (e *experiment) solveMeans(s *sheet.Sheet, c *contender) {
	solved, err := solvers.Solve(e.machine, c.policy, e.effort(s))
	if err != nil {
		s.Unchecked(c.name, sheet.NoExactValue(err))
		return
	}
	e.setMeans(s, c, solved.Means)
	if solved.Corruption != nil && e.hasLatentErrors() {
		s.Row(c.name, measures.SilentCorruption).SetExact(*solved.Corruption, 1)
	}
	s.Unchecked(c.name, "the solver does not give this measure")
}

func (e *experiment) solveOracle(s *sheet.Sheet, c *contender) {
	if c.oracle == nil {
		return
	}
	if best, err := solvers.Solve(e.machine, c.oracle.policy, e.effort(s)); err == nil {
		s.Row(c.name, measures.KnownFaultOptimum).SetExact(best.CompletionTime, e.jump(c.oracle, best.Means))
	}
}

// jump returns what one costly event may add to a task's time.
func (e *experiment) jump(c *contender, means analytic.Means) float64 {
	time, traits := means.CompletionTime.Value, policies.TraitsOf(c.policy)
	restart := time + e.longOutage() + e.longestRestore(modules.PlanOf(c.policy))
	if traits.Executions > 0 {
		return float64(traits.Executions)*(traits.Backoff+time) + restart
	}
	sources := e.faultSources()
	wait := min(traits.RetryLimit, catalog.LongestActive(sources))
	permanent := slices.ContainsFunc(sources.Modules, func(m modules.Module) bool { return m.Faults.PermanentShare > 0 })
	if permanent && !math.IsInf(traits.RetryLimit, 1) {
		wait = traits.RetryLimit
	}
	var timeout float64
	for _, m := range e.machine.Modules {
		timeout = max(timeout, m.Timeout)
	}
	return 2*restart + timeout + wait
}

// longOutage returns a time that a reconfiguration, with its wait for spares, seldom exceeds.
func (q *Study) longOutage() float64 {
	const seldom = 1e-4
	reconfigure := q.machine.Costs.Reconfigure
	var repair float64
	for _, m := range q.machine.Modules {
		if m.Reconfigure != nil {
			reconfigure = max(reconfigure, m.Reconfigure.Quantile(1-seldom))
		}
		if m.Spares != nil {
			repair = max(repair, m.Spares.Repair.Quantile(1-seldom))
		}
	}
	return repair + reconfigure
}

// faultSources returns the machine with a further module for each process of common faults.
func (q *Study) faultSources() modules.Machine {
	sources := q.machine
	sources.Modules = slices.Clone(sources.Modules)
	for _, m := range q.machine.Modules {
		if m.Common != nil {
			sources.Modules = append(sources.Modules, modules.Module{Kind: m.Kind, Faults: m.Common.Faults})
		}
	}
	return sources
}

func (q *Study) pricedTime(m analytic.Means) analytic.Value {
	return solvers.Sum(m.CompletionTime, solvers.Scaled(m.Reconfigurations, q.objective.Price))
}

func (e *experiment) setMeans(s *sheet.Sheet, c *contender, m analytic.Means) {
	jump, work := e.jump(c, m), e.work()
	set := func(measure measures.Measure, v analytic.Value, jump float64) {
		row := s.Row(c.name, measure).SetExact(v, jump)
		if v.Value == 0 {
			row.Certain()
		}
	}
	set(measures.CompletionTime, m.CompletionTime, jump)
	if e.objective.Priced {
		set(e.objective.Measure(), e.pricedTime(m), jump+e.objective.Price*(1+m.Reconfigurations.Value))
	}
	if n := e.machine.Workload.Instructions; n > 0 {
		set(measures.TimePerInstruction, solvers.Scaled(m.CompletionTime, 1/n), jump/n)
	}
	parts := solvers.Parts(m, work)
	s.Row(c.name, measures.Goodput).SetExact(e.exactGoodput(m.CompletionTime), jump/work)
	// Adding up the parts keeps the digits of a small overhead.
	overhead := solvers.Sum(parts[modules.UsefulWork+1:]...)
	if m.CompletionTime.Error < overhead.Error {
		overhead = solvers.Sum(m.CompletionTime, analytic.Value{Value: -work})
	}
	set(measures.Overhead, solvers.Scaled(overhead, 1/work), jump/work)
	set(measures.Reconfigurations, m.Reconfigurations, 2+m.Reconfigurations.Value)
	for part := range modules.NumParts {
		if e.hasPart(part) {
			set(measures.Named(part.String()), parts[part], jump)
		}
	}
}

func (e *experiment) addChoices(s *sheet.Sheet, c *contender) {
	if c.choices == nil {
		return
	}
	chooser := newChooser(e.Study, c.spec)
	own := chooser.ownOptimum()
	for _, choice := range c.choices {
		row := s.Row(c.name, measures.Named(choice.Key)).Note(choice.How)
		sought := slices.IndexFunc(chooser.sought, func(key catalog.OpenKey) bool { return key.Key == choice.Key })
		hasShortcut := own != nil && own.Approximate && sought >= 0
		if hasShortcut {
			row.Approximate = sheet.Known(own.Values[sought])
		}
		switch {
		case choice.Simulated:
			row.Estimate = sheet.Known(choice.Value)
		case hasShortcut && strings.HasPrefix(choice.How, own.How):
			// Nothing could be simulated, or a run of format 1 saved this choice.
			row.Approximate = sheet.Known(choice.Value)
		default:
			row.Exact = sheet.Known(choice.Value)
		}
	}
}
