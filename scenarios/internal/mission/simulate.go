package mission

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// A sampling is how a mission study fills its columns. The zero value plays each replication once, plainly.
type sampling struct{}

// Plan implements [study.Experiment].
func (e *experiment) Plan() (study.Sampling, error) { return json.Marshal(sampling{}) }

// Follow implements [study.Experiment].
func (e *experiment) Follow(plan study.Sampling) error {
	e.sampling = sampling{}
	err := json.Unmarshal(plan, &e.sampling)
	if err != nil {
		return err
	}
	e.layOut()
	return nil
}

type columns struct {
	study.Columns
	// pairs[i][j], for j < i, is policy i less policy j in the objective.
	pairs [][]int
}

// policyColumns hold one policy's failures, for each length of the mission.
type policyColumns struct{ lengths []lengthColumns }

type lengthColumns struct {
	tasks   float64 // that a mission of this length holds
	failed  int
	byCause [len(causes)]int
}

// objectiveColumn is that of the unreliability of the longest mission.
func (c *policyColumns) objectiveColumn() int { return c.lengths[len(c.lengths)-1].failed }

// Columns implements [study.Experiment].
func (e *experiment) Columns() study.Columns { return e.columns.Columns }

func (e *experiment) layOut() {
	e.columns = columns{}
	for i, c := range e.contenders {
		c.policyColumns = policyColumns{}
		for _, at := range e.at {
			add := func(m measures.Measure) int { return e.columns.Add(fmt.Sprintf("%q: %s at %g", c.Name, m.Name, at)) }
			length := lengthColumns{tasks: e.tasks(at), failed: add(measures.Unreliability)}
			for k, cause := range causes {
				length.byCause[k] = add(cause.measure)
			}
			c.lengths = append(c.lengths, length)
		}
		pairs := make([]int, i)
		for j := range pairs {
			pairs[j] = e.columns.Add(fmt.Sprintf("%q: less %q", c.Name, e.contenders[j].Name))
		}
		e.columns.pairs = append(e.columns.pairs, pairs)
	}
}

// Model implements [study.Experiment].
func (e *experiment) Model(key sim.Key) batch.Model {
	// One replication that gives up settles the matter for a policy, so the other workers need not try.
	givenUp := make([]atomic.Bool, len(e.contenders))
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{experiment: e, givenUp: givenUp}
		for _, c := range e.contenders {
			simulator, err := modules.NewSimulator(e.machine, c.Policy, key)
			if err != nil {
				return func(uint64, []float64) error { return fmt.Errorf("%s: %w", c.Name, err) }
			}
			simulator.MaxEvents = e.run.MaxEvents
			w.simulators = append(w.simulators, simulator)
		}
		return w.replicate
	}}
}

// A worker fills rows.
type worker struct {
	*experiment
	simulators []*modules.Simulator // of each contender
	givenUp    []atomic.Bool
}

func (w *worker) replicate(index uint64, row []float64) error {
	clear(row)
	for i, c := range w.contenders {
		mission, err := w.fly(i, index)
		switch {
		case errors.Is(err, modules.ErrUnfinished):
			w.givenUp[i].Store(true)
			row[c.objectiveColumn()] = math.Inf(1)
		case err != nil:
			return fmt.Errorf("%s: %w", c.Name, err)
		default:
			c.observe(mission, 1, row)
		}
		for j, pair := range w.columns.pairs[i] {
			row[pair] = row[c.objectiveColumn()] - row[w.contenders[j].objectiveColumn()]
		}
	}
	return nil
}

func (w *worker) fly(contender int, replication uint64) (modules.Mission, error) {
	if w.givenUp[contender].Load() {
		return modules.Mission{}, modules.ErrUnfinished
	}
	w.simulators[contender].Reset(replication)
	return w.simulators[contender].RunMission(w.tasks(w.length()))
}

// observe adds a mission's failure, with some weight, to each length that holds the task which failed.
func (c *policyColumns) observe(mission modules.Mission, weight float64, row []float64) {
	if mission.Cause == modules.NoFailure {
		return
	}
	k := slices.IndexFunc(causes[:], func(c cause) bool { return c.Cause == mission.Cause })
	for _, length := range c.lengths {
		if mission.Passed < length.tasks {
			row[length.failed] += weight
			row[length.byCause[k]] += weight
		}
	}
}
