package released

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/moments"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	regenerative     = "importance sampling: failure biasing over regenerative cycles"
	biasedMission    = "importance sampling: failure biasing with forcing"
	forcedExcursions = "importance sampling: forced failures in a branch of a plain run"
	forcedCycles     = "importance sampling: forced failures over regenerative cycles"

	tooManyEvents = "it takes too many events to simulate; raise run.max_events"
	needsTable    = "it depends on a table that this release cannot read; merge the run with the release that saved it"

	// Up to this many states, the time in each has a column.
	fewStates      = 33
	pairColumns    = 2
	longRunColumns = 3
)

// A lifetime estimates the measures of a redundancy or a chain from a release's tally.
// Its columns are those of whole lives, one for each mission, and those of the long run.
type lifetime struct {
	*system
	release Release
	run     study.Run
	unit    string
	at      []float64 // the missions that have columns
	tables

	tally        *stats.Tally
	replications int64
	wantsLives   bool
	lifeColumns  int
	hasLongRun   bool
}

func (p *Point) newLifetime(work *shard.Work) (*lifetime, error) {
	r := *p.reader
	l := &lifetime{
		system:       readSystem(&r, p.root),
		release:      p.release,
		run:          r.Run,
		unit:         r.Unit,
		tables:       p.tables,
		tally:        work.Tally,
		replications: work.Done.Count(),
		wantsLives: r.Measures.Wants(measures.MTTF, measures.EventualFailure, measures.Moment, measures.MRL,
			measures.Variation, measures.ResidualVariation, measures.TimeInState, measures.StateShare),
	}
	if r.Err != nil {
		return nil, r.Err
	}
	if r.Measures.Wants(measures.Unreliability) {
		l.at = r.At
	}
	if !l.findColumns(r.Measures.Wants(measures.Unavailability, measures.MTBF)) {
		return nil, shard.ErrForeign
	}
	return l, nil
}

func (l *lifetime) sureToFail() bool { return l.chain == nil || l.chain.sureToFail() }

// findColumns reports whether some plan of the release has as many columns as the tally.
func (l *lifetime) findColumns(wantsLongRun bool) bool {
	var ofLives []int
	switch {
	case !l.wantsLives:
		ofLives = []int{0}
	case !l.sureToFail():
		ofLives = []int{1, 0}
	case l.states <= fewStates:
		ofLives = []int{pairColumns, moments.Powers + l.states}
	default:
		ofLives = []int{pairColumns, moments.Powers}
	}
	// Only a pilot told whether a chain's long run could be sampled.
	mayHaveLongRun := wantsLongRun && (l.redundancy == nil || l.release != first && l.redundancy.hasLongRun())
	for _, l.lifeColumns = range ofLives {
		others := l.lifeColumns + len(l.at)
		l.hasLongRun = mayHaveLongRun && l.tally.Columns() == others+longRunColumns
		if l.hasLongRun || l.tally.Columns() == max(1, others) { // a row could not be empty
			return true
		}
	}
	return false
}

func (l *lifetime) estimate(s *sheet.Sheet) {
	if l.wantsLives {
		l.estimateLives(s)
	}
	for i, at := range l.at {
		l.estimateMission(s.Row("", measures.Unreliability, at).AsHeadline(), l.lifeColumns+i, at)
	}
	if l.hasLongRun {
		l.estimateLongRun(s, l.lifeColumns+len(l.at))
	}
	noteFewerSamples(s)
}

func noteFewerSamples(s *sheet.Sheet) {
	for _, row := range s.Rows {
		if row.Samples > 0 && row.Samples < s.Replications {
			row.Note("such runs are long, so only some replications make one; raise run.max_events for more")
		}
	}
}

func (l *lifetime) estimateLives(s *sheet.Sheet) {
	t, mttf := l.tally, s.Row("", measures.MTTF).AsHeadline()
	areCycles := l.lifeColumns == pairColumns && !l.livesWereCut()
	switch {
	case !l.sureToFail():
		setCertain(mttf, math.Inf(1))
		if l.lifeColumns == 1 && t.Mean(0).N > 0 && !t.Unfinished(0) {
			s.Row("", measures.EventualFailure).SetProportion(t.Proportion(0))
		}
	case areCycles && l.chain != nil:
		setRatio(mttf, t, 0, 1)
	case areCycles:
		l.estimateForcedCycles(mttf)
	case t.Unfinished(0):
		mttf.NoEstimate(tooManyEvents)
	case l.lifeColumns == pairColumns:
		l.boundMTTF(s, mttf)
	default:
		l.estimateWholeLives(s, mttf)
	}
}

// livesWereCut tells lives that were cut off, and whether they failed, from cycles and their weights.
// Every replication made a cycle. Only a few followed a life, unless run.max_events paid for more.
func (l *lifetime) livesWereCut() bool {
	if l.tally.Mean(0).N < l.replications {
		return true
	}
	allCouldLive := l.run.MaxEvents >= costliestRun || l.replications == 1
	return allCouldLive && isIndicator(l.tally, 1)
}

// isIndicator reports that a column holds only zeros and ones, and so no weights.
func isIndicator(t *stats.Tally, column int) bool {
	const rounding = 1e-9
	mean, share := t.Mean(column), t.Proportion(column).Value()
	meanSquare := mean.StdError*mean.StdError*float64(mean.N-1) + mean.Value*mean.Value
	return math.Abs(mean.Value-share) <= rounding*share && math.Abs(meanSquare-share) <= rounding*share
}

func (l *lifetime) estimateWholeLives(s *sheet.Sheet, mttf sheet.Row) {
	hasStates := l.states <= fewStates
	if l.tableLost && !hasStates {
		mttf.NoEstimate(needsTable)
		return
	}
	if !hasStates {
		l.noteDoubt(mttf)
	}
	complete := moments.Estimate(s, l.tally, 0, l.scale())
	for state := 0; complete && hasStates && state < l.states; state++ {
		if time := l.tally.Mean(moments.Powers + state); time.Value > 0 {
			s.Row("", measures.TimeInState, float64(state)).SetMean(time, 0).State = l.stateName(state)
		}
	}
}

// scale returns the unit of the lives' lengths. The times in the states show it, and the pilot then only settles its last bits.
func (l *lifetime) scale() float64 {
	const rounding = 1e-12
	piloted := l.pilotScale()
	if l.states > fewStates {
		return piloted
	}
	var life float64
	for state := range l.states {
		life += l.tally.Mean(moments.Powers + state).Value
	}
	if shown := life / l.tally.Mean(0).Value; math.Abs(piloted-shown) > rounding*shown {
		return shown
	}
	return piloted
}

// boundMTTF reports what lives that were cut short support: E[T] >= E[min(T, horizon)].
func (l *lifetime) boundMTTF(s *sheet.Sheet, row sheet.Row) {
	const oneSided = 2 * sheet.Miss
	row.Verdict = stats.Inconclusive
	lived, failed := l.tally.Mean(0), l.tally.Proportion(1)
	var horizon float64
	switch {
	case failed.N == 0:
		return
	case failed.Hits == 0:
		horizon = lived.Value
	case l.tableLost:
		row.NoEstimate(needsTable)
		return
	default:
		horizon = l.pilotHorizon()
		l.noteDoubt(row)
	}
	_, mostFailing := failed.Interval(oneSided)
	bound := horizon * (1 - mostFailing)
	if !lived.Sparse() {
		bound, _ = lived.Interval(oneSided)
	}
	row.Samples = lived.N
	row.SetInterval(bound, math.Inf(1))
	row.Notef("only a lower bound: lives are too long to simulate to their end, so %d were followed to time %.3g, and %d failed",
		failed.N, horizon, failed.Hits)

	mttf := func(chance float64) string { return readable.Time(horizon/-math.Log1p(-chance), l.unit, 2) }
	guess := "above " + mttf(mostFailing)
	if low, high := failed.Interval(sheet.Miss); failed.Hits > 0 && high < 1 {
		guess = fmt.Sprintf("about %s (%s to %s)", mttf(failed.Value()), mttf(high), mttf(low))
	}
	if mostFailing < 1 {
		s.Findings = append(s.Findings, "if the system fails at a constant rate, its MTTF is "+guess)
	}
}

func (l *lifetime) estimateForcedCycles(row sheet.Row) {
	row.Method = forcedCycles
	switch t := l.tally; {
	case t.Unfinished(0) || t.Unfinished(1):
		row.NoEstimate(tooManyEvents)
	case t.Mean(1).Value == 0:
		row.NoEstimate("no biased cycle ended in failure; run more replications")
	default:
		setForced(row, t.Mean(0).Over(t.Mean(1)))
	}
}

func (l *lifetime) estimateMission(row sheet.Row, column int, at float64) {
	mean := l.tally.Mean(column)
	switch {
	case l.tally.Unfinished(column) || mean.N == 0:
		row.NoEstimate(tooManyEvents)
	case isIndicator(l.tally, column):
		row.SetProportion(l.tally.Proportion(column))
	case l.chain == nil:
		row.Method = forcedExcursions
		setForced(row, mean)
		row.AtMost(1)
	case l.missionWasTooLong(at):
		_, high := mean.Interval(2 * sheet.Miss)
		row.SetInterval(0, min(1, high))
		row.Method = biasedMission
		row.Verdict = stats.Inconclusive
		row.Note("only an upper bound: the mission has too many failures and repairs to follow, " +
			"so the system is taken to be in its usual state throughout")
	default:
		row.Method = biasedMission
		row.SetMean(allowingForUnseen(mean, 1), 0).AtMost(1)
	}
}

// estimateLongRun takes cycles (their length, time down and failures), or else a watch (its time down and outages).
func (l *lifetime) estimateLongRun(s *sheet.Sheet, column int) {
	t := l.tally
	unavailability, mtbf := s.Row("", measures.Unavailability).AsHeadline(), s.Row("", measures.MTBF)
	neither := func(why string, args ...any) {
		unavailability.NoEstimate(why, args...)
		mtbf.NoEstimate(why, args...)
	}
	if l.redundancy == nil || t.Mean(column+2).N > 0 {
		setRatio(unavailability, t, column+1, column)
		if l.release == first {
			unavailability.Note(missedOutages)
		}
		if t.Unfinished(column + 1) {
			mtbf.NoEstimate(tooManyEvents)
			return
		}
		setRatio(mtbf, t, column, column+2)
		return
	}
	down, outages, length := t.Mean(column), t.Mean(column+1), l.redundancy.watched()
	switch {
	case t.Unfinished(column) || down.N == 0:
		neither(tooManyEvents)
	case l.tableLost:
		neither(needsTable)
	case outages.Value == 0:
		neither("the system was never down in %.3g of watching, so outages are too rare for plain sampling", length*float64(down.N))
	default:
		unavailability.SetMean(down.Scaled(1/length, 0), 0).AtMost(1)
		mtbf.SetMean(stats.Mean{N: outages.N, Value: length}.Over(outages), 0)
		l.noteDoubt(unavailability)
		l.noteDoubt(mtbf)
	}
}

// noteDoubt marks one of the few estimates that depend on a table's times.
func (l *lifetime) noteDoubt(row sheet.Row) {
	if l.inDoubt != nil {
		row.Note("this holds only if the tables are read as they were; the release that saved the run can confirm it")
	}
}

func setRatio(row sheet.Row, t *stats.Tally, above, below int) {
	row.Method = regenerative
	if t.Unfinished(above) || t.Unfinished(below) || t.Mean(below).Value == 0 {
		row.NoEstimate(tooManyEvents)
		return
	}
	row.SetMean(t.Mean(above).Over(t.Mean(below)), 0)
}

// allowingForUnseen widens a weighted mean, whose weights can be so even that a few runs which were not drawn would count for more.
func allowingForUnseen(mean stats.Mean, runs float64) stats.Mean {
	mean.StdError = max(mean.StdError, runs*mean.Value/float64(mean.N))
	return mean
}

// setForced sets an estimate from forced failures, without an interval if a few weights carry it.
func setForced(row sheet.Row, mean stats.Mean) {
	row.SetMean(allowingForUnseen(mean, 1), 0)
	if row.Sparse {
		row.Low, row.High = nil, nil
		row.Notes = []string{"a few weights carry this estimate, so it has no interval; run more replications"}
	}
	row.Note(missedWaysToFail)
}

// setCertain sets what needs no sampling.
func setCertain(row sheet.Row, value float64) {
	row.Estimate = sheet.Known(value)
	row.SetInterval(value, value)
	row.Judge = func(exact stats.Reference, _ float64) stats.Verdict {
		if exact.Value == value {
			return stats.Agrees
		}
		return stats.Disagrees
	}
}
