package mission

import (
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
)

// Solve implements [study.Experiment].
func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	s.Details = append(s.Details, catalog.UnusedCostNotes(e.Specs, e.machine.Costs)...)
	for _, c := range e.contenders {
		s.Row(c.Name, measures.Unreliability, e.length())
		c.AddChoices(s, e.problem())
	}
}
