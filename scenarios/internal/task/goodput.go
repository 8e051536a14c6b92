package task

import (
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
)

// Goodput is estimated and judged through its inverse, the stretch: the mean time over the mean work.
// For fixed work that is a plain mean, whose interval and verdict carry over unchanged.

func (e *experiment) stretch(t *stats.Tally, c *contender) stats.Mean {
	time := t.Mean(c.time)
	if e.fixedWork() {
		return time.Scaled(1/e.work(), 0)
	}
	// A long task lengthens both means, so the work that was drawn is a better divisor than the known mean.
	work := e.meanOf(t, c, modules.UsefulWork)
	if work.Value == 0 {
		return stats.Mean{}
	}
	return t.Mean(c.excess).OverPaired(work, time).Scaled(1, 1)
}

func (e *experiment) estimateGoodput(s *sheet.Sheet, t *stats.Tally, c *contender) {
	stretch := e.stretch(t, c)
	least := max(1, e.leastTime(c.Policy)/e.work())
	row := s.Row(c.Name, measures.Goodput).SetMean(stretch, least)
	if row.Estimate == nil {
		return
	}
	goodput := 1 / stretch.Value
	row.Estimate = sheet.Known(goodput)
	if row.StdError != nil {
		row.StdError = sheet.Known(stretch.StdError * goodput * goodput)
		ofStretch := row.Interval
		row.SetIntervals(func(alpha float64) (low, high float64) {
			low, high = ofStretch(alpha)
			return 1 / high, 1 / low
		})
		row.Normal = true
		row.Skew = -stretch.Skew
	}
	row.Judge = func(exact stats.Reference, alpha float64) stats.Verdict {
		return stretch.Judge(inverse(exact), alpha)
	}
}

// inverse turns an exact goodput into a stretch. The jump is that of the stretch already.
func inverse(goodput stats.Reference) stats.Reference {
	const rounding = 1e-15 // of the two divisions
	stretch := stats.Reference{Value: 1 / goodput.Value, Jump: goodput.Jump}
	if goodput.Value > 0 {
		stretch.Error = stretch.Value * (goodput.Error/goodput.Value + rounding)
	}
	return stretch
}
