package task

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// givenUp is shared by all workers. One replication that gives up settles the
// matter whichever it is, so the others need not try.
type givenUp struct{ finishing, concluding atomic.Bool }

// A runner is one worker's simulator of one contender.
type runner struct {
	contender
	simulator         *modules.Simulator
	givenUp           *givenUp
	timesOnly         bool // a replication is one task, and fills only the columns that every policy has
	onResampledRecord bool
	// If it copiesQuiet, quietColumns are those of a plain replication without faults, once one has been run.
	copiesQuiet  bool
	quietColumns []float64

	// The replication in hand.
	index        uint64
	biased       bool
	firstFailure float64
	// These are its weights, where it is played twice. That for the chances is 0 if nothing befell it.
	meanWeight, chanceWeight float64
}

// A worker fills rows.
type worker struct {
	_ sim.Pad
	*experiment
	runners   []runner
	resampler *resampler // nil unless a log is resampled
	weigher   *weigher   // nil unless replications are weighted
	key       sim.Key
	stream    sim.Stream
	suspect   blame.Suspect
	_         sim.Pad
}

// Model implements [study.Experiment].
func (e *experiment) Model(key sim.Key) batch.Model {
	newWorker := e.workers(key)
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w, err := newWorker()
		if err != nil {
			return func(uint64, []float64) error { return err }
		}
		return w.replicate
	}}
}

// workers returns what makes the workers of one run.
func (e *experiment) workers(key sim.Key) func() (*worker, error) {
	shared := make([]givenUp, len(e.all()))
	var recordStuck atomic.Bool
	bias := e.bias()
	return func() (*worker, error) {
		w := &worker{experiment: e, key: key.Child(math.MaxUint64)}
		for i, c := range e.all() {
			r, err := e.newRunner(e.machine, c, key, &shared[i])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", c.Name, err)
			}
			if bias != nil {
				r.simulator.SetBias(bias, w.key.Child(1))
				r.copiesQuiet = e.copiesQuiet(c)
			}
			w.runners = append(w.runners, r)
		}
		if bias != nil {
			w.weigher = e.newWeigher()
		}
		if e.resamples() {
			w.resampler = &resampler{experiment: e, key: w.key.Child(0), stuck: &recordStuck, scratch: e.newRow()}
		}
		return w, nil
	}
}

func (e *experiment) newRow() []float64 { return make([]float64, len(e.columns.Names)) }

func (e *experiment) newRunner(m modules.Machine, c *contender, key sim.Key, shared *givenUp) (_ runner, err error) {
	defer (&blame.Suspect{Name: c.Name}).Catch(&err)
	simulator, err := modules.NewSimulator(m, c.Policy, key)
	if err != nil {
		return runner{}, err
	}
	simulator.MaxEvents = e.run.MaxEvents
	return runner{contender: *c, simulator: simulator, givenUp: shared, timesOnly: e.tasks() == 1 && c.hasOnlyTimes()}, nil
}

func (w *worker) replicate(index uint64, row []float64) (failure error) {
	defer w.suspect.Catch(&failure)
	clear(row)
	watched := 0
	if w.tasks() > 1 {
		w.stream.Open(w.key, index)
		watched = w.stream.IntN(w.tasks())
	}
	for i := range w.runners {
		r := &w.runners[i]
		w.suspect = blame.Suspect{Name: r.Name, Simulator: r.simulator}
		var err error
		switch {
		case r.givenUp.finishing.Load():
			err = modules.ErrUnfinished
		case r.timesOnly:
			err = r.runForTimes(index, row)
		case w.weigher != nil && w.playsTwice(r):
			err = w.weigher.runBoth(r, index, watched, row)
		default:
			err = w.runTasks(r, index, watched, row)
		}
		if err == nil {
			continue
		}
		if !errors.Is(err, modules.ErrUnfinished) {
			return fmt.Errorf("%s: %w", r.Name, err)
		}
		r.giveUp(row)
	}
	w.subtract(row)
	if w.weigher != nil && w.weighted() {
		w.weigher.addWork(row)
	}
	if w.resampler != nil {
		return w.resampler.replicate(index, watched, row)
	}
	return nil
}

func (r *runner) giveUp(row []float64) {
	r.givenUp.finishing.Store(true)
	for column := r.first; column < r.end; column++ {
		row[column] = math.Inf(1)
	}
}

// subtract fills in the differences between the policies.
func (e *experiment) subtract(row []float64) {
	for i, c := range e.contenders {
		if c.oracle != nil {
			row[c.regret] = row[c.time] - row[c.oracle.time]
		}
		if i == 0 {
			continue
		}
		for j, pair := range e.columns.pairs[i] {
			row[pair] = row[c.score] - row[e.contenders[j].score]
		}
		row[e.columns.againstFirst[i]] = row[c.time] - row[e.contenders[0].time]
	}
}

// runTasks fills in one policy's columns. The watched task is the one that counts for the quantiles.
func (e *experiment) runTasks(r *runner, index uint64, watched int, row []float64) error {
	r.index = index
	if r.biased {
		r.simulator.ResetBiased(index)
	} else {
		r.simulator.Reset(index)
	}
	var watchedTime float64
	for n := range e.tasks() {
		task, err := r.simulator.RunTask()
		if err != nil {
			return err
		}
		e.observe(&r.contender, task, row)
		if n == watched {
			watchedTime = task.Time
		}
		if n == 0 {
			r.firstFailure = task.FirstFailure
		}
	}
	if e.tasks() > 1 {
		for column := r.first; column < r.end; column++ {
			row[column] /= float64(e.tasks())
		}
	}
	row[r.oneTask] = watchedTime
	if e.playsTwice(r) {
		r.takeWeights(row, e.twinsOneIn())
	}
	e.derive(r, row)
	for _, g := range r.gauges {
		g.complete(r, row)
	}
	return nil
}

// runForTimes is runTasks without what most studies have no column for, which counts in a task with few faults.
func (r *runner) runForTimes(index uint64, row []float64) error {
	r.simulator.Reset(index)
	task, err := r.simulator.RunTask()
	if err == nil {
		r.observeTimes(task, row)
	}
	return err
}

// derive fills in the columns that follow from the times.
func (e *experiment) derive(r *runner, row []float64) {
	if work, random := r.partColumn(modules.UsefulWork); random {
		row[r.excess] = row[r.time] - row[work]
	}
	if e.objective.Priced {
		row[r.score] = row[r.time] + e.objective.Price*row[r.reconfigurations]
	}
	if e.objective.Level > 0 {
		for i := range decide.Sections {
			row[r.sections+i] = math.NaN()
		}
		row[r.sections+int(r.index%decide.Sections)] = row[r.oneTask]
	}
}
