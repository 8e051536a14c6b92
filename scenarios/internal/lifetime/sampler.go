package lifetime

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"sync/atomic"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// A sampler is one way to sample some measures. Its exported fields are its plan, which is saved with the work.
type sampler interface {
	layOut(*study.Columns)
	// replicator returns what fills the columns in the worker's row. Only this may simulate.
	replicator(*worker) func()
	estimate(*experiment, *sheet.Sheet, *stats.Tally)
}

// methods name the samplers in saved plans.
var methods = map[string]reflect.Type{
	"whole lives":        reflect.TypeFor[wholeLives](),
	"cut lives":          reflect.TypeFor[cutLives](),
	"endless lives":      reflect.TypeFor[endlessLives](),
	"mission from lives": reflect.TypeFor[missionFromLives](),
	"counted mission":    reflect.TypeFor[countedMission](),
	"life cycles":        reflect.TypeFor[lifeCycles](),
	"outage cycles":      reflect.TypeFor[outageCycles](),
	"guided mission":     reflect.TypeFor[guidedMission](),
	"watch":              reflect.TypeFor[watch](),
	"planted mission":    reflect.TypeFor[plantedMission](),
	"settled mission":    reflect.TypeFor[settledMission](),
	"settled lives":      reflect.TypeFor[settledLives](),
	"planted outages":    reflect.TypeFor[plantedOutages](),
}

type savedSampler struct {
	Method   string          `json:"method"`
	Settings json.RawMessage `json:"settings"`
}

func encode(samplers []sampler) (study.Sampling, error) {
	saved := make([]savedSampler, len(samplers))
	for i, one := range samplers {
		settings, err := json.Marshal(one)
		if err != nil {
			return nil, err
		}
		saved[i] = savedSampler{methodOf(one), settings}
	}
	return json.Marshal(saved)
}

func methodOf(one sampler) string {
	for method, kind := range methods {
		if kind == reflect.TypeOf(one).Elem() {
			return method
		}
	}
	return ""
}

// Follow implements [study.Experiment].
func (e *experiment) Follow(plan study.Sampling) error {
	var saved []savedSampler
	err := json.Unmarshal(plan, &saved)
	if err != nil {
		return err
	}
	e.samplers, e.columns = nil, study.Columns{}
	for _, one := range saved {
		kind, known := methods[one.Method]
		if !known {
			return fmt.Errorf("there is no way to sample called %q", one.Method)
		}
		next := reflect.New(kind).Interface().(sampler)
		err = json.Unmarshal(one.Settings, next)
		if err != nil {
			return err
		}
		next.layOut(&e.columns)
		e.samplers = append(e.samplers, next)
	}
	e.columns.KeepFromEmpty()
	return nil
}

// Columns implements [study.Experiment].
func (e *experiment) Columns() study.Columns { return e.columns }

// Estimate implements [study.Experiment].
func (e *experiment) Estimate(s *sheet.Sheet, t *stats.Tally) {
	for _, one := range e.samplers {
		one.estimate(e, s, t)
	}
	for _, row := range s.Rows {
		if row.Samples > 0 && row.Samples < s.Replications {
			row.Note("such runs are long, so only some replications make one; raise run.max_events for more")
		}
	}
}

func giveUp(row sheet.Row) {
	row.NoEstimate("it takes too many events to simulate; raise run.max_events")
}

// A Pace spends a limited number of events on costly runs, by making one in every few replications.
type Pace struct {
	Every  uint64 `json:"every"`  // 0 for never
	Budget int64  `json:"budget"` // events in one run
}

func (p Pace) due(replication uint64) bool { return p.Every > 0 && replication%p.Every == 0 }

// A purpose names a random stream. The two sides of a ratio have one each, and so are independent.
type purpose uint64

const (
	forLife purpose = iota
	forCycle
	forExcursion
	forMission
	forWatch
	forCheck
	purposes
)

// A worker fills rows.
type worker struct {
	_ sim.Pad
	*experiment
	plainRun plainRun
	keys     [purposes]sim.Key
	stream   sim.Stream
	// givenUp, shared by all workers, marks the columns that some replication could not finish.
	givenUp []atomic.Bool

	// The replication in hand.
	index uint64
	row   []float64
	// failedAt is when its whole life ended: +Inf if it did not, and NaN if that is unknown.
	failedAt float64
	_        sim.Pad
}

// Model implements [study.Experiment].
func (e *experiment) Model(key sim.Key) batch.Model {
	givenUp := make([]atomic.Bool, len(e.columns.Names))
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{experiment: e, plainRun: e.newPlainRun(), givenUp: givenUp}
		for i := range w.keys {
			w.keys[i] = key.Child(uint64(i))
		}
		var fillers []func()
		for _, one := range e.samplers {
			fillers = append(fillers, one.replicator(w))
		}
		return func(index uint64, row []float64) error {
			w.begin(index, row)
			for _, fill := range fillers {
				fill()
			}
			return nil
		}
	}}
}

func (w *worker) begin(index uint64, row []float64) {
	w.index, w.row = index, row
	w.failedAt = math.NaN()
	for i := range row {
		row[i] = math.NaN()
	}
}

// sample fills a column, unless it has been given up.
func (w *worker) sample(column int, of purpose, draw func(*sim.Stream) float64) {
	if w.givenUp[column].Load() {
		w.row[column] = math.Inf(1)
		return
	}
	w.stream.Open(w.keys[of], w.index)
	w.row[column] = draw(&w.stream)
	if math.IsInf(w.row[column], 1) {
		w.givenUp[column].Store(true)
	}
}

// paced returns a replicator that fills one column in the replications that are due.
func (w *worker) paced(pace Pace, column int, of purpose, draw func(*sim.Stream) float64) func() {
	return func() {
		if pace.due(w.index) {
			w.sample(column, of, draw)
		}
	}
}
