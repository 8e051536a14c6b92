package retry

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/clearing"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/floats"
)

// A row holds, for each time, whether the retry has succeeded and how long it has lasted; then the time to clear.
func successColumn(i int) int          { return 2 * i }
func timeColumn(i int) int             { return 2*i + 1 }
func (e *experiment) clearColumn() int { return 2 * len(e.at) }

// Plan implements [study.Experiment]. There is only one way to sample.
func (e *experiment) Plan() (study.Sampling, error) { return study.Sampling("{}"), nil }

// Follow implements [study.Experiment].
func (e *experiment) Follow(study.Sampling) error { return nil }

// Columns implements [study.Experiment].
func (e *experiment) Columns() (columns study.Columns) {
	for _, at := range e.at {
		columns.AddShown(fmt.Sprint(measures.RetrySuccess.Name, " at ", at))
		columns.AddShown(fmt.Sprint(measures.RetryTime.Name, " at ", at))
	}
	columns.AddShown(measures.ClearTime.Name)
	return columns
}

// givenUp is shared by all workers. One replication that runs out of events settles the matter, so the others need not try.
type givenUp struct {
	clearing atomic.Bool // following a retry to its end
	reaching atomic.Bool // following it to the last time reported
}

func (e *experiment) newSimulator(key sim.Key) (*clearing.Simulator, error) {
	simulator, err := clearing.NewSimulator(e.machine, key)
	if err == nil && e.rates != nil {
		err = simulator.WeighFirstFault(e.rates)
	}
	return simulator, err
}

func (e *experiment) Model(key sim.Key) batch.Model {
	shared := &givenUp{}
	return batch.Model{Layout: e.Columns().Layout, NewReplicator: func() batch.Replicator {
		simulator, err := e.newSimulator(key)
		if err != nil {
			return func(uint64, []float64) error { return err }
		}
		return func(index uint64, row []float64) error {
			e.replicate(simulator, shared, index, row)
			return nil
		}
	}}
}

func (e *experiment) replicate(simulator *clearing.Simulator, shared *givenUp, index uint64, row []float64) {
	var time float64
	err := modules.ErrUnfinished
	if !e.permanent && !shared.clearing.Load() {
		simulator.MaxEvents = e.maxEvents
		time, err = simulator.ClearTime(index, math.Inf(1))
	}
	row[e.clearColumn()] = time
	if err != nil {
		row[e.clearColumn()] = math.Inf(1)
		if !shared.clearing.Load() { // a store each time would make the workers contend
			shared.clearing.Store(true)
		}
		if !shared.reaching.Load() {
			simulator.MaxEvents = max(e.maxEvents, modules.DefaultMaxEvents)
			time, err = simulator.ClearTime(index, e.lastAt())
		}
	}
	for i, at := range e.at {
		row[successColumn(i)] = study.Indicator(time <= at)
		row[timeColumn(i)] = min(time, at)
	}
	if err != nil {
		shared.reaching.Store(true)
		floats.AddConst(math.Inf(1), row)
	}
}

func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) {
	if len(e.at) > 0 && t.Unfinished(successColumn(0)) {
		row := s.Row("", measures.RetrySuccess, e.lastAt())
		row.NoEstimate("a retry took too many events to get this far; report earlier times, or raise run.max_events")
		row.Unfinished = true
		return
	}
	for i, at := range e.at {
		s.Row("", measures.RetrySuccess, at).SetProportion(t.Proportion(successColumn(i))).AsHeadline()
	}
	for i, at := range e.at {
		s.Row("", measures.RetryTime, at).SetMean(t.Mean(timeColumn(i)), 0).AtMost(at)
	}
	switch {
	case e.permanent:
	case t.Unfinished(e.clearColumn()):
		s.Row("", measures.ClearTime).NoEstimate("a retry had not ended after %d events (run.max_events)", e.maxEvents)
	default:
		s.Row("", measures.ClearTime).SetMean(t.Mean(e.clearColumn()), 0).AsHeadline()
	}
}

func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	simulator, err := e.newSimulator(key)
	if err != nil {
		return err
	}
	record := log("")
	simulator.Trace(record)
	simulator.MaxEvents = study.TraceBudget
	time, err := simulator.ClearTime(replication, math.Inf(1))
	if err == nil && !math.IsInf(time, 1) {
		record(modules.Event{Time: time, Kind: modules.EventFinish, Detail: "no fault is active"})
	}
	return study.UnlessUnfinished(err)
}
