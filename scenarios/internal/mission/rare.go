package mission

import (
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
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
	if length.weighted {
		e.allowForLongWork(unreliability, c.Policy, length)
	}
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
		if cause.Cause == modules.ByDeadline {
			e.allowForLongWork(row, c.Policy, length)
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

// allowForLongWork widens a weighted chance by that of work which is too long even without faults, if the run cannot have
// seen enough of it. No bias reaches it.
func (q *Study) allowForLongWork(row sheet.Row, policy modules.Policy, length *lengthColumns) {
	const enoughHits, negligible = 30, 0.01
	if q.leastTime(policy) > 0 || row.High == nil {
		return
	}
	deadline := q.machine.Workload.Deadline
	overhead := modules.PlanOf(policy).FaultFreeTime(q.machine, deadline) - deadline
	tooLong := length.tasks * dist.Survival(q.machine.Workload.Length(), max(0, deadline-overhead))
	if tooLong*float64(row.Samples) >= enoughHits || tooLong <= negligible*float64(*row.Estimate) {
		return
	}
	row.SetInterval(float64(*row.Low), min(1, float64(*row.High)+tooLong))
	row.StdError = nil
	row.Sparse = true
	row.Note("work that is too long for the deadline is too rare to be sampled, so the interval is widened by its chance")
}
