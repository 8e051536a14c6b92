package task

import (
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// This file estimates the measures that a policy gets through an optional interface.

func (e *experiment) estimateRegret(s *sheet.Sheet, t *stats.Tally, c *contender) {
	if c.oracle == nil || t.Unfinished(c.oracle.time) {
		return
	}
	row := s.Row(c.name, measures.Regret).SetMean(t.Mean(c.regret), math.Inf(-1))
	if e.tasks() > 1 {
		row.Notef("against %s, which knows the faults but plans one task at a time, so it can be a little below 0", c.oracle.name)
	}
	s.Row(c.name, measures.KnownFaultOptimum).SetMean(t.Mean(c.oracle.time), 0)
}

func (e *experiment) estimateConfidence(s *sheet.Sheet, t *stats.Tally, c *contender) {
	concluder, concludes := c.policy.(policies.Concluder)
	if !concludes {
		return
	}
	faults := s.Row(c.name, measures.FaultsToConfidence, concluder.Confidence())
	wrong := s.Row(c.name, measures.WrongVerdict, concluder.Confidence())
	if t.Unfinished(c.faults) {
		for _, row := range []sheet.Row{faults, wrong} {
			row.NoEstimate("a replication was not confident after %d more tasks", confidenceTasks)
		}
		return
	}
	faults.SetMean(t.Mean(c.faults), 0)
	if concluder.Truth(e.machine) < 0 {
		wrong.Note("none of the hypotheses is the true active time, so no verdict is right")
		return
	}
	wrong.SetProportion(t.Proportion(c.wrong))
}

func (e *experiment) estimateOwn(s *sheet.Sheet, t *stats.Tally, c *contender) {
	for i, measure := range c.measures {
		if measure.Name == "" {
			continue
		}
		row := s.Row(c.name, measures.Named(measure.Name))
		switch {
		case t.Unfinished(c.own[i]):
			row.NoEstimate("some task gave a value that is not finite")
		case !measure.PerInstruction:
			row.SetMean(t.Mean(c.own[i]), math.Inf(-1))
		case e.machine.Workload.Instructions == 0:
			row.NoEstimate("a chance for one instruction needs workload.instructions")
		default:
			e.setPerInstruction(row, t, c.own[i], c.exposure)
		}
	}
}

func (e *experiment) setPerInstruction(row sheet.Row, t *stats.Tally, countColumn, exposureColumn int) {
	count, exposure, sum := t.Mean(countColumn), t.Mean(exposureColumn), t.Mean(countColumn+1)
	instructions := e.machine.Workload.Instructions
	row.SetMean(count.OverPaired(exposure, sum).Scaled(1/instructions, 0), 0)
	if count.Value == 0 {
		exposed := float64(count.N) * float64(e.tasks()) * exposure.Value * instructions
		row.Notes = []string{"it never happened, which only bounds it"}
		row.SetInterval(0, -math.Log(sheet.Miss/2)/exposed)
	}
}
