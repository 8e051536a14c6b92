package task

import (
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// The order of the columns is part of what a run directory stores: see [study.Edition].

const none = study.None

// policyColumns hold one policy's means over the tasks of a replication.
type policyColumns struct {
	first, end             int // all of them
	time, reconfigurations int
	parts                  [modules.NumParts]int
	excess                 int // time beyond the work, where that is random or weighted
	misses, corrupt        int
	oneTask                int // the time of a task drawn at random, as quantiles need independent values
	score                  int // the objective, unless that is a quantile
	sections               int // the first of those that split oneTask, for a quantile objective
	failed, failureTime    int // TMR, in the first task
	failureSum             int // of those two, where they are weighted
	regret                 int
	faults, wrong          int // until a policy is confident
	exposure               int // in tasks' lengths
	// own has a column for each of the policy's measures. One that is per instruction is followed by its sum with the exposure.
	own     []int
	records recordColumns
}

// hasOnlyUsualColumns reports that there are none but the time, the reconfigurations and so many parts.
func (c *policyColumns) hasOnlyUsualColumns(parts int) bool { return c.end-c.first == 2+parts }

type columns struct {
	study.Columns
	// pairs[i][j], for j < i, is policy i less policy j in the objective.
	pairs [][]int
	// againstFirst is each policy less the first in completion time.
	againstFirst []int
	// recordStuck is unfinished if a task on a resampled record was.
	recordStuck int
}

func (e *experiment) layOut() {
	for _, c := range e.all() {
		c.first = e.columns.Columns.Columns
		e.layOutTimes(c)
		e.layOutObjective(c)
		e.layOutSpecial(c)
		c.end = e.columns.Columns.Columns
	}
	for i, c := range e.contenders {
		e.layOutDifferences(i, c)
	}
	if e.resamples() {
		e.columns.recordStuck = e.columns.Add(1)
		for _, c := range e.contenders {
			e.layOutRecords(c)
		}
	}
}

func (e *experiment) layOutTimes(c *contender) {
	cols, simplex := &e.columns, !e.machine.Redundant()
	plan := modules.PlanOf(c.policy)
	c.time = cols.Add(1)
	c.reconfigurations = cols.Add(1)
	c.parts[modules.UsefulWork] = cols.AddIf(!e.fixedWork())
	c.parts[modules.Retrying] = cols.Add(1)
	c.parts[modules.LostWork] = cols.Add(1)
	c.parts[modules.Reconfiguring] = cols.AddIf(e.hasOwnReconfigure())
	c.parts[modules.Checkpointing] = cols.AddIf(simplex && plan.Interval > 0)
	c.parts[modules.Restoring] = cols.AddIf(simplex && e.longestRestore(plan) > 0)
	c.parts[modules.Voting] = cols.AddIf(!simplex)
	c.parts[modules.Waiting] = cols.AddIf(e.hasSpares())
	c.parts[modules.Verifying] = cols.AddIf(plan.Verifies)
	c.excess = cols.AddIf(!e.fixedWork() || e.weighted())
	c.misses = cols.AddIf(e.machine.Workload.Deadline > 0)
	c.corrupt = cols.AddIf(e.hasLatentErrors())
	c.oneTask = c.time
	if e.tasks() > 1 || e.weighted() {
		c.oneTask = cols.Add(1)
	}
	cols.Rank(c.oneTask, e.leastTime(c.policy))
}

func (e *experiment) layOutObjective(c *contender) {
	c.score = c.time
	c.sections = none
	switch {
	case e.objective.Priced:
		c.score = e.columns.Add(1)
	case e.objective.Deadline:
		c.score = c.misses
	case e.objective.Level > 0:
		c.sections = e.columns.Add(decide.Sections)
		for i := range decide.Sections {
			e.columns.Rank(c.sections+i, e.leastTime(c.policy))
		}
	}
}

func (e *experiment) layOutSpecial(c *contender) {
	cols := &e.columns
	c.failed = cols.AddIf(e.machine.Redundant())
	c.failureTime = cols.AddIf(e.machine.Redundant())
	c.failureSum = cols.AddIf(e.machine.Redundant() && e.weighted())
	c.regret = cols.AddIf(c.oracle != nil)
	_, concludes := c.policy.(policies.Concluder)
	c.faults = cols.AddIf(concludes)
	c.wrong = cols.AddIf(concludes)
	c.exposure = none
	for _, measure := range c.measures {
		if measure.PerInstruction && c.exposure == none {
			c.exposure = cols.Add(1)
		}
		c.own = append(c.own, cols.Add(1))
		cols.AddIf(measure.PerInstruction)
	}
}

func (e *experiment) layOutDifferences(i int, c *contender) {
	cols := &e.columns
	pairs := make([]int, i)
	for j := range pairs {
		pairs[j] = cols.Add(1)
	}
	againstFirst := cols.AddIf(i > 0 && c.score != c.time)
	if i > 0 && againstFirst == none {
		againstFirst = pairs[0]
	}
	cols.pairs = append(cols.pairs, pairs)
	cols.againstFirst = append(cols.againstFirst, againstFirst)
}
