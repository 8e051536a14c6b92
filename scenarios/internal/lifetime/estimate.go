package lifetime

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/moments"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	regenerative = "importance sampling: failure biasing over regenerative cycles"
	forced       = "importance sampling: failure biasing with forcing"
)

func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) {
	p := e.plan()
	if e.wantsLives() {
		e.estimateMTTF(s, t, p)
	}
	for _, m := range p.missions {
		estimateMission(s.Row("", measures.Unreliability, m.at).AsHeadline(), t, m)
	}
	if p.outage != none {
		estimateLongRun(s, t, p.outage)
	}
	if p.watch != nil {
		estimateWatch(s, t, p.watch)
	}
	for _, row := range s.Rows {
		if row.Samples > 0 && row.Samples < s.Replications {
			row.Note("such runs are long, so only some replications make one; raise run.max_events for more")
		}
	}
}

func (e *experiment) estimateMTTF(s *sheet.Sheet, t *stats.Tally, p *plan) {
	mttf := s.Row("", measures.MTTF).AsHeadline()
	switch {
	case !e.sureToFail():
		setInfinite(mttf)
		if p.everFails != none && !t.Unfinished(p.everFails) {
			s.Row("", measures.EventualFailure).SetProportion(t.Proportion(p.everFails))
		}
	case p.renewal != none:
		setRatio(mttf, t, p.renewal, p.renewal+1)
	case p.forcedRenewal != none:
		estimateForcedCycles(mttf, t, p.forcedRenewal)
	case t.Unfinished(max(p.powers, p.cut)):
		giveUp(mttf)
	case p.cut != none:
		e.boundMTTF(s, t, p)
	default:
		e.estimateLives(s, t, p)
	}
}

func setInfinite(row sheet.Row) {
	row.Estimate = sheet.Known(math.Inf(1))
	row.SetInterval(math.Inf(1), math.Inf(1))
	row.Judge = func(exact stats.Reference, _ float64) stats.Verdict {
		if math.IsInf(exact.Value, 1) {
			return stats.Agrees
		}
		return stats.Disagrees
	}
}

func estimateLongRun(s *sheet.Sheet, t *stats.Tally, first int) {
	length, down, failures := first, first+1, first+2
	setRatio(s.Row("", measures.Unavailability).AsHeadline(), t, down, length)
	if t.Unfinished(down) {
		giveUp(s.Row("", measures.MTBF))
		return
	}
	setRatio(s.Row("", measures.MTBF), t, length, failures)
}

func giveUp(row sheet.Row) {
	row.NoEstimate("it takes too many events to simulate; raise run.max_events")
}

func setRatio(row sheet.Row, t *stats.Tally, above, below int) {
	row.Method = regenerative
	if t.Unfinished(above) || t.Unfinished(below) || t.Mean(below).Value == 0 {
		giveUp(row)
		return
	}
	row.SetMean(t.Mean(above).Over(t.Mean(below)), 0)
}

// boundMTTF reports what lives that were cut short support: E[T] >= E[min(T, horizon)].
func (e *experiment) boundMTTF(s *sheet.Sheet, t *stats.Tally, p *plan) {
	const oneSided = 2 * sheet.Miss
	row := s.Row("", measures.MTTF)
	row.Verdict = stats.Inconclusive
	lived, failed := t.Mean(p.cut), t.Proportion(p.cut+1)
	if failed.N == 0 {
		return
	}
	_, mostFailing := failed.Interval(oneSided)
	bound := p.horizon * (1 - mostFailing)
	if !lived.Sparse() {
		bound, _ = lived.Interval(oneSided)
	}
	row.Samples = lived.N
	row.SetInterval(bound, math.Inf(1))
	row.Notef("only a lower bound: lives are too long to simulate to their end, so %d were followed to time %.3g, and %d failed", failed.N, p.horizon, failed.Hits)

	mttf := func(chance float64) string { return readable.Time(p.horizon/-math.Log1p(-chance), e.unit, 2) }
	guess := "above " + mttf(mostFailing)
	if low, high := failed.Interval(sheet.Miss); failed.Hits > 0 && high < 1 {
		guess = fmt.Sprintf("about %s (%s to %s)", mttf(failed.Value()), mttf(high), mttf(low))
	}
	if mostFailing < 1 {
		s.Findings = append(s.Findings, "if the system fails at a constant rate, its MTTF is "+guess)
	}
}

func estimateMission(row sheet.Row, t *stats.Tally, m missionPlan) {
	mean := t.Mean(m.column)
	switch {
	case t.Unfinished(m.column) || mean.N == 0:
		giveUp(row)
	case m.forced:
		estimateForcedMission(row, mean)
	case m.biased == nil:
		row.SetProportion(t.Proportion(m.column))
	case m.every > 0:
		// The weights can be so even that one plain run in all, had it failed early, would count for more.
		mean.StdError = max(mean.StdError, mean.Value/float64(mean.N))
		row.SetMean(mean, 0).AtMost(1)
		row.Method = forced
	default:
		_, high := mean.Interval(2 * sheet.Miss)
		row.SetInterval(0, min(1, high))
		row.Method = forced
		row.Verdict = stats.Inconclusive
		row.Note("only an upper bound: the mission has too many failures and repairs to follow, so the system is taken to be in its usual state throughout")
	}
}

func (e *experiment) estimateLives(s *sheet.Sheet, t *stats.Tally, p *plan) {
	if !moments.Estimate(s, t, p.powers, p.scale) {
		return
	}
	for state := 0; state < e.states && p.timeIn != none; state++ {
		if time := t.Mean(p.timeIn + state); time.Value > 0 {
			s.Row("", measures.TimeInState, float64(state)).SetMean(time, 0).State = e.stateName(state)
		}
	}
}
