package task

import (
	"fmt"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// policyColumns hold one policy's means over the tasks of a replication.
type policyColumns struct {
	first, end             int // all of them
	time, reconfigurations int
	parts                  []partColumn // those that can vary
	observed               []observedColumn
	gauges                 []gauge
	// These are the time's own column, unless they can differ from it.
	excess  int // the time beyond the work, where that is random or weighted
	oneTask int // the time of a task drawn at random, as quantiles need independent values
	score   int // the objective, unless that is a quantile
	// sections are the first of the columns that split oneTask, under a quantile objective.
	sections int
	// unweighted are the columns that only a plain replication fills.
	unweighted  []int
	rareChances []*rareChance
	regret      int // if it has an oracle
	records     recordColumns
}

type partColumn struct {
	part   modules.Part
	column int
}

// partColumn returns that of a part of the time, if that can vary.
func (c *policyColumns) partColumn(part modules.Part) (column int, varies bool) {
	for _, p := range c.parts {
		if p.part == part {
			return p.column, true
		}
	}
	return 0, false
}

// hasOnlyTimes reports that there are no columns but the time, its parts and the reconfigurations.
func (c *policyColumns) hasOnlyTimes() bool { return c.end-c.first == 2+len(c.parts) }

type columns struct {
	study.Columns
	// pairs[i][j], for j < i, is policy i less policy j in the objective.
	pairs [][]int
	// againstFirst is each policy but the first, less the first, in completion time.
	againstFirst []int
	// recordStuck is unfinished if a task on a resampled record was.
	recordStuck int
}

// Columns implements [study.Experiment].
func (e *experiment) Columns() study.Columns { return e.columns.Columns }

// addColumn returns a new column of one policy.
func (e *experiment) addColumn(c *contender, name string) int {
	column := e.columns.Add(c.columnName(name))
	isMeasure := measures.Named(name).Study != ""
	if isMeasure && !c.isOracle {
		e.columns.Show(c.Name, name, column, 1)
	}
	return column
}

func (c *contender) columnName(name string) string {
	if c.isOracle {
		return fmt.Sprintf("oracle %q: %s", c.Name, name)
	}
	return fmt.Sprintf("%q: %s", c.Name, name)
}

func (e *experiment) layOut() {
	e.columns = columns{}
	for _, c := range e.all() {
		c.policyColumns = policyColumns{first: len(e.columns.Names)}
		e.layOutTimes(c)
		e.showFixedParts(c)
		e.layOutObservations(c)
		e.layOutQuantiles(c)
		e.layOutObjective(c)
		e.layOutGauges(c)
		c.end = len(e.columns.Names)
	}
	for i := range e.contenders {
		e.layOutDifferences(i)
	}
	if e.resamples() {
		e.layOutRecords()
	}
}

// variableParts are in the order of their columns.
var variableParts = []modules.Part{
	modules.UsefulWork, modules.Retrying, modules.LostWork, modules.Reconfiguring, modules.Checkpointing,
	modules.Restoring, modules.Voting, modules.Waiting, modules.Verifying, modules.Slowdown,
}

func (e *experiment) layOutTimes(c *contender) {
	c.time = e.addColumn(c, measures.CompletionTime.Name)
	c.reconfigurations = e.addColumn(c, measures.Reconfigurations.Name)
	for _, part := range variableParts {
		if e.partVaries(part, c.Policy) {
			c.parts = append(c.parts, partColumn{part, e.addColumn(c, part.String())})
		}
	}
	if work, random := c.partColumn(modules.UsefulWork); random {
		c.unweighted = append(c.unweighted, work)
	}
	c.excess = c.time
	if !e.fixedWork() || e.weighted() {
		c.excess = e.addColumn(c, "excess")
	}
}

// partVaries reports that a part needs a column: it is neither 0 nor given by the work or the reconfigurations.
// A part of which nothing is known here gets one.
func (q *Study) partVaries(part modules.Part, policy modules.Policy) bool {
	plan := modules.PlanOf(policy)
	if !q.machine.HasPart(part, plan) {
		return false
	}
	switch part {
	case modules.UsefulWork:
		return !q.fixedWork()
	case modules.Reconfiguring:
		return q.hasOwnReconfigure() || plan.MinCopies > 0
	case modules.Checkpointing:
		return plan.Interval > 0 || plan.Rollback && plan.Votes > 1 || modules.Replans(policy)
	case modules.Restoring:
		return plan.LongestRestore(q.machine) > 0
	case modules.Waiting:
		return q.hasSpares()
	case modules.Verifying:
		return plan.Verifies
	case modules.Slowdown:
		return plan.MinCopies > 0
	}
	return true
}

func (e *experiment) layOutQuantiles(c *contender) {
	c.oneTask = c.time
	if e.tasks() > 1 || e.weighted() {
		c.oneTask = e.addColumn(c, "one task")
		c.unweighted = append(c.unweighted, c.oneTask)
	}
	e.columns.Rank(c.oneTask, e.leastTime(c.Policy))
}

func (e *experiment) layOutObjective(c *contender) {
	c.score = c.time
	switch {
	case e.objective.Priced:
		c.score = e.addColumn(c, measures.PricedTime.Name)
	case e.objective.Deadline:
		c.score = c.columnOf(measures.DeadlineMiss)
	case e.objective.Level > 0:
		c.sections = e.columns.AddNumbered(c.columnName("section"), decide.Sections)
		for i := range decide.Sections {
			e.columns.Rank(c.sections+i, e.leastTime(c.Policy))
		}
	}
}

func (e *experiment) layOutDifferences(i int) {
	c := e.contenders[i]
	less := func(other *contender) string { return fmt.Sprintf("less %q", other.Name) }
	pairs := make([]int, i)
	for j := range pairs {
		pairs[j] = e.addColumn(c, less(e.contenders[j]))
	}
	var againstFirst int
	switch {
	case i == 0:
	case c.score == c.time:
		againstFirst = pairs[0]
	default:
		againstFirst = e.addColumn(c, "time "+less(e.contenders[0]))
	}
	e.columns.pairs = append(e.columns.pairs, pairs)
	e.columns.againstFirst = append(e.columns.againstFirst, againstFirst)
}
