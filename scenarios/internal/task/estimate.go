package task

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) {
	t = e.restored(t)
	for _, c := range e.contenders {
		if t.Unfinished(c.time) {
			row := s.Row(c.Name, measures.CompletionTime)
			row.NoEstimate("a task was not done after %.3g faults and recovery steps, or waited for ever on a permanent fault, and a mean "+
				"of the luckier runs would mislead. Shorten the work, take checkpoints, or raise run.max_events", float64(e.run.MaxEvents))
			row.Unfinished = true
			continue
		}
		e.estimatePolicy(s, t, c)
	}
	e.noteCorruption(s, t)
	e.compare(s, t)
}

// noteCorruption warns that a policy which skips the verification of its rivals may win with wrong results.
func (e *experiment) noteCorruption(s *sheet.Sheet, t *stats.Tally) {
	verifies := func(c *contender) bool { return modules.PlanOf(c.Policy).Verifies }
	if !e.HasLatentErrors() || !slices.ContainsFunc(e.contenders, verifies) {
		return
	}
	for _, c := range e.contenders {
		if !t.Unfinished(c.time) && t.Mean(c.columnOf(measures.SilentCorruption)).Value > 0 {
			s.Notes = append(s.Notes,
				c.Name+" ends some tasks corrupt, yet its time and goodput count them as done; weigh its silent_corruption too")
		}
	}
}

func (e *experiment) estimatePolicy(s *sheet.Sheet, t *stats.Tally, c *contender) {
	first := len(s.Rows)
	e.estimateTime(s, t, c)
	e.estimateObservations(s, t, c)
	e.estimateQuantiles(s, t, c)
	e.estimateParts(s, t, c)
	if e.runsAway(t, c) {
		distrustMeans(s, c.Name)
	}
	for _, g := range c.gauges {
		g.estimate(s, t, c.Name)
	}
	if e.weighted() {
		e.markWeighted(s.Rows[first:])
	}
	if e.faultFree() {
		for _, row := range s.Rows[first:] {
			row.Certain()
		}
	}
	if s.WantCurves {
		s.Curves = append(s.Curves, survivalCurve(c, t))
	}
}

// runsAway reports that restarts, whose number grows exponentially with a task's
// work, outgrow the tail of that work so that the completion time has no variance.
func (e *experiment) runsAway(t *stats.Tally, c *contender) bool {
	const rare = 1e-12
	length := e.machine.Workload.Length()
	longest := length.Quantile(1 - rare)
	bounded := longest > 0.999*length.Quantile(1)
	if bounded || !policies.TraitsOf(c.Policy).Restarts {
		return false
	}
	restartRate := t.Mean(c.reconfigurations).Value / (e.work() + e.meanOf(t, c, modules.LostWork).Value)
	return 2*restartRate*longest > -math.Log(rare)
}

func (e *experiment) estimateTime(s *sheet.Sheet, t *stats.Tally, c *contender) {
	time, reconfigurations, least := t.Mean(c.time), t.Mean(c.reconfigurations), e.leastTime(c.Policy)
	row := s.Row(c.Name, measures.CompletionTime).SetMean(time, least).AsHeadline()
	if reconfigurations.StdError > 0 && reconfigurations.Sparse() && !time.Sparse() {
		row.Note("it rests partly on a few reconfigurations, so its interval is rough; run more replications")
	}
	if e.objective.Priced {
		s.Row(c.Name, e.objective.Measure()).SetMean(t.Mean(c.score), least).AsHeadline()
	}
	if n := e.machine.Workload.Instructions; n > 0 {
		s.Row(c.Name, measures.TimePerInstruction).SetMean(time.Scaled(1/n, 0), least/n)
	}
	e.estimateGoodput(s, t, c)
	overhead := time.Scaled(1/e.work(), 0).Scaled(1, -1)
	if c.excess != c.time {
		overhead = t.Mean(c.excess).Scaled(1/e.work(), 0)
	}
	s.Row(c.Name, measures.Overhead).SetMean(overhead, 0)
	s.Row(c.Name, measures.Reconfigurations).SetMean(reconfigurations, 0)
}

// growWithRestarts are the measures whose means are infinite if that of the time is.
var growWithRestarts = []measures.Measure{
	measures.CompletionTime, measures.PricedTime, measures.Overhead, measures.Reconfigurations,
	measures.LostWork, measures.Reconfiguring, measures.Waiting, measures.Slowdown, measures.Retirements,
}

func distrustMeans(s *sheet.Sheet, policy string) {
	for _, measure := range growWithRestarts {
		if row, found := s.Find(policy, measure); found && row.High != nil {
			distrust(row)
			row.High = sheet.Known(math.Inf(1))
		}
	}
	if row, found := s.Find(policy, measures.Goodput); found && row.Low != nil {
		distrust(row)
		row.Low = sheet.Known(0)
	}
}

// distrust marks a row that rests on a mean which may be infinite.
func distrust(row sheet.Row) {
	row.Note("the longest tasks restart so often that the mean is infinite, or as good as; judge by a quantile, or take checkpoints")
	row.Sparse = true
	row.Judge = nil
	row.Verdict = stats.Inconclusive
}

func (e *experiment) estimateQuantiles(s *sheet.Sheet, t *stats.Tally, c *contender) {
	for _, level := range e.quantiles {
		row := s.Row(c.Name, measures.CompletionQuantile, level).SetQuantile(t.Quantile(c.oneTask, level), t.Mean(c.time).N)
		row.Headline = level == e.objective.Level
	}
}

func (e *experiment) estimateParts(s *sheet.Sheet, t *stats.Tally, c *contender) {
	for part := range modules.NumParts {
		if !e.machine.HasPart(part, modules.PlanOf(c.Policy)) {
			continue
		}
		row := s.Row(c.Name, measures.Named(part.String())).SetMean(e.meanOf(t, c, part), 0)
		_, varies := c.partColumn(part)
		if !varies && part != modules.Reconfiguring {
			row.Certain()
		}
	}
}

// meanOf estimates a part of the time, whether or not it has a column.
func (e *experiment) meanOf(t *stats.Tally, c *contender, part modules.Part) stats.Mean {
	column, varies := c.partColumn(part)
	switch {
	case varies:
		return t.Mean(column)
	case part == modules.Reconfiguring:
		return t.Mean(c.reconfigurations).Scaled(e.machine.Costs.Reconfigure, 0)
	case part == modules.UsefulWork:
		return stats.Mean{N: t.Mean(c.time).N, Value: e.work()}
	}
	return stats.Mean{N: t.Mean(c.time).N}
}

// survivalCurve returns the chance that a task takes longer than each time, as far as ten tasks show it.
func survivalCurve(c *contender, t *stats.Tally) result.Curve {
	const first, step, fewestTasks = 0.999, 0.92, 10
	curve := result.Curve{Policy: c.Name, Measure: measures.CompletionSurvival.Name}
	runs := float64(t.Mean(c.time).N)
	for longer := first; longer*runs >= fewestTasks; longer *= step {
		curve.X = append(curve.X, t.Quantile(c.oneTask, 1-longer).Value())
		curve.Y = append(curve.Y, longer)
	}
	return curve
}
