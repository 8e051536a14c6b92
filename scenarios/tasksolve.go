package scenarios

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

func (e *taskExperiment) solve(s *sheet) {
	s.notes = append(s.notes, e.notes...)
	for _, c := range e.contenders {
		if c.policy == nil {
			s.row(c.name, "completion_time").note(c.absent)
			continue
		}
		means, err := analytic.Means{}, errors.New("this policy has no exact solver")
		if solver, ok := c.policy.(policies.Solver); ok {
			means, err = solver.Means(e.machine)
		}
		if err == nil {
			e.setMeans(s, c, means)
			s.unchecked(c.name, "the solver does not give this measure")
		} else {
			s.row(c.name, "completion_time")
			s.unchecked(c.name, noExactValue(err))
		}
		if c.learns() {
			if best, err := e.oracle.policy.(policies.Solver).Means(e.machine); err == nil {
				s.row(c.name, "known_fault_optimum").exact(best.CompletionTime, e.jump(e.oracle, best))
			}
		}
		e.addChoices(s, c)
		if reporter, ok := c.policy.(policies.Reporter); ok {
			e.addFigures(s, c, reporter)
		}
	}
	s.groupByPolicy(e.contenders)
	e.conclude(s)
	e.nameSettings(s)
}

// jump returns what one costly event may add to a task's time.
func (e *taskExperiment) jump(c *contender, means analytic.Means) float64 {
	jump, limit := means.CompletionTime.Value+e.machine.Costs.Reconfigure, math.Inf(1)
	switch p := c.policy.(type) {
	case policies.FixedRetry:
		limit = p.Duration
	case *policies.HouShin:
		limit = p.Duration
	case policies.TMRReexecute:
		return float64(1+p.Reexecutions)*(p.Backoff+means.CompletionTime.Value) + jump
	case policies.Reconfigure, policies.Checkpoint:
		limit = 0
	}
	longest := longestActive(e.machine)
	if e.machine.Modules[0].Faults.PermanentShare > 0 && !math.IsInf(limit, 1) {
		longest = limit
	}
	return 2*jump + min(limit, longest)
}

// longestActive returns an active time that one fault in a million exceeds.
func longestActive(m modules.Machine) (longest float64) {
	for _, module := range m.Modules {
		for _, d := range []dist.Dist{module.Faults.TransientActive, module.Faults.IntermittentActive} {
			if d != nil {
				longest = max(longest, d.Quantile(1-1e-6))
			}
		}
		if module.Faults.Recorded() {
			for _, f := range module.Faults.Log.Faults {
				longest = max(longest, f.End-f.Start)
			}
		}
	}
	return longest
}

func (e *taskExperiment) setMeans(s *sheet, c *contender, m analytic.Means) {
	jump, work := e.jump(c, m), e.work()
	set := func(measure string, v analytic.Value, factor, jump float64) {
		row := s.row(c.name, measure).exact(analytic.Value{Value: v.Value * factor, Error: v.Error * factor}, jump)
		if v.Value*factor == 0 {
			row.certain()
		}
	}
	set("completion_time", m.CompletionTime, 1, jump)
	if price := e.objective.price; e.objective.priced {
		set(e.objective.measure(), analytic.Value{Value: m.CompletionTime.Value + price*m.Reconfigurations.Value,
			Error: m.CompletionTime.Error + price*m.Reconfigurations.Error}, 1, jump+price*(1+m.Reconfigurations.Value))
	}
	if n := e.machine.Workload.Instructions; n > 0 {
		set("time_per_instruction", m.CompletionTime, 1/n, jump/n)
	}
	// Adding up the parts keeps the digits of a small overhead.
	var overhead analytic.Value
	reconfiguring := analytic.Value{Value: m.Reconfigurations.Value * e.machine.Costs.Reconfigure, Error: m.Reconfigurations.Error * e.machine.Costs.Reconfigure}
	parts := [modules.NumParts]analytic.Value{{Value: work}, m.Retrying, m.Checkpointing, m.LostWork, m.Restoring, reconfiguring, m.Voting}
	for _, part := range parts[1:] {
		overhead = analytic.Value{Value: overhead.Value + part.Value, Error: overhead.Error + part.Error}
	}
	if m.CompletionTime.Error < overhead.Error {
		overhead = analytic.Value{Value: m.CompletionTime.Value - work, Error: m.CompletionTime.Error}
	}
	set("overhead", overhead, 1/work, jump/work)
	set("reconfigurations", m.Reconfigurations, 1, 2+m.Reconfigurations.Value)
	for part, value := range parts {
		if part := modules.Part(part); e.hasPart(part) {
			set(part.String(), value, 1, jump)
		}
	}
}

func (e *taskExperiment) addChoices(s *sheet, c *contender) {
	for _, choice := range e.choices {
		if choice.Policy != c.name {
			continue
		}
		row := s.row(c.name, choice.Key).note(choice.How)
		if choice.Simulated {
			row.Estimate = known(choice.Value)
		} else {
			row.Exact = known(choice.Value)
		}
		if _, approximate := c.policy.(policies.Koren); approximate {
			row.Approximate = row.Exact
		}
	}
}

func (e *taskExperiment) addFigures(s *sheet, c *contender, reporter policies.Reporter) {
	for _, f := range reporter.Figures(e.machine, e.at) {
		var at []float64
		if f.At != nil {
			at = append(at, *f.At)
		}
		row := s.row(c.name, f.Measure, at...).note(f.Note)
		if f.Exact != nil {
			row.Exact, row.check.jump = known(*f.Exact), 2*e.leastTime(modules.PlanOf(c.policy))
		}
		if f.Approximate != nil {
			row.Approximate = known(*f.Approximate)
		}
	}
	if !s.wantCurves {
		return
	}
	first, repeat := Curve{Policy: c.name, Measure: "first_retry"}, Curve{Policy: c.name, Measure: "repeat_retry"}
	for _, f := range reporter.Figures(e.machine, evenly(e.work(), 100)[1:]) {
		for _, curve := range []*Curve{&first, &repeat} {
			if f.Measure == curve.Measure && f.Exact != nil {
				curve.X, curve.Y = append(curve.X, *f.At), append(curve.Y, *f.Exact)
			}
		}
	}
	if first.X != nil {
		s.curves = append(s.curves, first, repeat)
	}
}

func evenly(end float64, steps int) (points []float64) {
	for i := range steps + 1 {
		points = append(points, end*(float64(i)/float64(steps)))
	}
	return points
}

func (s *sheet) groupByPolicy(order []*contender) {
	var rows []*Row
	for _, c := range order {
		for _, row := range s.rows {
			if string(row.Policy) == c.name {
				rows = append(rows, row)
			}
		}
	}
	s.rows = rows
}
