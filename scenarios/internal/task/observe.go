package task

import (
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/choose"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim/stats"
)

// An observation is a measure that each task gives by itself. Its column, its weights and its row all follow from this.
type observation struct {
	measure measures.Measure
	applies func(*Study) bool
	of      func(*Study, *modules.Task) float64
}

var observations = []observation{
	{
		measure: measures.DeadlineMiss,
		applies: func(q *Study) bool { return q.machine.Workload.Deadline > 0 && q.kept.Wants(measures.DeadlineMiss) },
		of:      func(q *Study, task *modules.Task) float64 { return study.Indicator(q.isLate(task.Time)) },
	},
	{
		measure: measures.SilentCorruption,
		applies: (*Study).HasLatentErrors,
		of:      func(_ *Study, task *modules.Task) float64 { return study.Indicator(task.Corrupt) },
	},
	{
		measure: measures.Retirements,
		applies: (*Study).countsRetirements,
		of:      func(_ *Study, task *modules.Task) float64 { return float64(task.Retirements) },
	},
}

// countsRetirements holds for all policies alike, so that one which retires nothing can be compared with the others.
func (q *Study) countsRetirements() bool {
	hasLemons := slices.ContainsFunc(q.machine.Modules, func(m modules.Module) bool { return m.Faults.Lemons != nil })
	namesKey := slices.ContainsFunc(q.Specs, func(spec catalog.Spec) bool { return !spec.Own && spec.Node.Get("retire_after") != nil })
	return namesKey || hasLemons && q.hasSpares()
}

func (q *Study) isLate(time float64) bool {
	return time > q.machine.Workload.Deadline*choose.DeadlineSlack
}

type observedColumn struct {
	observation
	column int
}

func (e *experiment) layOutObservations(c *contender) {
	for _, o := range observations {
		if o.applies(e.Study) {
			column := e.addColumn(c, o.measure.Name)
			c.observed = append(c.observed, observedColumn{o, column})
			e.layOutIfRare(c, o.measure, column)
		}
	}
}

// columnOf returns that of an observation that applies.
func (c *policyColumns) columnOf(measure measures.Measure) int {
	i := slices.IndexFunc(c.observed, func(o observedColumn) bool { return o.measure.Name == measure.Name })
	return c.observed[i].column
}

// observe adds one task to the row.
func (e *experiment) observe(c *contender, task *modules.Task, row []float64) {
	c.observeTimes(task, row)
	for i := range c.observed {
		o := &c.observed[i]
		row[o.column] += o.of(e.Study, task)
	}
	for _, g := range c.gauges {
		g.observe(task, row)
	}
}

func (c *policyColumns) observeTimes(task *modules.Task, row []float64) {
	row[c.time] += task.Time
	row[c.reconfigurations] += float64(task.Reconfigurations)
	for _, p := range c.parts {
		row[p.column] += task.Spent[p.part]
	}
}

// notableChance is the least to which a precision applies, unless the chance is the objective.
// A smaller one would cost millions of replications that nobody asked for.
const notableChance = 0.005

func (e *experiment) estimateObservations(s *sheet.Sheet, t *stats.Tally, c *contender) {
	for _, o := range c.observed {
		row := s.Row(c.Name, o.measure)
		if o.measure.Observed != measures.Chance {
			row.SetMean(t.Mean(o.column), 0)
			continue
		}
		e.setChance(row, t, c, o.column)
		row.Headline = o.column == c.score || t.Mean(o.column).Value >= notableChance
	}
}

// setChance sets the share of tasks in which something happened.
func (e *experiment) setChance(row sheet.Row, t *stats.Tally, c *contender, column int) {
	rare := c.rareChanceIn(column)
	switch {
	case rare != nil:
		rare.Set(row, t)
	case e.weighted():
		row.SetMean(t.Mean(column), 0).AtMost(1)
	case e.tasks() == 1:
		row.SetProportion(t.Proportion(column))
	default:
		row.SetShare(t.Mean(column))
	}
}
