package scenarios

import (
	"math"
	"sync/atomic"

	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// The purposes of a lifetime study's random streams. The two sides of a ratio have one each, and so are independent.
const (
	forLife = iota
	forCycle
	forExcursion
	forMission
)

// A lifetimeWorker fills rows as its plan says.
type lifetimeWorker struct {
	_ sim.Pad
	*lifetimePlan
	run    plainRun
	keys   [forMission + 1]sim.Key
	stream sim.Stream
	// givenUp, shared by all workers, marks the columns that some replication could not finish.
	givenUp []atomic.Bool
	_       sim.Pad
}

func (e *lifetimeExperiment) model(key sim.Key) batch.Model {
	plan := e.plan()
	givenUp := make([]atomic.Bool, plan.layout.Columns)
	return batch.Model{Layout: plan.layout, NewReplicator: func() batch.Replicator {
		w := &lifetimeWorker{lifetimePlan: plan, run: e.newPlainRun(), givenUp: givenUp}
		for purpose := range w.keys {
			w.keys[purpose] = key.Child(uint64(purpose))
		}
		return func(index uint64, row []float64) error {
			w.replicate(index, row, e.states)
			return nil
		}
	}}
}

// sample fills a column, unless it has been given up.
func (w *lifetimeWorker) sample(row []float64, c column, purpose int, index uint64, draw func() float64) {
	if row[c] = math.Inf(1); !w.givenUp[c].Load() {
		w.stream.Open(w.keys[purpose], index)
		if row[c] = draw(); math.IsInf(row[c], 1) {
			w.givenUp[c].Store(true)
		}
	}
}

func (w *lifetimeWorker) replicate(index uint64, row []float64, states int) {
	for i := range row {
		row[i] = math.NaN()
	}
	failedAt := math.NaN()
	if w.lives.due(index) {
		failedAt = w.live(index, row, states)
	}
	if w.renewal != none {
		w.sample(row, w.renewal, forCycle, index, func() float64 { return w.cycles.Life(&w.stream) })
		w.sample(row, w.renewal+1, forExcursion, index, func() float64 { return w.cycles.Failure(&w.stream) })
	}
	if w.outage != none {
		w.sample(row, w.outage, forCycle, index, func() float64 { return w.cycles.Length(&w.stream) })
		w.sample(row, w.outage+1, forExcursion, index, func() (down float64) {
			down, row[w.outage+2] = w.cycles.Outage(&w.stream)
			return down
		})
	}
	for i := range w.missions {
		switch m := &w.missions[i]; {
		case m.fromLife && math.IsNaN(failedAt):
			row[m.column] = math.Inf(1)
		case m.fromLife:
			row[m.column] = indicator(failedAt <= m.at)
		case m.biased != nil && (m.every == 0 || m.due(index)):
			w.sample(row, m.column, forMission, index, func() float64 { return m.biased.Failure(&w.stream, m.budget) })
		case m.due(index):
			w.sample(row, m.column, forMission, index, func() float64 {
				if life := w.run(&w.stream, m.at, m.budget, nil); life.Events <= m.budget {
					return indicator(life.Failed)
				}
				return math.Inf(1)
			})
		}
	}
}

// live runs one plain life, and returns when it failed: +Inf if it did not, and NaN if that is unknown.
func (w *lifetimeWorker) live(index uint64, row []float64, states int) (failedAt float64) {
	first, limit := max(w.powers, w.everFails, w.cut), math.Inf(1)
	if w.cut != none {
		limit = w.horizon
	}
	var timeIn []float64
	if w.timeIn != none {
		timeIn = row[w.timeIn:][:states]
		clear(timeIn)
	}
	failedAt = math.NaN()
	w.sample(row, first, forLife, index, func() float64 {
		life := w.run(&w.stream, limit, w.lives.budget, timeIn)
		if life.Events > w.lives.budget {
			return math.Inf(1)
		}
		if failedAt = life.Time; !life.Failed {
			failedAt = math.Inf(1)
		}
		switch {
		case w.everFails != none:
			return indicator(life.Failed)
		case w.cut != none:
			row[w.cut+1] = indicator(life.Failed)
			return life.Time
		}
		x := life.Time / w.scale
		for n, power := column(1), x*x; n < maxPower; n, power = n+1, power*x {
			row[w.powers+n] = power
		}
		return x
	})
	return failedAt
}
