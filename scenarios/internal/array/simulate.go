package array

import (
	"math"
	"sync/atomic"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// lifeColumn is where a plan puts the life.
const lifeColumn = 0

// A worker fills rows. Each sample has random numbers of its own, so that the weights and the counts are independent.
type worker struct {
	_         sim.Pad
	plan      *plan
	simulator *memory.Simulator
	key       sim.Key
	stream    sim.Stream
	// givenUp, shared by all workers, marks the columns of the samples that some replication could not finish.
	givenUp []atomic.Bool
	_       sim.Pad
}

func (e *experiment) Model(key sim.Key) batch.Model {
	plan := e.plan
	givenUp := make([]atomic.Bool, e.columns.Columns)
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{plan: &plan, simulator: e.newSimulator(), key: key, givenUp: givenUp}
		return w.replicate
	}}
}

func (w *worker) replicate(index uint64, row []float64) error {
	for i := range row {
		row[i] = math.NaN()
	}
	if w.plan.Life.due(index) {
		w.live(index, row)
	}
	for _, m := range w.plan.Missions {
		if m.Weighted.due(index) {
			row[m.Weighted.column] = w.take(m.Weighted, index, w.simulator.WeightedFailure) / m.Weighted.Scale
		}
	}
	return nil
}

func (s *sample) due(index uint64) bool { return s != nil && s.Every > 0 && index%s.Every == 0 }

func (w *worker) live(index uint64, row []float64) {
	life := w.plan.Life
	time := w.take(life, index, timeLived(w.simulator))
	row[life.column] = time / life.Scale
	for _, m := range w.plan.Missions {
		if m.At <= float64(life.Limit) {
			row[m.countColumn] = study.Indicator(time < m.At)
		}
	}
}

// timeLived samples the time of the failure, or the limit if that comes first.
func timeLived(simulator *memory.Simulator) sampler {
	return func(stream *sim.Stream, limit float64, budget int64) (float64, int64) {
		time, _, events := simulator.SkippingLife(stream, limit, budget)
		return time, events
	}
}

// take returns +Inf if the sample cannot be finished.
func (w *worker) take(s *sample, index uint64, observe sampler) float64 {
	if w.givenUp[s.column].Load() {
		return math.Inf(1)
	}
	w.stream.Open(w.key.Child(uint64(s.column)), index)
	value, events := observe(&w.stream, float64(s.Limit), s.Budget)
	if events > s.Budget {
		w.givenUp[s.column].Store(true)
		return math.Inf(1)
	}
	return value
}
