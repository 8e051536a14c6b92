package lifetime

import (
	"math"
	"sync/atomic"

	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// The purposes of random streams. The two sides of a ratio have one each, and so are independent.
const (
	forLife = iota
	forCycle
	forExcursion
	forMission
	forWatch
	purposes
)

// A worker fills rows as its plan says.
type worker struct {
	_ sim.Pad
	*plan
	states int
	run    plainRun
	keys   [purposes]sim.Key
	stream sim.Stream
	plant  *repairable.Plant // for a watch

	excursions *repairable.Excursions // nil unless the system can be biased so
	// givenUp, shared by all workers, marks the columns that some replication could not finish.
	givenUp []atomic.Bool

	// The replication in hand.
	index uint64
	row   []float64
	_     sim.Pad
}

func (e *experiment) Model(key sim.Key) batch.Model {
	plan := e.plan()
	givenUp := make([]atomic.Bool, plan.columns.Columns)
	return batch.Model{Layout: plan.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{plan: plan, states: e.states, run: e.newPlainRun(), excursions: e.newExcursions(), givenUp: givenUp}
		if plan.watch != nil {
			w.plant = repairable.NewPlant(*e.redundancy)
		}
		for purpose := range w.keys {
			w.keys[purpose] = key.Child(uint64(purpose))
		}
		return w.replicate
	}}
}

// sample fills a column, unless it has been given up.
func (w *worker) sample(column, purpose int, draw func(*sim.Stream) float64) {
	if w.givenUp[column].Load() {
		w.row[column] = math.Inf(1)
		return
	}
	w.stream.Open(w.keys[purpose], w.index)
	w.row[column] = draw(&w.stream)
	if math.IsInf(w.row[column], 1) {
		w.givenUp[column].Store(true)
	}
}

func (w *worker) replicate(index uint64, row []float64) error {
	w.index, w.row = index, row
	for i := range row {
		row[i] = math.NaN()
	}
	failedAt := math.NaN()
	if w.lives.due(index) {
		failedAt = w.live()
	}
	if w.renewal != none {
		w.sample(w.renewal, forCycle, w.cycles.Life)
		w.sample(w.renewal+1, forExcursion, w.cycles.Failure)
	}
	if w.forcedRenewal != none {
		w.forceCycles()
	}
	if w.outage != none {
		w.sampleOutage(w.outage, w.cycles)
	}
	if w.watch != nil {
		w.watchLongRun()
	}
	for i := range w.missions {
		w.mission(&w.missions[i], failedAt)
	}
	return nil
}

// sampleOutage fills three columns: a cycle's length, its time down, and its failures.
func (w *worker) sampleOutage(first int, cycles *repairable.Cycles) {
	w.sample(first, forCycle, cycles.Length)
	w.sample(first+1, forExcursion, func(stream *sim.Stream) float64 {
		down, failures := cycles.Outage(stream)
		w.row[first+2] = failures
		return down
	})
}

func (w *worker) mission(m *missionPlan, failedAt float64) {
	switch {
	case m.fromLife && math.IsNaN(failedAt):
		w.row[m.column] = math.Inf(1)
	case m.fromLife:
		w.row[m.column] = study.Indicator(failedAt <= m.at)
	case m.forced && m.due(w.index):
		w.forceMission(m)
	case m.biased != nil && (m.every == 0 || m.due(w.index)):
		w.sample(m.column, forMission, func(stream *sim.Stream) float64 { return m.biased.Failure(stream, m.budget) })
	case m.due(w.index):
		w.sample(m.column, forMission, func(stream *sim.Stream) float64 {
			life := w.run(stream, m.at, m.budget, nil)
			if life.Events > m.budget {
				return math.Inf(1)
			}
			return study.Indicator(life.Failed)
		})
	}
}

// live runs one plain life, and returns when it failed: +Inf if it did not, and NaN if that is unknown.
func (w *worker) live() (failedAt float64) {
	limit := math.Inf(1)
	if w.cut != none {
		limit = w.horizon
	}
	var timeIn []float64
	if w.timeIn != none {
		timeIn = w.row[w.timeIn:][:w.states]
		clear(timeIn)
	}
	failedAt = math.NaN()
	first := max(w.powers, w.everFails, w.cut) // the plan has one of them
	w.sample(first, forLife, func(stream *sim.Stream) float64 {
		life := w.run(stream, limit, w.lives.budget, timeIn)
		if life.Events > w.lives.budget {
			return math.Inf(1)
		}
		failedAt = math.Inf(1)
		if life.Failed {
			failedAt = life.Time
		}
		switch {
		case w.everFails != none:
			return study.Indicator(life.Failed)
		case w.cut != none:
			w.row[w.cut+1] = study.Indicator(life.Failed)
			return life.Time
		}
		x := life.Time / w.scale
		power := x
		for n := 1; n < maxPower; n++ {
			power *= x
			w.row[w.powers+n] = power
		}
		return x
	})
	return failedAt
}
