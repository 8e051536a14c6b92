package mission

import (
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// Estimate implements [study.Experiment].
func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) {
	for _, c := range e.contenders {
		if !c.finished(t) {
			row := s.Row(c.Name, measures.Unreliability, e.length())
			row.NoEstimate("a mission was not over after %.3g faults and recovery steps. Shorten it, or raise run.max_events",
				float64(e.run.MaxEvents))
			row.Unfinished = true
			continue
		}
		for i, at := range e.at {
			unreliability := e.estimateChances(s, t, c, i)
			unreliability.Headline = at == e.length()
			estimateRate(s.Row(c.Name, measures.FailureRate, at), unreliability, at)
		}
	}
}

// finished reports that every one of a policy's missions came to an end.
func (c *contender) finished(t *stats.Tally) bool { return !t.Unfinished(c.objectiveColumn()) }

// score returns a policy's estimate of the objective.
func (c *contender) score(t *stats.Tally) float64 { return t.Mean(c.objectiveColumn()).Value }

// gap returns contender i less contender j in the objective, on the same faults.
func (e *experiment) gap(t *stats.Tally, i, j int) decide.Gap {
	if i < j {
		gap := e.gap(t, j, i)
		gap.Value = -gap.Value
		gap.Skew = -gap.Skew
		return gap
	}
	gap := decide.Gap{Mean: t.Mean(e.columns.pairs[i][j]), Reach: 1}
	for _, c := range [...]*contender{e.contenders[i], e.contenders[j]} {
		if longest := c.longest(); longest.weighted {
			longest.failed.Widen(&gap, t)
		}
	}
	return gap
}
