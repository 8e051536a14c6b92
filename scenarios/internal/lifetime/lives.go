package lifetime

// This file has the samplers that follow a system plainly.

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/moments"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

// live follows one life, and notes when it failed. It reports false if the budget ran out first.
func (w *worker) live(stream *sim.Stream, limit float64, budget int64, timeIn []float64) (life repairable.Life, ended bool) {
	life = w.plainRun(stream, limit, budget, timeIn)
	if life.Events > budget {
		return life, false
	}
	w.failedAt = math.Inf(1)
	if life.Failed {
		w.failedAt = life.Time
	}
	return life, true
}

// wholeLives keeps the powers of each life's length over Scale, and its time in each of so many States.
type wholeLives struct {
	Pace
	Scale          float64 `json:"scale"`
	States         int     `json:"states"`
	powers, timeIn int
}

func (l *wholeLives) layOut(c *study.Columns) {
	l.powers = c.AddNumbered("life to the power", moments.Powers)
	l.timeIn = c.AddNumbered("time in state", l.States)
	c.Show("", "life", l.powers, l.Scale)
	for state := range l.States {
		c.Show("", fmt.Sprint(measures.TimeInState.Name, " at ", state), l.timeIn+state, 1)
	}
}

func (l *wholeLives) replicator(w *worker) func() {
	return w.paced(l.Pace, l.powers, forLife, func(stream *sim.Stream) float64 {
		var timeIn []float64
		if l.States > 0 {
			timeIn = w.row[l.timeIn:][:l.States]
			clear(timeIn)
		}
		life, ended := w.live(stream, math.Inf(1), l.Budget, timeIn)
		if !ended {
			return math.Inf(1)
		}
		x := life.Time / l.Scale
		power := x
		for n := 1; n < moments.Powers; n++ {
			power *= x
			w.row[l.powers+n] = power
		}
		return x
	})
}

func (l *wholeLives) estimate(e *experiment, s *sheet.Sheet, t *stats.Tally) {
	mttf := s.Row("", measures.MTTF).AsHeadline()
	if t.Unfinished(l.powers) {
		giveUp(mttf)
		return
	}
	complete := moments.Estimate(s, t, l.powers, l.Scale)
	for state := 0; complete && state < l.States; state++ {
		if time := t.Mean(l.timeIn + state); time.Value > 0 {
			s.Row("", measures.TimeInState, float64(state)).SetMean(time, 0).State = e.stateName(state)
		}
	}
}

// endlessLives are those of a system that may never fail. It counts the ones that do.
type endlessLives struct {
	Pace
	failed int
}

func (l *endlessLives) layOut(c *study.Columns) {
	if l.Every > 0 {
		l.failed = c.AddShown(measures.EventualFailure.Name)
	}
}

func (l *endlessLives) replicator(w *worker) func() {
	return w.paced(l.Pace, l.failed, forLife, func(stream *sim.Stream) float64 {
		life, ended := w.live(stream, math.Inf(1), l.Budget, nil)
		if !ended {
			return math.Inf(1)
		}
		return study.Indicator(life.Failed)
	})
}

func (l *endlessLives) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	mttf := s.Row("", measures.MTTF).AsHeadline()
	mttf.Estimate = sheet.Known(math.Inf(1))
	mttf.SetInterval(math.Inf(1), math.Inf(1))
	mttf.Judge = func(exact stats.Reference, _ float64) stats.Verdict {
		if math.IsInf(exact.Value, 1) {
			return stats.Agrees
		}
		return stats.Disagrees
	}
	if l.Every > 0 && !t.Unfinished(l.failed) {
		s.Row("", measures.EventualFailure).SetProportion(t.Proportion(l.failed))
	}
}

// cutLives are followed only to a Horizon, and so bound the MTTF: E[T] >= E[min(T, Horizon)].
type cutLives struct {
	Pace
	Horizon       float64 `json:"horizon"`
	lived, failed int
}

func (l *cutLives) layOut(c *study.Columns) {
	l.lived = c.AddShown("life to the horizon")
	l.failed = c.AddShown("failed by the horizon")
}

func (l *cutLives) replicator(w *worker) func() {
	return w.paced(l.Pace, l.lived, forLife, func(stream *sim.Stream) float64 {
		life, ended := w.live(stream, l.Horizon, l.Budget, nil)
		if !ended {
			return math.Inf(1)
		}
		w.row[l.failed] = study.Indicator(life.Failed)
		return life.Time
	})
}

func (l *cutLives) estimate(e *experiment, s *sheet.Sheet, t *stats.Tally) {
	row := s.Row("", measures.MTTF).AsHeadline()
	if t.Unfinished(l.lived) {
		giveUp(row)
		return
	}
	row.Verdict = stats.Inconclusive
	lived, failed := t.Mean(l.lived), t.Proportion(l.failed)
	if failed.N == 0 {
		return
	}
	row.Samples = lived.N
	horizon := l.Horizon
	row.SetIntervals(func(alpha float64) (low, high float64) {
		oneSided := 2 * alpha
		_, mostFailing := failed.Interval(oneSided)
		bound := horizon * (1 - mostFailing)
		if !lived.Sparse() {
			bound, _ = lived.Interval(oneSided)
		}
		return bound, math.Inf(1)
	})
	row.Notef("only a lower bound: lives are too long to simulate to their end, so %d were followed to time %.3g, and %d failed",
		failed.N, l.Horizon, failed.Hits)
	_, mostFailing := failed.Interval(2 * sheet.Miss)
	mttf := func(chance float64) string { return readable.Time(l.Horizon/-math.Log1p(-chance), e.unit, 2) }
	guess := "above " + mttf(mostFailing)
	if low, high := failed.Interval(sheet.Miss); failed.Hits > 0 && high < 1 {
		guess = fmt.Sprintf("about %s (%s to %s)", mttf(failed.Value()), mttf(high), mttf(low))
	}
	if mostFailing < 1 {
		s.Findings = append(s.Findings, "if the system fails at a constant rate, its MTTF is "+guess)
	}
}

// A Mission is a time by which the chance of failing is wanted, and the column that samples it.
type Mission struct {
	At     float64 `json:"at"`
	column int
}

func (m *Mission) layOut(c *study.Columns) {
	m.column = c.AddShown(fmt.Sprint(measures.Unreliability.Name, " at ", m.At))
}

// row returns the mission's, and whether the column has anything to fill it with.
func (m *Mission) row(s *sheet.Sheet, t *stats.Tally) (row sheet.Row, sampled bool) {
	row = s.Row("", measures.Unreliability, m.At).AsHeadline()
	if t.Unfinished(m.column) || t.Mean(m.column).N == 0 {
		giveUp(row)
		return row, false
	}
	return row, true
}

func (m *Mission) setCount(s *sheet.Sheet, t *stats.Tally) {
	if row, sampled := m.row(s, t); sampled {
		row.SetProportion(t.Proportion(m.column))
	}
}

// missionFromLives counts the failures among the lives that an earlier sampler follows in every replication.
type missionFromLives struct{ Mission }

func (m *missionFromLives) replicator(w *worker) func() {
	return func() {
		w.row[m.column] = study.Indicator(w.failedAt <= m.At)
		if math.IsNaN(w.failedAt) {
			w.row[m.column] = math.Inf(1)
		}
	}
}

func (m *missionFromLives) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) { m.setCount(s, t) }

// countedMission counts the failures in runs of its own.
type countedMission struct {
	Mission
	Pace
}

func (m *countedMission) replicator(w *worker) func() {
	return w.paced(m.Pace, m.column, forMission, func(stream *sim.Stream) float64 {
		life := w.plainRun(stream, m.At, m.Budget, nil)
		if life.Events > m.Budget {
			return math.Inf(1)
		}
		return study.Indicator(life.Failed)
	})
}

func (m *countedMission) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) { m.setCount(s, t) }
