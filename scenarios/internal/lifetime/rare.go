package lifetime

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	forcedExcursions = "importance sampling: forced failures in a branch of a plain run"
	forcedCycles     = "importance sampling: forced failures over regenerative cycles"

	// eventsPerWork is the cost of a step of excursions, in events of a plain run.
	eventsPerWork = 2
)

// newExcursions returns nil unless the system is a redundancy that is not Markov, and can be biased.
func (e *experiment) newExcursions() *repairable.Excursions {
	if e.chain != nil || e.edition < study.SecondEdition {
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

// planExcursions gives a rare mission to excursions, if they do better than counting.
func (e *experiment) planExcursions(m *missionPlan, allowance float64) {
	x := e.newExcursions()
	if x == nil {
		return
	}
	eventsEach, helps := tryExcursions(x, m.at, func(stream *sim.Stream) float64 { return x.Mission(stream, m.at, costliestRun) })
	runs := e.samplingFor(eventsEach, allowance)
	if helps && runs.every > 0 {
		m.sampling = runs
		m.forced = true
	}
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

// forceCycles samples both sides of the MTTF's ratio.
func (w *worker) forceCycles() {
	w.sample(w.forcedRenewal, forCycle, w.excursions.Life)
	w.sample(w.forcedRenewal+1, forExcursion, w.excursions.Failure)
}

func (w *worker) forceMission(m *missionPlan) {
	w.sample(m.column, forMission, func(stream *sim.Stream) float64 { return w.excursions.Mission(stream, m.at, m.budget) })
}

func estimateForcedCycles(row sheet.Row, t *stats.Tally, column int) {
	row.Method = forcedCycles
	if t.Unfinished(column) || t.Unfinished(column+1) {
		giveUp(row)
		return
	}
	failure := t.Mean(column + 1)
	if failure.Value == 0 {
		row.NoEstimate("no biased cycle ended in failure; run more replications")
		return
	}
	setWeighted(row, t.Mean(column).Over(failure))
}

func estimateForcedMission(row sheet.Row, chance stats.Mean) {
	row.Method = forcedExcursions
	if chance.Value == 0 {
		row.NoEstimate("no biased run ended in failure; run more replications")
		return
	}
	setWeighted(row, chance)
	row.AtMost(1)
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

// effortForBound returns the events of a life that is cut short, and those that a replication may spend on such lives.
// They give only a bound, which is not worth a wait unless run.max_events asks for it.
func (e *experiment) effortForBound() (eventsEach, allowance float64) {
	const shorter, cheaper = 5, 10
	eventsEach = costliestRun / 2
	allowance = e.allowance() / 4
	if e.edition < study.SecondEdition || e.run.MaxEvents > 0 {
		return eventsEach, allowance
	}
	return eventsEach / shorter, allowance / cheaper
}
