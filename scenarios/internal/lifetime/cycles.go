package lifetime

// This file has the samplers of a Markov chain that fails too seldom to be followed plainly.

import (
	"sync"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	regenerative = "importance sampling: failure biasing over regenerative cycles"
	forced       = "importance sampling: failure biasing with forcing"
	// leastCycleAllowance lets cycles be found even where lives get few events.
	leastCycleAllowance = 1e4
	// cycleOverMean is how many times its allowance one cycle may take.
	cycleOverMean = 100
)

// guides hold what biases a chain. Each follows from the scenario alone, and is made when it is first needed.
type guides struct {
	// Each gives nil unless the system is a chain whose cycles are short enough to sample.
	cycles, longRunCycles func() *repairable.Cycles
	missions              map[float64]func() *repairable.Mission
}

func (e *experiment) newGuides() guides {
	g := guides{
		cycles:        sync.OnceValue(e.findCycles),
		longRunCycles: sync.OnceValue(e.findLongRunCycles),
		missions:      map[float64]func() *repairable.Mission{},
	}
	for _, at := range e.at {
		g.missions[at] = sync.OnceValue(func() *repairable.Mission { return g.cycles().Mission(at) })
	}
	return g
}

func (e *experiment) cycleAllowance() float64 { return max(e.allowance(), leastCycleAllowance) }

func (e *experiment) findCycles() *repairable.Cycles {
	if e.chain == nil {
		return nil
	}
	cycles := e.chain.Cycles(int64(cycleOverMean * e.cycleAllowance()))
	if cycles == nil || !cycles.Affordable(int64(e.cycleAllowance()), false) {
		return nil
	}
	return cycles
}

// findLongRunCycles returns those that go on through failures.
func (e *experiment) findLongRunCycles() *repairable.Cycles {
	const outageOverMean = 5
	var cycles *repairable.Cycles
	switch {
	case e.chain == nil:
	case e.redundancy == nil:
		cycles = e.cycles()
	default:
		if chain, err := e.redundancy.LongRunChain(); err == nil {
			cycles = chain.Cycles(int64(cycleOverMean * e.cycleAllowance()))
		}
	}
	if cycles == nil || !cycles.Recurrent() || !cycles.Affordable(int64(outageOverMean*e.allowance()), true) {
		return nil
	}
	return cycles
}

// lifeCycles give the MTTF as the length of a cycle over its chance of ending in failure.
type lifeCycles struct{ length, failure int }

func (l *lifeCycles) layOut(c *study.Columns) {
	l.length = c.AddShown("life in a cycle")
	l.failure = c.AddShown("failure in a cycle")
}

func (l *lifeCycles) replicator(w *worker) func() {
	cycles := w.cycles()
	return func() {
		w.sample(l.length, forCycle, cycles.Life)
		w.sample(l.failure, forExcursion, cycles.Failure)
	}
}

func (l *lifeCycles) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	setRatio(s.Row("", measures.MTTF).AsHeadline(), t, l.length, l.failure)
}

func setRatio(row sheet.Row, t *stats.Tally, above, below int) {
	row.Method = regenerative
	if t.Unfinished(above) || t.Unfinished(below) || t.Mean(below).Value == 0 {
		giveUp(row)
		return
	}
	row.SetMean(t.Mean(above).Over(t.Mean(below)), 0)
}

// outageCycles give the long run, from a cycle's length, its time down and its failures.
type outageCycles struct{ length, down, failures int }

func (o *outageCycles) layOut(c *study.Columns) {
	o.length = c.AddShown("length of a cycle")
	o.down = c.AddShown("time down in a cycle")
	o.failures = c.AddShown("outages in a cycle")
}

func (o *outageCycles) replicator(w *worker) func() {
	cycles := w.longRunCycles()
	outage := func(stream *sim.Stream) float64 {
		down, failures := cycles.Outage(stream)
		w.row[o.failures] = failures
		return down
	}
	return func() {
		w.sample(o.length, forCycle, cycles.Length)
		w.sample(o.down, forExcursion, outage)
	}
}

func (o *outageCycles) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	setRatio(s.Row("", measures.Unavailability).AsHeadline(), t, o.down, o.length)
	if t.Unfinished(o.down) {
		giveUp(s.Row("", measures.MTBF))
		return
	}
	setRatio(s.Row("", measures.MTBF), t, o.length, o.failures)
}

// guidedMission biases one excursion of a plain run. If it can afford no such run, it gives only a bound.
type guidedMission struct {
	Mission
	Pace
}

func (m *guidedMission) replicator(w *worker) func() {
	guide := w.missions[m.At]()
	pace := Pace{Every: max(1, m.Every)}
	return w.paced(pace, m.column, forMission, func(stream *sim.Stream) float64 { return guide.Failure(stream, m.Budget) })
}

func (m *guidedMission) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	row, sampled := m.row(s, t)
	if !sampled {
		return
	}
	row.Method = forced
	mean := t.Mean(m.column)
	if m.Every == 0 {
		row.SetIntervals(func(alpha float64) (low, high float64) {
			_, high = mean.Interval(2 * alpha)
			return 0, min(1, high)
		})
		row.Verdict = stats.Inconclusive
		row.Note("only an upper bound: the mission has too many failures and repairs to follow, " +
			"so the system is taken to be in its usual state throughout")
		return
	}
	// The weights can be so even that one plain run in all, had it failed early, would count for more.
	mean.StdError = max(mean.StdError, mean.Value/float64(mean.N))
	row.SetMean(mean, 0).AtMost(1)
}
