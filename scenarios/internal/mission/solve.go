package mission

import (
	"math"

	"github.com/faultsim/faultsim/analytic"
	periodic "github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
)

// Solve implements [study.Experiment].
func (e *experiment) Solve(s *sheet.Sheet) {
	s.Notes = append(s.Notes, e.notes...)
	s.Details = append(s.Details, catalog.UnusedCostNotes(e.Specs, e.machine.Costs)...)
	var suspect blame.Suspect
	defer suspect.Mark()
	for _, c := range e.contenders {
		suspect.Name = c.Name
		objective := s.Row(c.Name, measures.Unreliability, e.length())
		if c.Policy == nil {
			objective.Note("no solver applies, so its best settings must be found by simulation; use run")
			continue
		}
		e.solvePolicy(s, c)
		if e.isHopeless(c.Policy) {
			e.setHopeless(s, c)
		}
		if !e.run.IsDraw {
			c.AddChoices(s, e.problem())
		}
	}
}

func (e *experiment) solvePolicy(s *sheet.Sheet, c *contender) {
	period, err := solvers.Mission(e.machine, c.Policy)
	if err != nil {
		s.Unchecked(c.Name, sheet.NoExactValue(err))
		return
	}
	var tasks []float64
	for _, at := range e.at {
		tasks = append(tasks, e.tasks(at))
	}
	for i, chances := range period.Failures(tasks) {
		setExact(s, c.Name, e.at[i], chances)
	}
}

func setExact(s *sheet.Sheet, policy string, at float64, chances periodic.Chances) {
	set := func(measure measures.Measure, chance float64) {
		s.Row(policy, measure, at).SetExact(analytic.Value{Value: chance, Error: chances.ErrorOf(chance)}, 1)
	}
	set(measures.Unreliability, chances.Unreliability())
	set(measures.FailureByDeadline, chances.Deadline)
	set(measures.FailureByCorruption, chances.Corruption)
	set(measures.FailureBySpares, chances.Spares)
	rate := analytic.Value{Value: chances.Hazard / at, Error: chances.ErrorOf(chances.Hazard) / at}
	s.Row(policy, measures.FailureRate, at).SetExact(rate, 1)
}

// setHopeless needs no solver. The causes do, as the first task may call for a missing spare before it is late.
func (e *experiment) setHopeless(s *sheet.Sheet, c *contender) {
	const why = "misses the deadline even without faults"
	s.Notes = append(s.Notes, c.Name+" "+why)
	for _, at := range e.at {
		s.Row(c.Name, measures.Unreliability, at).SetExact(analytic.Value{Value: 1}, 1).Note("it " + why)
		s.Row(c.Name, measures.FailureRate, at).SetExact(analytic.Value{Value: math.Inf(1)}, 1).Note("it " + why)
	}
}
