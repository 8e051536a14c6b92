package lifetime

import (
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	forcedExcursions = "importance sampling: forced failures in a branch of a plain run"
	forcedOverCycles = "importance sampling: forced failures over regenerative cycles"

	// eventsPerWork is the cost of a step of excursions, in events of a plain run.
	eventsPerWork = 2
)

// newExcursions returns nil unless the system is a redundancy that is not Markov, and can be biased.
func (e *experiment) newExcursions() *repairable.Excursions {
	if e.chain != nil {
		return nil
	}
	return repairable.NewExcursions(*e.redundancy)
}

// canForceCycles reports that the MTTF can be pieced together from biased cycles.
func (e *experiment) canForceCycles() bool {
	x := e.newExcursions()
	if x == nil || !x.Regenerates() {
		return false
	}
	_, helps := tryExcursions(x, math.Inf(1), x.Failure)
	return helps
}

// tryExcursions returns the cost of a sample of a chance, and whether such samples can be trusted to beat counting.
func tryExcursions(x *repairable.Excursions, length float64, sample func(*sim.Stream) float64) (eventsEach float64, helps bool) {
	const (
		mostSamples, mostEvents = 2000, 4e6
		mostCrowding            = 0.5
		// leastChance keeps the cube of a weight within a float.
		leastChance = 1e-90
	)
	var samples, events, sum, squares, crowding float64
	var stream sim.Stream
	for ; samples < mostSamples && events < mostEvents; samples++ {
		stream.Open(trialKey, uint64(samples))
		weight := sample(&stream)
		sum += weight
		squares += weight * weight
		crowding += float64(x.Crowding(&stream, length, costliestRun))
		events += eventsPerWork * float64(x.Work())
	}
	beatsCounting := squares < sum // which is their sum of squares, where weights are 0 or 1
	return events / samples, beatsCounting && sum > leastChance*samples && crowding <= mostCrowding*samples
}

// setWeighted sets an estimate, without an interval if a few weights carry it.
func setWeighted(row sheet.Row, mean stats.Mean) {
	// The weights can be so even that a turn of events that no run took would count for more than their spread.
	mean.StdError = max(mean.StdError, mean.Value/float64(mean.N))
	row.SetMean(mean, 0)
	if row.Sparse {
		row.Low, row.High = nil, nil
		row.Notes = []string{"a few weights carry this estimate, so it has no interval; run more replications"}
	}
}

// planExcursions returns nil unless excursions do better than counting.
func (e *experiment) planExcursions(m Mission, allowance float64) *forcedMission {
	x := e.newExcursions()
	eventsEach, helps := tryExcursions(x, m.At, func(stream *sim.Stream) float64 { return x.Mission(stream, m.At, costliestRun) })
	pace := e.paceFor(eventsEach, allowance)
	if !helps || pace.Every == 0 {
		return nil
	}
	return &forcedMission{m, pace}
}

// forcedCycles are lifeCycles for a redundancy that is not Markov.
type forcedCycles struct{ lifeCycles }

func (f *forcedCycles) replicator(w *worker) func() {
	x := w.newExcursions()
	return func() {
		w.sample(f.length, forCycle, x.Life)
		w.sample(f.failure, forExcursion, x.Failure)
	}
}

func (f *forcedCycles) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	row := s.Row("", measures.MTTF).AsHeadline()
	row.Method = forcedOverCycles
	switch {
	case t.Unfinished(f.length) || t.Unfinished(f.failure):
		giveUp(row)
	case t.Mean(f.failure).Value == 0:
		row.NoEstimate("no biased cycle ended in failure; run more replications")
	default:
		setWeighted(row, t.Mean(f.length).Over(t.Mean(f.failure)))
	}
}

// forcedMission forces failures in a branch of a plain run.
type forcedMission struct {
	Mission
	Pace
}

func (m *forcedMission) replicator(w *worker) func() {
	x := w.newExcursions()
	return w.paced(m.Pace, m.column, forMission, func(stream *sim.Stream) float64 { return x.Mission(stream, m.At, m.Budget) })
}

func (m *forcedMission) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	row, sampled := m.row(s, t)
	if !sampled {
		return
	}
	row.Method = forcedExcursions
	if t.Mean(m.column).Value == 0 {
		row.NoEstimate("no biased run ended in failure; run more replications")
		return
	}
	setWeighted(row, t.Mean(m.column))
	row.AtMost(1)
}
