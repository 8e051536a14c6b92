package task

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim/stats"
)

// A gauge takes measures that are more than an [observation], and that only some machines or policies have.
type gauge interface {
	// observe adds one task to the columns, which are then divided by the number of tasks.
	observe(task *modules.Task, row []float64)
	// complete fills in what belongs to the replication as a whole.
	complete(r *runner, row []float64)
	estimate(s *sheet.Sheet, t *stats.Tally, policy string)
}

// The two halves of a gauge's work, for one that has only the other.
type (
	ofReplications struct{}
	ofTasks        struct{}
)

func (ofReplications) observe(*modules.Task, []float64) {}
func (ofTasks) complete(*runner, []float64)             {}

func (e *experiment) layOutGauges(c *contender) {
	if e.machine.Redundant() {
		c.gauges = append(c.gauges, e.newVoteGauge(c))
	}
	if c.oracle != nil {
		c.regret = e.addColumn(c, measures.Regret.Name)
		c.gauges = append(c.gauges, regretGauge{learner: c, tasks: e.tasks()})
	}
	if concluder, concludes := c.Policy.(policies.Concluder); concludes {
		c.gauges = append(c.gauges, e.newConfidenceGauge(c, concluder))
	}
	e.layOutOwnMeasures(c)
}

// A voteGauge takes the first failed vote of the first task.
type voteGauge struct {
	ofReplications
	weighted     bool
	rare         *rareChance // nil unless a failed vote is
	failed, time int
	sum          int // of those two, which gives their covariance where they are weighted
}

func (e *experiment) newVoteGauge(c *contender) voteGauge {
	var g voteGauge
	g.failed = e.addColumn(c, measures.TMRFailure.Name)
	g.time = e.addColumn(c, measures.TMRFailureTime.Name)
	g.rare = e.layOutIfRare(c, measures.TMRFailure, g.failed)
	g.weighted = e.weighted() || g.rare != nil
	if g.weighted {
		g.sum = e.addColumn(c, "tmr_failure plus its time")
	}
	if g.rare != nil {
		g.rare.alongside = []int{g.time, g.sum}
	}
	return g
}

func (g voteGauge) complete(r *runner, row []float64) {
	row[g.failed] = study.Indicator(r.firstFailure > 0)
	row[g.time] = r.firstFailure
	switch {
	case g.weighted:
		row[g.sum] = row[g.failed] + row[g.time]
	case r.firstFailure == 0:
		row[g.time] = math.NaN()
	}
}

func (g voteGauge) estimate(s *sheet.Sheet, t *stats.Tally, policy string) {
	chanceRow, timeRow := s.Row(policy, measures.TMRFailure), s.Row(policy, measures.TMRFailureTime)
	if !g.weighted {
		chanceRow.SetProportion(t.Proportion(g.failed))
		timeRow.SetMean(t.Mean(g.time), 0)
		return
	}
	failed := t.Mean(g.failed)
	if g.rare != nil {
		g.rare.Set(chanceRow, t)
		timeRow.Method = weights.Method
	} else {
		chanceRow.SetMean(failed, 0).AtMost(1)
	}
	var time stats.Mean
	if failed.Value > 0 {
		time = t.Mean(g.time).OverPaired(failed, t.Mean(g.sum))
	}
	timeRow.SetMean(time, 0)
}

// A regretGauge sets a learner against its oracle. Its column is filled with the other differences.
type regretGauge struct {
	ofReplications
	ofTasks
	learner *contender
	tasks   int
}

func (g regretGauge) estimate(s *sheet.Sheet, t *stats.Tally, policy string) {
	oracle := g.learner.oracle
	if t.Unfinished(oracle.time) {
		return
	}
	row := s.Row(policy, measures.Regret).SetMean(t.Mean(g.learner.regret), math.Inf(-1))
	if g.tasks > 1 {
		row.Notef("against %s, which knows the faults but plans one task at a time, so it can be a little below 0", oracle.Name)
	}
	s.Row(policy, measures.KnownFaultOptimum).SetMean(t.Mean(oracle.time), 0)
}

// A policy may need more tasks than the workload has before it is confident.
// The first replications run on until it is, unseen by other measures.
const confidenceReplications, confidenceTasks = 4000, 200_000

// A confidenceGauge takes how soon a policy concludes, and whether it is then wrong.
type confidenceGauge struct {
	ofReplications
	confidence    float64
	truth         int
	faults, wrong int
}

func (e *experiment) newConfidenceGauge(c *contender, concluder policies.Concluder) confidenceGauge {
	g := confidenceGauge{confidence: concluder.Confidence(), truth: concluder.Truth(e.machine)}
	g.faults = e.addColumn(c, measures.FaultsToConfidence.Name)
	g.wrong = e.addColumn(c, measures.WrongVerdict.Name)
	c.unweighted = append(c.unweighted, g.faults, g.wrong)
	return g
}

func (g confidenceGauge) complete(r *runner, row []float64) {
	if !r.biased && !r.onResampledRecord {
		row[g.faults], row[g.wrong] = g.runUntilConfident(r)
	}
}

func (g confidenceGauge) runUntilConfident(r *runner) (faults, wrong float64) {
	concluder, concludes := r.simulator.Policy().(policies.Concluder)
	if !concludes || r.index >= confidenceReplications {
		return math.NaN(), math.NaN()
	}
	for n := 0; !concluder.Conclusion().Reached; n++ {
		_, err := r.simulator.RunTask()
		if err != nil || n == confidenceTasks || r.givenUp.concluding.Load() {
			r.givenUp.concluding.Store(true)
			return math.Inf(1), math.Inf(1)
		}
	}
	conclusion := concluder.Conclusion()
	return float64(conclusion.Faults), study.Indicator(conclusion.Hypothesis != g.truth)
}

func (g confidenceGauge) estimate(s *sheet.Sheet, t *stats.Tally, policy string) {
	faults := s.Row(policy, measures.FaultsToConfidence, g.confidence)
	wrong := s.Row(policy, measures.WrongVerdict, g.confidence)
	if t.Unfinished(g.faults) {
		for _, row := range []sheet.Row{faults, wrong} {
			row.NoEstimate("a replication was not confident after %d more tasks", confidenceTasks)
		}
		return
	}
	faults.SetMean(t.Mean(g.faults), 0)
	if g.truth < 0 {
		wrong.Note("none of the hypotheses is the true active time, so no verdict is right")
		return
	}
	wrong.SetProportion(t.Proportion(g.wrong))
}

// An ownGauge takes one of a policy's own measures.
type ownGauge struct {
	ofTasks
	policies.Measure
	column int
	// A chance for one instruction is a ratio to the exposure, and their sum gives its covariance.
	exposure, sum       int
	tasks, instructions float64
}

// An exposureGauge takes the time in which errors can arise, in tasks' lengths.
type exposureGauge struct {
	ofTasks
	column int
}

func (g exposureGauge) observe(task *modules.Task, row []float64) {
	row[g.column] += task.Exposure / task.Work
}

func (exposureGauge) estimate(*sheet.Sheet, *stats.Tally, string) {}

func (e *experiment) layOutOwnMeasures(c *contender) {
	var exposure *exposureGauge
	for i, measure := range c.measures {
		if measure.PerInstruction && exposure == nil {
			exposure = &exposureGauge{column: e.addColumn(c, "exposure")}
			c.gauges = append(c.gauges, exposure)
		}
		name := fmt.Sprintf("own measure %d %s", i+1, measure.Name)
		g := &ownGauge{Measure: measure, column: e.addColumn(c, name), tasks: float64(e.tasks()), instructions: e.machine.Workload.Instructions}
		if measure.PerInstruction {
			g.exposure = exposure.column
			g.sum = e.addColumn(c, name+" plus exposure")
		} else if measure.Name != "" && !c.isOracle {
			e.columns.Show(c.Name, measure.Name, g.column, 1)
		}
		c.gauges = append(c.gauges, g)
	}
}

func (g *ownGauge) observe(task *modules.Task, row []float64) {
	value := g.Of(task)
	row[g.column] += value
	if g.PerInstruction {
		row[g.sum] += value + task.Exposure/task.Work
	}
}

func (g *ownGauge) estimate(s *sheet.Sheet, t *stats.Tally, policy string) {
	if g.Name == "" {
		return
	}
	row := s.Row(policy, measures.Named(g.Name))
	switch {
	case t.Unfinished(g.column):
		row.NoEstimate("some task gave a value that is not finite")
	case !g.PerInstruction:
		row.SetMean(t.Mean(g.column), math.Inf(-1))
	case g.instructions == 0:
		row.NoEstimate("a chance for one instruction needs workload.instructions")
	default:
		g.setPerInstruction(row, t)
	}
}

func (g *ownGauge) setPerInstruction(row sheet.Row, t *stats.Tally) {
	count, exposure, sum := t.Mean(g.column), t.Mean(g.exposure), t.Mean(g.sum)
	row.SetMean(count.OverPaired(exposure, sum).Scaled(1/g.instructions, 0), 0)
	if count.Value == 0 {
		exposed := float64(count.N) * g.tasks * exposure.Value * g.instructions
		row.Notes = []string{"it never happened, which only bounds it"}
		row.SetIntervals(func(alpha float64) (low, high float64) { return 0, -math.Log(alpha/2) / exposed })
	}
}
