package lifetime

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

// A watch samples a redundancy's long run plainly, from the end of a warm-up.
type watch struct {
	Pace
	From          float64 `json:"from"`
	To            float64 `json:"to"`
	down, outages int
}

func (q *question) wantsRedundancysLongRun() bool {
	wanted := q.measures.Wants(measures.Unavailability, measures.MTBF)
	return wanted && q.redundancy != nil && q.redundancy.HasLongRun() && !math.IsInf(q.betweenFailures(), 1)
}

// betweenFailures returns about how long one unit works.
func (q *question) betweenFailures() float64 {
	rate := 1 / q.redundancy.Failure.Mean()
	if q.redundancy.Common != nil {
		rate += 1 / q.redundancy.Common.Mean()
	}
	return 1 / rate
}

// warmUp returns a time after which the system has forgotten that all its units worked at first.
func (q *question) warmUp() float64 {
	const forgetting, longRepair = 10, 1 - 1e-4
	r := q.redundancy
	backlog := math.Ceil(float64(r.Units) / float64(r.Crews))
	time := forgetting * (r.Inspection + backlog*r.Repair.Mean())
	time += r.Repair.Quantile(longRepair)
	for _, d := range []dist.Dist{r.Failure, r.Common} {
		if _, exponential := dist.Rate(d); d != nil && !exponential {
			time += forgetting * d.Mean()
		}
	}
	return time
}

// planRedundancysLongRun watches the system plainly if that meets outages often enough.
func (e *experiment) planRedundancysLongRun() sampler {
	const mostEventsToAnOutage = 2000
	plain, eventsToAnOutage := e.planWatch()
	if eventsToAnOutage <= mostEventsToAnOutage && plain.Every > 0 {
		return plain
	}
	if byPlanting := e.planPlantedOutages(); byPlanting != nil {
		return byPlanting
	}
	return plain
}

// planWatch also returns the events that its trial runs took for each outage.
func (e *experiment) planWatch() (w *watch, eventsToAnOutage float64) {
	const livesWatched, fewestTrials, trialEvents, shareOfAllowance = 5, 4, 1e5, 20
	w = &watch{From: e.warmUp()}
	length := max(w.From, livesWatched*e.betweenFailures())
	if period := e.redundancy.Inspection; period > 0 {
		length = math.Ceil(length/period) * period
	}
	w.To = w.From + length
	simulator := repairable.NewSimulator(*e.redundancy)
	var stream sim.Stream
	var longest, events, outages float64
	for trial := uint64(0); (trial < fewestTrials || events < trialEvents) && longest <= costliestRun; trial++ {
		stream.Open(trialKey, trial)
		seen := simulator.Watch(&stream, w.From, w.To, costliestRun)
		if trial < fewestTrials {
			longest = max(longest, float64(seen.Events))
		}
		events += float64(seen.Events)
		outages += seen.Outages
	}
	w.Pace = e.paceFor(longest, e.allowance()/shareOfAllowance)
	return w, events / outages
}

func (a *watch) layOut(c *study.Columns) {
	a.down = c.AddShown("time down in a watch")
	a.outages = c.AddShown("outages in a watch")
}

func (a *watch) replicator(w *worker) func() {
	simulator := repairable.NewSimulator(*w.redundancy)
	return w.paced(a.Pace, a.down, forWatch, func(stream *sim.Stream) float64 {
		seen := simulator.Watch(stream, a.From, a.To, a.Budget)
		if seen.Events > a.Budget {
			return math.Inf(1)
		}
		w.row[a.outages] = seen.Outages
		return seen.Down
	})
}

func (a *watch) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	unavailability, mtbf := s.Row("", measures.Unavailability).AsHeadline(), s.Row("", measures.MTBF)
	down, outages, length := t.Mean(a.down), t.Mean(a.outages), a.To-a.From
	switch {
	case t.Unfinished(a.down) || down.N == 0:
		giveUp(unavailability)
		giveUp(mtbf)
	case outages.Value == 0:
		const unseen = "the system was never down in %.3g of watching, so outages are too rare for plain sampling"
		unavailability.NoEstimate(unseen, length*float64(down.N))
		mtbf.NoEstimate(unseen, length*float64(down.N))
	default:
		unavailability.SetMean(down.Scaled(1/length, 0), 0).AtMost(1)
		mtbf.SetMean(stats.Mean{N: outages.N, Value: length}.Over(outages), 0)
	}
}
