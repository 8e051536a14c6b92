package task

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

const (
	// A policy may need more tasks than the workload has before it is confident.
	// The first replications run on until it is, unseen by other measures.
	confidenceReplications, confidenceTasks = 4000, 200_000
	// deadlineSlack keeps rounding alone from making a task late.
	deadlineSlack = 1 + 1e-12
)

// givenUp is shared by all workers. One replication that gives up settles the
// matter whichever it is, so the others need not try.
type givenUp struct{ finishing, concluding atomic.Bool }

// A player is one worker's simulator of one contender.
type player struct {
	contender
	simulator *modules.Simulator
	givenUp   *givenUp
	truth     int
	filled    []partColumn
	// usual says that a replication is one task, and fills only the columns that every policy has.
	usual bool

	// For weighted replications: the columns that only the plain one fills, which of the two is in hand, and what it met.
	plainColumns         [4]int
	biased, metRareFault bool
}

type partColumn struct {
	part   modules.Part
	column int
}

// A worker fills rows.
type worker struct {
	_ sim.Pad
	*experiment
	players   []player
	resampler *resampler // nil unless a log is resampled
	weigher   *weigher   // nil unless replications are weighted
	key       sim.Key
	stream    sim.Stream
	_         sim.Pad
}

func (e *experiment) Model(key sim.Key) batch.Model {
	shared := make([]givenUp, len(e.all()))
	var recordStuck atomic.Bool
	bias := sync.OnceValue(e.bias)
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{experiment: e, key: key.Child(math.MaxUint64)}
		for i, c := range e.all() {
			p, err := e.newPlayer(e.machine, c, key, &shared[i])
			if err != nil {
				return func(uint64, []float64) error { return fmt.Errorf("%s: %w", c.name, err) }
			}
			if e.weighted() {
				p.simulator.SetBias(bias(), w.key.Child(1))
			}
			w.players = append(w.players, p)
		}
		if e.weighted() {
			w.weigher = &weigher{experiment: e, faultFree: e.faultFreeRow(), biased: make([]float64, e.columns.Layout.Columns)}
		}
		if e.resamples() {
			w.resampler = &resampler{experiment: e, key: w.key.Child(0), stuck: &recordStuck, scratch: make([]float64, e.columns.Layout.Columns)}
		}
		return w.replicate
	}}
}

func (e *experiment) newPlayer(m modules.Machine, c *contender, key sim.Key, shared *givenUp) (player, error) {
	simulator, err := modules.NewSimulator(m, c.policy, key)
	if err != nil {
		return player{}, err
	}
	simulator.MaxEvents = e.run.MaxEvents
	p := player{contender: *c, simulator: simulator, givenUp: shared}
	p.plainColumns = [...]int{c.oneTask, c.parts[modules.UsefulWork], c.faults, c.wrong}
	if concluder, ok := c.policy.(policies.Concluder); ok {
		p.truth = concluder.Truth(e.machine)
	}
	for part, column := range c.parts {
		if column != none {
			p.filled = append(p.filled, partColumn{modules.Part(part), column})
		}
	}
	p.usual = e.tasks() == 1 && c.hasOnlyUsualColumns(len(p.filled))
	return p, nil
}

func (w *worker) replicate(index uint64, row []float64) error {
	clear(row)
	watched := 0
	if w.tasks() > 1 {
		w.stream.Open(w.key, index)
		watched = w.stream.IntN(w.tasks())
	}
	for i := range w.players {
		p := &w.players[i]
		var err error
		switch {
		case p.givenUp.finishing.Load():
			err = modules.ErrUnfinished
		case p.usual:
			err = w.playUsual(p, index, row)
		case w.weigher != nil:
			err = w.weigher.play(p, index, watched, row)
		default:
			err = w.play(p, index, watched, row)
		}
		if err == nil {
			continue
		}
		if !errors.Is(err, modules.ErrUnfinished) {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		p.givenUp.finishing.Store(true)
		for column := p.first; column < p.end; column++ {
			row[column] = math.Inf(1)
		}
	}
	w.subtract(row)
	if w.weigher != nil {
		w.weigher.addWork(row)
	}
	if w.resampler != nil {
		return w.resampler.replicate(index, watched, row)
	}
	return nil
}

// subtract fills in the differences between the contenders.
func (e *experiment) subtract(row []float64) {
	for i := 1; i < len(e.contenders); i++ {
		c := e.contenders[i]
		for j, pair := range e.columns.pairs[i] {
			row[pair] = row[c.score] - row[e.contenders[j].score]
		}
		row[e.columns.againstFirst[i]] = row[c.time] - row[e.contenders[0].time]
	}
}

// play fills in one policy's columns.
func (e *experiment) play(p *player, index uint64, watched int, row []float64) error {
	if p.biased {
		p.simulator.ResetBiased(index)
	} else {
		p.simulator.Reset(index)
	}
	var watchedTime, firstFailure float64
	for n := range e.tasks() {
		task, err := p.simulator.RunTask()
		if err != nil {
			return err
		}
		e.observe(p, task, row)
		if n == watched {
			watchedTime = task.Time
		}
		if n == 0 {
			firstFailure = task.FirstFailure
		}
	}
	if e.tasks() > 1 {
		for column := p.first; column < p.end; column++ {
			row[column] /= float64(e.tasks())
		}
	}
	if p.oneTask != p.time {
		row[p.oneTask] = watchedTime
	}
	p.metRareFault = p.simulator.MetRareFault()
	e.derive(p, index, firstFailure, row)
	return nil
}

// playUsual is play without what most studies have no column for, which counts in a task with few faults.
func (e *experiment) playUsual(p *player, index uint64, row []float64) error {
	p.simulator.Reset(index)
	task, err := p.simulator.RunTask()
	if err == nil {
		p.observeUsual(task, row)
	}
	return err
}

func (p *player) observeUsual(task *modules.Task, row []float64) {
	row[p.time] += task.Time
	row[p.reconfigurations] += float64(task.Reconfigurations)
	for _, f := range p.filled {
		row[f.column] += task.Spent[f.part]
	}
}

// observe adds one task to the row.
func (e *experiment) observe(p *player, task *modules.Task, row []float64) {
	p.observeUsual(task, row)
	if p.misses != none {
		row[p.misses] += study.Indicator(task.Time > e.machine.Workload.Deadline*deadlineSlack)
	}
	if p.corrupt != none {
		row[p.corrupt] += study.Indicator(task.Corrupt)
	}
	if p.own != nil {
		p.observeOwn(task, row)
	}
}

func (p *player) observeOwn(task *modules.Task, row []float64) {
	exposure := task.Exposure / task.Work
	if p.exposure != none {
		row[p.exposure] += exposure
	}
	for i, column := range p.own {
		value := p.measures[i].Of(task)
		row[column] += value
		if p.measures[i].PerInstruction {
			row[column+1] += value + exposure
		}
	}
}

// derive fills in the columns that follow from the others, or from the replication as a whole.
func (e *experiment) derive(p *player, index uint64, firstFailure float64, row []float64) {
	if p.parts[modules.UsefulWork] != none {
		row[p.excess] = row[p.time] - row[p.parts[modules.UsefulWork]]
	}
	if e.objective.Priced {
		row[p.score] = row[p.time] + e.objective.Price*row[p.reconfigurations]
	}
	if p.sections != none {
		for i := range decide.Sections {
			row[p.sections+i] = math.NaN()
		}
		row[p.sections+int(index%decide.Sections)] = row[p.oneTask]
	}
	if p.failed != none {
		row[p.failed] = study.Indicator(firstFailure > 0)
		row[p.failureTime] = firstFailure
		if firstFailure == 0 {
			row[p.failureTime] = math.NaN()
		}
	}
	if p.regret != none {
		row[p.regret] = row[p.time] - row[p.oracle.time]
	}
	if p.faults != none && !p.biased {
		row[p.faults], row[p.wrong] = p.runUntilConfident(index)
	}
}

func (p *player) runUntilConfident(index uint64) (faults, wrong float64) {
	concluder, concludes := p.simulator.Policy().(policies.Concluder)
	if !concludes || index >= confidenceReplications {
		return math.NaN(), math.NaN()
	}
	for n := 0; !concluder.Conclusion().Reached; n++ {
		_, err := p.simulator.RunTask()
		if err != nil || n == confidenceTasks || p.givenUp.concluding.Load() {
			p.givenUp.concluding.Store(true)
			return math.Inf(1), math.Inf(1)
		}
	}
	conclusion := concluder.Conclusion()
	return float64(conclusion.Faults), study.Indicator(conclusion.Hypothesis != p.truth)
}
