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

// A worker fills rows. Each column has random numbers of its own, so that estimates from two are independent.
type worker struct {
	_         sim.Pad
	samples   []*sample
	simulator *memory.Simulator
	key       sim.Key
	stream    sim.Stream
	// givenUp, shared by all workers, marks the columns that some replication could not finish.
	givenUp []atomic.Bool
	_       sim.Pad
}

func (e *experiment) Model(key sim.Key) batch.Model {
	samples := e.samples
	givenUp := make([]atomic.Bool, len(samples))
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{samples: samples, simulator: e.newSimulator(), key: key, givenUp: givenUp}
		return w.replicate
	}}
}

func (w *worker) replicate(index uint64, row []float64) error {
	for i := range row {
		row[i] = math.NaN()
	}
	for _, s := range w.samples {
		due := s.Every > 0 && index%s.Every == 0
		if due {
			row[s.column] = w.take(s, index)
		}
	}
	return nil
}

// take returns +Inf if the sample cannot be finished.
func (w *worker) take(s *sample, index uint64) float64 {
	if w.givenUp[s.column].Load() {
		return math.Inf(1)
	}
	w.stream.Open(w.key.Child(uint64(s.column)), index)
	value, events := w.observe(s)
	if events > s.Budget {
		w.givenUp[s.column].Store(true)
		return math.Inf(1)
	}
	return value
}

func (w *worker) observe(s *sample) (value float64, events int64) {
	if s.Observation == failureWeight {
		weight, events := w.simulator.WeightedFailure(&w.stream, float64(s.Limit), s.Budget)
		return weight / s.Scale, events
	}
	time, failed, events := w.simulator.Life(&w.stream, float64(s.Limit), s.Budget)
	if s.Observation == whetherFailed {
		return study.Indicator(failed), events
	}
	return time / s.Scale, events
}
