package task

import (
	"math"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/stat"
)

// scoreOf returns a contender's estimate of the objective.
func (e *experiment) scoreOf(t *stats.Tally, c *contender) float64 {
	if e.objective.Level > 0 {
		return t.Quantile(c.oneTask, e.objective.Level).Value()
	}
	return t.Mean(c.score).Value
}

// gap returns contender i less contender j in the objective, on the same faults.
func (e *experiment) gap(t *stats.Tally, i, j int) decide.Gap {
	return e.withRecord(t, e.simulatedGap(t, i, j), e.contenders[i], e.contenders[j], e.objective)
}

func (e *experiment) simulatedGap(t *stats.Tally, i, j int) decide.Gap {
	const rounding = 1e-14
	if i < j {
		gap := e.simulatedGap(t, j, i)
		gap.Value = -gap.Value
		gap.Skew = -gap.Skew
		return gap
	}
	if e.objective.Level > 0 {
		return e.quantileGap(t, e.contenders[i], e.contenders[j])
	}
	difference := t.Mean(e.columns.pairs[i][j])
	byRoundingAlone := math.Abs(difference.Value)+difference.StdError < rounding*e.scoreOf(t, e.contenders[i])
	if byRoundingAlone && !e.weighted() && e.sampling.Rare == nil {
		difference = stats.Mean{N: difference.N}
	}
	gap := decide.Gap{Mean: difference, Fixed: e.faultFree()}
	if e.objective.Deadline && !e.weighted() && e.sampling.Rare == nil {
		gap.Reach = 1
	}
	for _, c := range []*contender{e.contenders[i], e.contenders[j]} {
		if rare := c.rareChanceIn(c.score); rare != nil {
			rare.Widen(&gap, t)
		}
	}
	return gap
}

// quantileGap reads the error from how the gap varies among sections of the run, as a quantile is no mean.
func (e *experiment) quantileGap(t *stats.Tally, a, b *contender) decide.Gap {
	gap := decide.Gap{Fixed: e.faultFree()}
	gap.Value = e.scoreOf(t, a) - e.scoreOf(t, b)
	if float64(t.Mean(a.time).N) < e.objective.FewestReplications() {
		return gap
	}
	level := e.objective.Level
	var gaps [decide.Sections]float64
	for k := range gaps {
		gaps[k] = t.Quantile(a.sections+k, level).Value() - t.Quantile(b.sections+k, level).Value()
	}
	gap.Resolution = t.Quantile(a.oneTask, level).Resolution() + t.Quantile(b.oneTask, level).Resolution()
	gap.Sectioned = true
	gap.N = decide.Sections
	gap.StdError = stat.StdErr(stat.StdDev(gaps[:], nil), decide.Sections)
	return gap
}

// compare sets each policy against the first, in the objective and in mean time.
func (e *experiment) compare(s *sheet.Sheet, t *stats.Tally) {
	if len(e.contenders) == 1 {
		return
	}
	s.FewestReplications = e.objective.FewestReplications()
	meanTime := decide.Objective{}
	alpha := sheet.Miss
	if e.objective != meanTime {
		alpha /= 2
	}
	alpha /= float64(len(e.contenders) - 1)
	for i, c := range e.contenders {
		if i == 0 || t.Unfinished(c.time) || t.Unfinished(e.contenders[0].time) {
			continue
		}
		s.Comparisons = append(s.Comparisons, e.gap(t, i, 0).Comparison(c.Name, e.contenders[0].Name, e.objective, alpha))
		if e.objective != meanTime {
			gap := decide.Gap{Mean: t.Mean(e.columns.againstFirst[i]), Fixed: e.faultFree()}
			gap = e.withRecord(t, gap, c, e.contenders[0], meanTime)
			s.Comparisons = append(s.Comparisons, gap.Comparison(c.Name, e.contenders[0].Name, meanTime, alpha))
		}
	}
}

func (e *experiment) Conclude(s *sheet.Sheet, t *stats.Tally) {
	t = e.restored(t)
	s.GroupByPolicy(e.PolicyNames())
	contest := decide.Contest{
		Objective:    e.objective,
		Unit:         e.unit,
		Indifference: e.Indifference,
		Policies:     e.PolicyNames(),
		Gap:          func(a, b decide.Finisher) decide.Gap { return e.gap(t, a.Index, b.Index) },
		Alike:        func(i, j int) bool { return e.contenders[i].ActsLike(&e.contenders[j].Contender) },
		Exposed:      e.isExposed,
		Replayed:     e.replaysLog(),
	}
	for i, c := range e.contenders {
		contest.Settings = append(contest.Settings, c.Settings(e.unit))
		if t == nil || t.Unfinished(c.time) {
			continue
		}
		contest.Finishers = append(contest.Finishers, decide.Finisher{
			Index:     i,
			Score:     e.scoreOf(t, c),
			Unbounded: e.objective.IsMeanTime() && e.runsAway(t, c),
			Range:     e.rangeOf(t, c),
		})
	}
	contest.Decide(s)
}

// rangeOf bounds a mean time from below by means whose tails are cut off. It returns nil for other objectives.
func (e *experiment) rangeOf(t *stats.Tally, c *contender) func(alpha float64) (low, high float64) {
	if !e.objective.IsMeanTime() {
		return nil
	}
	return func(alpha float64) (low, high float64) {
		caps := []float64{0.9, 0.99, 0.999, 0.9999}
		for _, level := range caps {
			if capped := t.Quantile(c.oneTask, level).CappedMean(); !capped.Sparse() {
				bound, _ := capped.Interval(alpha / float64(len(caps)))
				low = max(low, bound)
			}
		}
		high = math.Inf(1)
		if mean := t.Mean(c.score); !mean.Sparse() {
			_, high = mean.Interval(alpha)
		}
		return low, high
	}
}

// isExposed reports that a contender can end a task while an error is latent.
func (e *experiment) isExposed(i int) bool {
	policy := e.contenders[i].Policy
	verifies := policy != nil && modules.PlanOf(policy).Verifies
	return e.HasLatentErrors() && !verifies
}
