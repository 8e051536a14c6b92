package mission

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

type columns struct {
	study.Columns
	// pairs[i][j], for j < i, is policy i less policy j in the objective.
	pairs [][]int
}

// policyColumns hold one policy's failures, for each length of the mission.
type policyColumns struct {
	lengths []lengthColumns
	bands   []band
}

// A band is some lengths that are all read from the same missions, of the longest of them.
// If it is weighted, each is played twice, plainly and with a bias, and both count by their weights.
type band struct {
	lengths  []lengthColumns
	weighted bool
}

func (b *band) tasks() float64 { return b.lengths[len(b.lengths)-1].tasks }

type lengthColumns struct {
	tasks    float64 // that a mission of this length holds
	weighted bool
	// Where they are not weighted, these have only their Column, which counts failures.
	failed  weights.Chance
	byCause [len(causes)]weights.Chance
}

func (c *policyColumns) longest() *lengthColumns { return &c.lengths[len(c.lengths)-1] }

// objectiveColumn is that of the unreliability of the longest mission.
func (c *policyColumns) objectiveColumn() int { return c.longest().failed.Column }

// Columns implements [study.Experiment].
func (e *experiment) Columns() study.Columns { return e.columns.Columns }

func (e *experiment) layOut() {
	e.columns = columns{}
	for i, c := range e.contenders {
		e.layOutLengths(c, e.sampling.Bands[i])
		pairs := make([]int, i)
		for j := range pairs {
			pairs[j] = e.columns.Add(fmt.Sprintf("%q: less %q", c.Name, e.contenders[j].Name))
		}
		e.columns.pairs = append(e.columns.pairs, pairs)
	}
}

// layOutLengths takes the ends of the weighted bands.
func (e *experiment) layOutLengths(c *contender, ends []int) {
	c.policyColumns = policyColumns{lengths: make([]lengthColumns, len(e.at))}
	var weighted int
	for _, end := range ends {
		c.bands = append(c.bands, band{lengths: c.lengths[weighted:end], weighted: true})
		weighted = end
	}
	if weighted < len(e.at) {
		c.bands = append(c.bands, band{lengths: c.lengths[weighted:]})
	}
	for i, at := range e.at {
		length := &c.lengths[i]
		length.tasks = e.tasks(at)
		length.weighted = i < weighted
		add := func(m measures.Measure) weights.Chance {
			name := fmt.Sprintf("%s at %g", m.Name, at)
			chance := e.addChance(fmt.Sprintf("%q: %s", c.Name, name), length.weighted)
			e.columns.Show(c.Name, name, chance.Column, 1)
			return chance
		}
		length.failed = add(measures.Unreliability)
		for k, cause := range causes {
			length.byCause[k] = add(cause.measure)
		}
	}
}

func (e *experiment) addChance(name string, weighted bool) weights.Chance {
	const plays = 2 // each with a weight below 1
	// The bias does not aim a fault within its period, so one that must straddle a vote weighs some thirty times the rest.
	// In this many effective samples, it is met several times if it matters.
	const leastEffective = 400
	chance := weights.Chance{Column: e.columns.Add(name)}
	if weighted {
		chance.Plain = e.columns.Add(name + ", plain")
		chance.MostAdded = plays
		chance.LeastEffective = leastEffective
		e.columns.Rank(chance.Column, 0)
	}
	return chance
}

// Model implements [study.Experiment].
func (e *experiment) Model(key sim.Key) batch.Model {
	// One replication that gives up settles the matter for a policy, so the other workers need not try.
	givenUp := make([]atomic.Bool, len(e.contenders))
	return batch.Model{Layout: e.columns.Layout, NewReplicator: func() batch.Replicator {
		w := &worker{experiment: e, givenUp: givenUp, runners: make([][]runner, len(e.contenders))}
		for i, c := range e.contenders {
			for _, b := range c.bands {
				r, err := e.newRunner(c, b, key)
				if err != nil {
					return func(uint64, []float64) error { return fmt.Errorf("%s: %w", c.Name, err) }
				}
				w.runners[i] = append(w.runners[i], r)
			}
		}
		return w.replicate
	}}
}

// A worker fills rows.
type worker struct {
	*experiment
	runners [][]runner // of each contender
	givenUp []atomic.Bool
}

// A runner plays the missions of one band.
type runner struct {
	band
	simulator *modules.Simulator
	bias      *faults.Bias // nil for none
}

func (e *experiment) newRunner(c *contender, b band, key sim.Key) (_ runner, err error) {
	defer (&blame.Suspect{Name: c.Name}).Catch(&err)
	policy := c.Policy
	simulator, err := modules.NewSimulator(e.machine, policy, key)
	if err != nil {
		return runner{}, err
	}
	simulator.MaxEvents = e.run.MaxEvents
	simulator.CountsOverruns = b.weighted
	r := runner{band: b, simulator: simulator}
	if b.weighted {
		r.bias = e.machine.MissionBias(modules.PlanOf(policy), b.tasks())
	}
	if r.bias != nil {
		simulator.SetBias(r.bias, key.Child(math.MaxUint64))
	}
	return r, nil
}

func (w *worker) replicate(index uint64, row []float64) error {
	clear(row)
	for i, c := range w.contenders {
		err := w.playBands(i, index, row)
		switch {
		case errors.Is(err, modules.ErrUnfinished):
			w.givenUp[i].Store(true)
			row[c.objectiveColumn()] = math.Inf(1)
		case err != nil:
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		for j, pair := range w.columns.pairs[i] {
			row[pair] = row[c.objectiveColumn()] - row[w.contenders[j].objectiveColumn()]
		}
	}
	return nil
}

func (w *worker) playBands(contender int, replication uint64, row []float64) (failure error) {
	suspect := blame.Suspect{Name: w.contenders[contender].Name}
	defer suspect.Catch(&failure)
	if w.givenUp[contender].Load() {
		return modules.ErrUnfinished
	}
	for i := range w.runners[contender] {
		r := &w.runners[contender][i]
		suspect.Simulator = r.simulator
		r.simulator.Reset(replication)
		err := r.play(false, row)
		if err == nil && r.bias != nil {
			r.simulator.ResetBiased(replication)
			err = r.play(true, row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// play runs a mission, and adds its failure to each length that holds the task which failed.
func (r *runner) play(biased bool, row []float64) error {
	mission, err := r.simulator.RunMission(r.tasks())
	if err != nil || mission.Cause == modules.NoFailure && mission.Overrun == 0 {
		return err
	}
	weight := 1.0
	if r.bias != nil {
		weight = r.simulator.ChanceWeight(1)
	}
	for i := range r.lengths {
		length := &r.lengths[i]
		chances := mission.Chances(length.tasks)
		for k, cause := range causes {
			for _, chance := range [...]weights.Chance{length.failed, length.byCause[k]} {
				row[chance.Column] += weight * chances[cause.Cause]
				if r.weighted && !biased {
					row[chance.Plain] += chances[cause.Cause]
				}
			}
		}
	}
	return nil
}
