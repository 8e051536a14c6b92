package scenarios

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// A column is a place in a replication's row. Only what can vary gets one.
type column int

const none column = -1

// policyColumns hold one policy's means over the tasks of a replication.
type policyColumns struct {
	first, end             column // all of them
	time, reconfigurations column
	parts                  [modules.NumParts]column
	excess                 column // time beyond the work, where that is random
	oneTask                column // the time of a task drawn at random, as quantiles need independent values
	misses, corrupt        column
	objective              column
	sections               column // the first of those that split oneTask, for a quantile objective
	failed, failureTime    column // TMR, in the first task
	regret                 column
	faults, wrong          column // until a Bayes policy is confident
	exposure               column // Koren: then each event's count, and that plus the exposure
}

type taskColumns struct {
	layout stats.Layout
	// pairs[i][j], for j < i, is policy i less policy j in the objective.
	pairs [][]column
	// againstFirst is each policy less the first in completion time.
	againstFirst []column
}

const (
	sections = 20
	// A Bayes policy may need more tasks than the workload has before it is
	// confident. The first replications run on until it is, unseen by other measures.
	confidenceReplications, confidenceTasks = 4000, 200_000
	korenEvents                             = 2 * int(modules.NumRecoveries)
)

func addColumns(layout *stats.Layout, count int, needed bool) column {
	if !needed {
		return none
	}
	layout.Columns += count
	return column(layout.Columns - count)
}

func (e *taskExperiment) all() []*contender {
	if e.oracle != nil {
		return append([]*contender{e.oracle}, e.contenders...)
	}
	return e.contenders
}

func (e *taskExperiment) layOut() {
	layout, m := &e.columns.layout, &e.machine
	add := func(needed bool) column { return addColumns(layout, 1, needed) }
	for _, c := range e.all() {
		plan := modules.PlanOf(c.policy)
		c.first = column(layout.Columns)
		c.time, c.reconfigurations = add(true), add(true)
		c.parts = [...]column{
			modules.UsefulWork: add(!e.fixedWork()), modules.Retrying: add(true), modules.LostWork: add(true), modules.Reconfiguring: none,
			modules.Checkpointing: add(!m.Redundant() && plan.Interval > 0), modules.Restoring: add(!m.Redundant() && m.Costs.Restore > 0),
			modules.Voting: add(m.Redundant()),
		}
		c.excess, c.misses = add(!e.fixedWork()), add(m.Workload.Deadline > 0)
		c.corrupt = add(slices.ContainsFunc(m.Modules, func(m modules.Module) bool { return m.Latent > 0 }))
		if c.oneTask = add(e.tasks() > 1); c.oneTask == none {
			c.oneTask = c.time
		}
		if c.objective = add(e.objective.priced); e.objective.deadline {
			c.objective = c.misses
		} else if c.objective == none {
			c.objective = c.time
		}
		c.sections = addColumns(layout, sections, e.objective.level > 0)
		layout.Ranked = append(layout.Ranked, stats.Ranked{Column: int(c.oneTask), Floor: e.leastTime(plan)})
		for i := 0; i < sections && c.sections != none; i++ {
			layout.Ranked = append(layout.Ranked, stats.Ranked{Column: int(c.sections) + i, Floor: e.leastTime(plan)})
		}
		_, bayes := c.policy.(*policies.LeeShinBayes)
		_, koren := c.policy.(policies.Koren)
		c.failed, c.failureTime, c.regret, c.faults, c.wrong = add(m.Redundant()), add(m.Redundant()), add(c.learns()), add(bayes), add(bayes)
		c.exposure = addColumns(layout, 1+2*korenEvents, koren && m.Workload.Instructions > 0)
		c.end = column(layout.Columns)
	}
	for i, c := range e.contenders {
		pairs := make([]column, i)
		for j := range pairs {
			pairs[j] = add(true)
		}
		first := add(i > 0 && c.objective != c.time)
		if i > 0 && first == none {
			first = pairs[0]
		}
		e.columns.pairs, e.columns.againstFirst = append(e.columns.pairs, pairs), append(e.columns.againstFirst, first)
	}
}

// A player is one worker's simulator of one contender.
type player struct {
	contender
	simulator *modules.Simulator
	// These are shared by all workers. One replication that gives up settles the
	// matter whichever it is, so the others need not try.
	stuck, neverConfident *atomic.Bool
	truth                 int
	filled                []partColumn
}

type partColumn struct {
	part   modules.Part
	column column
}

func (e *taskExperiment) model(key sim.Key) batch.Model {
	flags := make([]atomic.Bool, 2*len(e.all()))
	return batch.Model{Layout: e.columns.layout, NewReplicator: func() batch.Replicator {
		players := make([]player, len(e.all()))
		for i, c := range e.all() {
			simulator, err := modules.NewSimulator(e.machine, c.policy, key)
			if err != nil {
				return func(uint64, []float64) error { return fmt.Errorf("%s: %w", c.name, err) }
			}
			simulator.MaxEvents = e.run.maxEvents
			players[i] = player{contender: *c, simulator: simulator, stuck: &flags[2*i], neverConfident: &flags[2*i+1]}
			if bayes, ok := c.policy.(*policies.LeeShinBayes); ok {
				players[i].truth = bayes.Truth(e.machine)
			}
			for part, column := range c.parts {
				if column != none {
					players[i].filled = append(players[i].filled, partColumn{modules.Part(part), column})
				}
			}
		}
		return e.replicator(players, key.Child(math.MaxUint64))
	}}
}

func (e *taskExperiment) replicator(players []player, key sim.Key) batch.Replicator {
	stream := &sim.Unshared[sim.Stream](1)[0]
	contenders := players[len(players)-len(e.contenders):]
	return func(index uint64, row []float64) error {
		clear(row)
		watched := 0
		if e.tasks() > 1 {
			stream.Open(key, index)
			watched = stream.IntN(e.tasks())
		}
		for i := range players {
			p := &players[i]
			err := modules.ErrUnfinished
			if !p.stuck.Load() {
				err = e.play(p, index, watched, row)
			}
			if err == nil {
				continue
			} else if !errors.Is(err, modules.ErrUnfinished) {
				return fmt.Errorf("%s: %w", p.name, err)
			}
			p.stuck.Store(true)
			for c := p.first; c < p.end; c++ {
				row[c] = math.Inf(1)
			}
		}
		for i := 1; i < len(contenders); i++ {
			for j, pair := range e.columns.pairs[i] {
				row[pair] = row[contenders[i].objective] - row[contenders[j].objective]
			}
			row[e.columns.againstFirst[i]] = row[contenders[i].time] - row[contenders[0].time]
		}
		return nil
	}
}

func indicator(happened bool) float64 {
	one := 0 // as an integer, it compiles without a branch
	if happened {
		one = 1
	}
	return float64(one)
}

// play fills in one policy's columns.
func (e *taskExperiment) play(p *player, index uint64, watched int, row []float64) error {
	p.simulator.Reset(index)
	var watchedTime float64
	for n := range e.tasks() {
		task, err := p.simulator.RunTask()
		if err != nil {
			return err
		}
		row[p.time] += task.Time
		row[p.reconfigurations] += float64(task.Reconfigurations)
		for _, f := range p.filled {
			row[f.column] += task.Spent[f.part]
		}
		if n == watched {
			watchedTime = task.Time
		}
		if p.misses != none {
			row[p.misses] += indicator(task.Time > e.machine.Workload.Deadline*(1+1e-12)) // not by rounding alone
		}
		if p.corrupt != none {
			row[p.corrupt] += indicator(task.Corrupt)
		}
		if p.failed != none && n == 0 {
			row[p.failureTime] = task.FirstFailure
		}
		if p.exposure != none {
			e.countEvents(task, row[p.exposure:])
		}
	}
	firstFailure := 0.0
	if p.failed != none {
		firstFailure = row[p.failureTime]
	}
	if e.tasks() > 1 {
		for c := p.first; c < p.end; c++ {
			row[c] /= float64(e.tasks())
		}
		row[p.oneTask] = watchedTime
	}
	e.derive(p, index, firstFailure, row)
	return nil
}

// countEvents adds the exposure, in tasks' lengths, and the incidents by how they ended.
func (e *taskExperiment) countEvents(task *modules.Task, columns []float64) {
	exposure := task.Exposure / task.Work
	columns[0] += exposure
	for i := range korenEvents {
		count := task.Incidents[i%len(task.Incidents)]
		if i >= len(task.Incidents) {
			count = task.LatentIncidents[i%len(task.Incidents)]
		}
		columns[1+2*i] += float64(count)
		columns[2+2*i] += float64(count) + exposure
	}
}

// derive fills in the columns that follow from the others, or from the replication as a whole.
func (e *taskExperiment) derive(p *player, index uint64, firstFailure float64, row []float64) {
	if p.excess != none {
		row[p.excess] = row[p.time] - row[p.parts[modules.UsefulWork]]
	}
	if e.objective.priced {
		row[p.objective] = row[p.time] + e.objective.price*row[p.reconfigurations]
	}
	if p.sections != none {
		for i := range column(sections) {
			row[p.sections+i] = math.NaN()
		}
		row[p.sections+column(index%sections)] = row[p.oneTask]
	}
	if p.failed != none {
		if row[p.failed], row[p.failureTime] = 1, firstFailure; firstFailure == 0 {
			row[p.failed], row[p.failureTime] = 0, math.NaN()
		}
	}
	if p.regret != none {
		row[p.regret] = row[p.time] - row[e.oracle.time]
	}
	if p.faults != none {
		row[p.faults], row[p.wrong] = p.conclude(index)
	}
}

func (p *player) conclude(index uint64) (faults, wrong float64) {
	if index >= confidenceReplications {
		return math.NaN(), math.NaN()
	}
	bayes := p.simulator.Policy().(*policies.LeeShinBayes)
	for n := 0; !bayes.Conclusion().Reached; n++ {
		if _, err := p.simulator.RunTask(); err != nil || n == confidenceTasks || p.neverConfident.Load() {
			p.neverConfident.Store(true)
			return math.Inf(1), math.Inf(1)
		}
	}
	return float64(bayes.Conclusion().Faults), indicator(bayes.Conclusion().Hypothesis != p.truth)
}
