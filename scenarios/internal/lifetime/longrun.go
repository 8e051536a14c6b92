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

// A watchPlan samples a redundancy's long run: by cycles where it is a chain, and else by watching it after a warm-up.
type watchPlan struct {
	column   int // the first of three: with cycles as for a chain, else the time down and the outages
	cycles   *repairable.Cycles
	from, to float64
	sampling
}

func (q *question) wantsRedundancysLongRun() bool {
	return q.redundancy != nil && q.redundancy.HasLongRun() && q.measures.Wants(measures.Unavailability, measures.MTBF) && !math.IsInf(q.betweenFailures(), 1)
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

func (p *plan) planWatch(e *experiment) {
	const livesWatched, trials = 5, 4
	if !e.wantsRedundancysLongRun() || e.edition < study.SecondEdition {
		return
	}
	w := &watchPlan{column: p.columns.Add(3)}
	p.watch = w
	if w.cycles = e.longRunCycles(); w.cycles != nil {
		return
	}
	w.from = e.warmUp()
	length := max(w.from, livesWatched*e.betweenFailures())
	if period := e.redundancy.Inspection; period > 0 {
		length = math.Ceil(length/period) * period
	}
	w.to = w.from + length
	plant := repairable.NewPlant(*e.redundancy)
	var stream sim.Stream
	var events float64
	for trial := uint64(0); trial < trials && events <= costliestRun; trial++ {
		stream.Open(trialKey, trial)
		events = max(events, float64(plant.Watch(&stream, w.from, w.to, costliestRun).Events))
	}
	const shareOfAllowance = 20
	w.sampling = e.samplingFor(events, e.allowance()/shareOfAllowance)
}

// longRunCycles returns nil unless the system is a chain whose cycles are short enough to sample.
func (e *experiment) longRunCycles() *repairable.Cycles {
	const longestOverMean = 100
	if e.chain == nil {
		return nil
	}
	chain, err := e.redundancy.LongRunChain()
	if err != nil {
		return nil
	}
	cycles := chain.Cycles(int64(longestOverMean * max(e.allowance(), leastCycleAllowance)))
	if !canSampleOutages(cycles, e.allowance()) {
		return nil
	}
	return cycles
}

// watchLongRun fills the columns of a watch.
func (w *worker) watchLongRun() {
	plan := w.watch
	if plan.cycles != nil {
		w.sampleOutage(plan.column, plan.cycles)
		return
	}
	if !plan.due(w.index) {
		return
	}
	w.sample(plan.column, forWatch, func(stream *sim.Stream) float64 {
		watch := w.plant.Watch(stream, plan.from, plan.to, plan.budget)
		if watch.Events > plan.budget {
			return math.Inf(1)
		}
		w.row[plan.column+1] = watch.Outages
		return watch.Down
	})
}

func estimateWatch(s *sheet.Sheet, t *stats.Tally, w *watchPlan) {
	if w.cycles != nil {
		estimateLongRun(s, t, w.column)
		return
	}
	unavailability, mtbf := s.Row("", measures.Unavailability).AsHeadline(), s.Row("", measures.MTBF)
	down, outages, length := t.Mean(w.column), t.Mean(w.column+1), w.to-w.from
	switch {
	case t.Unfinished(w.column) || down.N == 0:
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
