package task

import (
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
)

func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	s.Details = append(s.Details, catalog.UnusedCostNotes(e.policies, e.machine.Costs)...)
	effort := solvers.Effort(e.known, s.Replications, e.run.Points)
	if e.run.IsDraw {
		effort = solvers.DrawEffort(e.known, s.Replications, e.run.Points)
	}
	for _, c := range e.contenders {
		time := s.Row(c.name, measures.CompletionTime)
		if c.policy == nil {
			time.Note("no solver applies, so its best settings must be found by simulation; use run")
			continue
		}
		rows := solvers.Rows{Sheet: s, Name: c.name, Machine: e.machine, Policy: c.policy, Misinformed: e.run.IsDraw}
		rows.AddMeans(e.objective, effort)
		if e.kept.Wants(measures.CompletionQuantile, measures.DeadlineMiss) {
			rows.AddTail(e.quantiles, e.objective.Level, effort)
		}
		if !e.wantsFigures() {
			continue
		}
		if c.oracle != nil {
			rows.AddOracle(c.oracle.policy, effort)
		}
		e.addChoices(s, c)
		rows.AddFigures(e.at, e.leastTime(c.policy))
	}
}

func (e *experiment) addChoices(s *sheet.Sheet, c *contender) {
	if c.choices == nil {
		return
	}
	shortcuts := e.problem().Shortcuts(c.spec)
	for _, choice := range c.choices {
		row := s.Row(c.name, measures.Named(choice.Key)).Note(choice.How)
		shortcut, hasShortcut := shortcuts[choice.Key]
		if hasShortcut {
			row.Approximate = sheet.Known(shortcut.Value)
		}
		switch {
		case choice.Simulated:
			row.Estimate = sheet.Known(choice.Value)
		case hasShortcut && strings.HasPrefix(choice.How, shortcut.How):
			// Nothing could be simulated, or a run of format 1 saved this choice.
			row.Approximate = sheet.Known(choice.Value)
		default:
			row.Exact = sheet.Known(choice.Value)
		}
	}
}
