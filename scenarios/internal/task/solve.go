package task

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
)

func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	s.Notes = append(s.Notes, catalog.UnusedCostNotes(e.policies, e.machine.Costs)...)
	effort := solvers.Effort(e.known, s.Replications, e.run.Points)
	for _, c := range e.contenders {
		time := s.Row(c.name, measures.CompletionTime)
		if c.policy == nil {
			time.Note("no solver applies, so its best settings must be found by simulation; use run")
			continue
		}
		rows := solvers.Rows{Sheet: s, Name: c.name, Machine: e.machine, Policy: c.policy}
		rows.AddMeans(e.objective, effort)
		rows.AddTail(e.quantiles, e.objective.Level, effort)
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
