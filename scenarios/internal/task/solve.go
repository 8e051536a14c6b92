package task

import (
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
)

func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	s.Details = append(s.Details, catalog.UnusedCostNotes(e.Specs, e.machine.Costs)...)
	effort := solvers.Effort(e.Known, s.Replications, e.run.Points)
	if e.run.IsDraw {
		effort = solvers.DrawEffort(e.Known, s.Replications, e.run.Points)
	}
	var suspect blame.Suspect
	defer suspect.Mark()
	for _, c := range e.contenders {
		suspect.Name = c.Name
		time := s.Row(c.Name, measures.CompletionTime)
		if c.Policy == nil {
			time.Note("no solver applies, so its best settings must be found by simulation; use run")
			continue
		}
		rows := solvers.Rows{Sheet: s, Name: c.Name, Machine: e.machine, Policy: c.Policy, Misinformed: e.run.IsDraw}
		rows.AddMeans(e.objective, effort)
		if e.kept.Wants(measures.CompletionQuantile, measures.DeadlineMiss) {
			rows.AddTail(e.quantiles, e.objective.Level, effort)
		}
		if !e.wantsFigures() {
			continue
		}
		if c.oracle != nil {
			rows.AddOracle(c.oracle.Policy, effort)
		}
		c.AddChoices(s, e.problem())
		rows.AddFigures(e.at, e.leastTime(c.Policy))
	}
}
