package scenarios

import (
	"math"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim/stats"
)

func (e *taskExperiment) estimate(s *sheet, t *stats.Tally) {
	var finishers []int
	faultFree := e.faultFree()
	for i, c := range e.contenders {
		if t.Unfinished(int(c.time)) {
			row := s.row(c.name, "completion_time").notef("no estimate: a task was not done after %.3g faults and recovery steps, or waited for ever on a "+
				"permanent fault, and a mean of the luckier runs would mislead. Shorten the work, take checkpoints, or raise run.max_events", float64(e.run.maxEvents))
			row.Verdict, row.check.unfinished = stats.Inconclusive, true
			continue
		}
		finishers = append(finishers, i)
		first := len(s.rows)
		e.estimateMain(s, t, c)
		e.estimateParts(s, t, c)
		e.estimateSpecial(s, t, c)
		if faultFree {
			for _, row := range s.rows[first:] {
				row.certain()
			}
		}
		if s.wantCurves {
			s.curves = append(s.curves, survivalCurve(c, t))
		}
	}
	e.compare(s, t, finishers)
}

// chance sets the share of tasks in which something happened.
func (e *taskExperiment) chance(row *Row, t *stats.Tally, c column) *Row {
	if e.tasks() == 1 {
		return row.proportion(t.Proportion(int(c)))
	}
	return row.share(t.Mean(int(c)))
}

// runsAway reports that restarts, whose number grows exponentially with a task's
// work, outgrow the tail of that work so that the completion time has no variance.
func (e *taskExperiment) runsAway(t *stats.Tally, c *contender) bool {
	const rare = 1e-12
	longest := e.machine.Workload.Length().Quantile(1 - rare)
	if bounded := longest > 0.999*e.machine.Workload.Length().Quantile(1); bounded || modules.PlanOf(c.policy).Interval > 0 {
		return false
	}
	restartRate := t.Mean(int(c.reconfigurations)).Value / (e.work() + t.Mean(int(c.parts[modules.LostWork])).Value)
	return 2*restartRate*longest > -math.Log(rare)
}

func (e *taskExperiment) estimateMain(s *sheet, t *stats.Tally, c *contender) {
	time, least := t.Mean(int(c.time)), e.leastTime(modules.PlanOf(c.policy))
	reconfigurations := t.Mean(int(c.reconfigurations))
	row := s.row(c.name, "completion_time").mean(time, least).headline()
	if reconfigurations.StdError > 0 && reconfigurations.Sparse() && !time.Sparse() {
		row.note("it rests partly on a few reconfigurations, so its interval is rough; run more replications")
	}
	if e.runsAway(t, c) {
		row.note("the longest tasks restart so often that the mean is infinite, or as good as; judge by a quantile, or take checkpoints")
		row.High, row.check.sparse, row.check.judge, row.Verdict = known(math.Inf(1)), true, nil, stats.Inconclusive
	}
	if e.objective.priced {
		s.row(c.name, e.objective.measure()).mean(t.Mean(int(c.objective)), least).headline()
	}
	if n := e.machine.Workload.Instructions; n > 0 {
		s.row(c.name, "time_per_instruction").mean(time.Scaled(1/n, 0), least/n)
	}
	overhead := time.Scaled(1/e.work(), 0).Scaled(1, -1)
	if c.excess != none {
		overhead = t.Mean(int(c.excess)).Scaled(1/e.work(), 0)
	}
	s.row(c.name, "overhead").mean(overhead, 0)
	s.row(c.name, "reconfigurations").mean(reconfigurations, 0)
	// Unless it is the objective, a smaller chance would cost --precision millions of replications that nobody asked for.
	const notable = 0.005
	if c.misses != none {
		row := e.chance(s.row(c.name, "deadline_miss"), t, c.misses)
		row.check.headline = e.objective.deadline || t.Mean(int(c.misses)).Value >= notable
	}
	if c.corrupt != none {
		e.chance(s.row(c.name, "silent_corruption"), t, c.corrupt).check.headline = t.Mean(int(c.corrupt)).Value >= notable
	}
	for _, level := range e.levels {
		row := s.row(c.name, "completion_quantile", level).quantile(t.Quantile(int(c.oneTask), level), time.N)
		row.check.headline = level == e.objective.level
	}
}

// hasPart reports whether the machine can spend time in that way at all.
func (e *taskExperiment) hasPart(part modules.Part) bool {
	if part == modules.Checkpointing || part == modules.Restoring {
		return !e.machine.Redundant()
	}
	return part != modules.Voting || e.machine.Redundant()
}

func (e *taskExperiment) estimateParts(s *sheet, t *stats.Tally, c *contender) {
	for part, column := range c.parts {
		part := modules.Part(part)
		if !e.hasPart(part) {
			continue
		}
		switch row, constant := s.row(c.name, part.String()), (stats.Mean{N: t.Mean(int(c.time)).N}); {
		case column != none:
			row.mean(t.Mean(int(column)), 0)
		case part == modules.Reconfiguring:
			row.mean(t.Mean(int(c.reconfigurations)).Scaled(e.machine.Costs.Reconfigure, 0), 0)
		case part == modules.UsefulWork:
			row.mean(constant.Scaled(1, e.work()), 0).certain()
		default:
			row.mean(constant, 0).certain()
		}
	}
}

// estimateSpecial adds the measures that only some policies have.
func (e *taskExperiment) estimateSpecial(s *sheet, t *stats.Tally, c *contender) {
	if c.failed != none {
		s.row(c.name, "tmr_failure").proportion(t.Proportion(int(c.failed)))
		s.row(c.name, "tmr_failure_time").mean(t.Mean(int(c.failureTime)), 0)
	}
	if c.regret != none && !t.Unfinished(int(e.oracle.time)) {
		if row := s.row(c.name, "regret").mean(t.Mean(int(c.regret)), math.Inf(-1)); e.tasks() > 1 {
			row.note("against lee-shin, which knows the faults but plans one task at a time, so it can be a little below 0")
		}
		s.row(c.name, "known_fault_optimum").mean(t.Mean(int(e.oracle.time)), 0)
	}
	if bayes, ok := c.policy.(*policies.LeeShinBayes); ok {
		faults, wrong := s.row(c.name, "faults_to_confidence", bayes.Confidence()), s.row(c.name, "wrong_verdict", bayes.Confidence())
		switch {
		case t.Unfinished(int(c.faults)):
			for _, row := range []*Row{faults, wrong} {
				row.notef("no estimate: a replication was not confident after %d more tasks", confidenceTasks).Verdict = stats.Inconclusive
			}
		case bayes.Truth(e.machine) < 0:
			faults.mean(t.Mean(int(c.faults)), 0)
			wrong.note("none of the hypotheses is the true active time, so no verdict is right")
		default:
			faults.mean(t.Mean(int(c.faults)), 0)
			wrong.proportion(t.Proportion(int(c.wrong)))
		}
	}
	if c.exposure != none {
		e.estimateEvents(s, t, c)
	}
}

// estimateEvents gives the chance, for one instruction, of each way in which Koren's procedure can end.
func (e *taskExperiment) estimateEvents(s *sheet, t *stats.Tally, c *contender) {
	p, exposure, instructions := c.policy.(policies.Koren), t.Mean(int(c.exposure)), e.machine.Workload.Instructions
	replays := p.Rollbacks + p.EarlierRollbacks
	possible := [...]bool{p.Retries > 0, replays > 0, replays > 1, true}
	for i := range korenEvents {
		latent, how := i/len(possible), i%len(possible)
		name := policies.KorenEvents()[latent][how]
		if name == "" || !possible[how] || latent == 1 && c.corrupt == none {
			continue
		}
		count := t.Mean(int(c.exposure) + 1 + 2*i)
		row := s.row(c.name, name).mean(count.OverPaired(exposure, t.Mean(int(c.exposure)+2+2*i)).Scaled(1/instructions, 0), 0)
		if count.Value == 0 {
			row.Notes = []string{"it never happened, which only bounds it"}
			row.interval(0, -math.Log(miss/2)/(float64(count.N)*float64(e.tasks())*exposure.Value*instructions))
		}
	}
}

// survivalCurve returns the chance that a task takes longer than each time, as far as ten tasks show it.
func survivalCurve(c *contender, t *stats.Tally) Curve {
	curve := Curve{Policy: c.name, Measure: "completion_survival"}
	for longer, n := 0.999, float64(t.Mean(int(c.time)).N); longer*n >= 10; longer *= 0.92 {
		curve.X, curve.Y = append(curve.X, t.Quantile(int(c.oneTask), 1-longer).Value()), append(curve.Y, longer)
	}
	return curve
}
