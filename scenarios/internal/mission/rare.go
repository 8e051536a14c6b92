package mission

import (
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim/stats"
)

// estimateChances fills the rows of the unreliability and of its causes at one length, and returns the first.
func (e *experiment) estimateChances(s *sheet.Sheet, t *stats.Tally, c *contender, index int) sheet.Row {
	length := &c.lengths[index]
	at := e.at[index]
	unreliability := s.Row(c.Name, measures.Unreliability, at)
	length.setChance(unreliability, length.failed, t)
	for k, cause := range causes {
		row := s.Row(c.Name, cause.measure, at)
		if !e.canFailBy(cause.Cause) {
			row.SetMean(t.Mean(length.byCause[k].Column), 0).Certain()
			continue
		}
		length.setChance(row, length.byCause[k], t)
		if !length.weighted {
			continue
		}
		if isBound := row.StdError == nil; isBound && unreliability.High != nil {
			row.AtMost(float64(*unreliability.High))
		}
	}
	return unreliability
}

// canFailBy reports whether the machine has what a cause needs.
func (q *Study) canFailBy(cause modules.Cause) bool {
	return slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool {
		switch cause {
		case modules.ByCorruption:
			return m.Latent > 0
		case modules.BySpares:
			return m.Spares != nil && m.Spares.Repair == nil
		}
		return true
	})
}

func (l *lengthColumns) setChance(row sheet.Row, chance weights.Chance, t *stats.Tally) {
	if !l.weighted {
		row.SetProportion(t.Proportion(chance.Column))
		return
	}
	chance.Set(row, t)
	if estimate := chance.Judge(t); estimate.Standing == weights.Unusable {
		// Only the bounds can be trusted. The estimate is still the weighted one, so that the causes add up.
		row.Estimate = sheet.Known(estimate.Value)
		row.StdError = nil
		row.Sparse = true
		row.SetInterval(min(estimate.Value, float64(*row.Low)), max(estimate.Value, float64(*row.High)))
	}
}
