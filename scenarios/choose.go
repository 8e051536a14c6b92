package scenarios

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
)

// A Choice is the value of a key that a scenario left open.
type Choice struct {
	Policy    string  `json:"policy"`
	Key       string  `json:"key"`
	Value     float64 `json:"value"`
	Simulated bool    `json:"simulated"`
	How       string  `json:"how"`
}

func (t *taskStudy) choose(ctx context.Context, workers int) (choices []Choice, err error) {
	for _, spec := range t.policies {
		c := &chooser{study: t, spec: spec}
		for _, key := range spec.open {
			c.open(key)
		}
		if len(c.keys) > 0 && !c.byFormula() && !c.bySolver(ctx) && workers > 0 {
			err = c.bySimulation(ctx, workers)
		}
		if err = errors.Join(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		choices = append(choices, c.choices...)
	}
	return choices, nil
}

// A chooser settles one policy's open keys, on the machine as the policy knows it.
type chooser struct {
	study   *taskStudy
	spec    policySpec
	keys    []string // those that are to be optimal
	axes    []search.Axis
	choices []Choice
}

// interval turns running time into the scenario's terms.
func (c *chooser) interval(time float64) float64 {
	m := c.study.known
	if time = min(time, m.Workload.Length().Quantile(1-1e-9)); m.Workload.Instructions > 0 {
		return max(1, math.Ceil(time/intervalUnit(m)*(1-1e-14)))
	}
	return time
}

func (c *chooser) open(key *node) {
	m := c.study.known
	model := policies.CheckpointModel(m)
	if word := key.Word(); word != "optimal" {
		value, how := model.Young(), "Young's formula"
		if word == "daly" {
			value, how = model.Daly(), "Daly's formula"
		}
		c.spec.settings.interval = c.interval(value)
		c.choices = append(c.choices, Choice{c.spec.name, key.Key, c.interval(value), false, how + ", at the mean fault rate"})
		return
	}
	restart := model.Work + model.Reconfigure
	longest := min(max(longestActive(m), 1e-9*restart), 100*restart)
	axis := search.Axis{Min: 1, Max: 1000, Start: 1, Zero: true, Integer: true}
	switch key.Key {
	case "duration", "retry", "backoff":
		axis = search.Axis{Min: longest * 1e-6, Max: 2 * longest, Zero: true}
	case "initial_mean":
		axis = search.Axis{Min: restart * 1e-5, Max: restart, Start: restart / 20}
	case "required_success":
		axis = search.Axis{Min: 0.01, Max: 0.9999, Start: 0.5}
	case "interval":
		axis = search.Axis{Min: c.interval(min(model.Daly(), model.Work) / 1000), Max: c.interval(math.Inf(1)), Start: c.interval(model.Daly()), Integer: m.Workload.Instructions > 0}
	case "votes":
		axis = search.Axis{Min: 1, Max: 100_000, Start: 8, Integer: true}
		if c.spec.kind == "tmr-bayes" {
			axis.Max = 1000
		}
	case "rollbacks", "earlier_rollbacks":
		axis.Max = 16
	case "reexecutions":
		axis.Max = 100
	}
	c.keys, c.axes = append(c.keys, key.Key), append(c.axes, axis)
}

func (c *chooser) with(values []float64) settings {
	s := c.spec.settings
	for i, key := range c.keys {
		*s.field(key) = values[i]
	}
	return s
}

func (c *chooser) settle(values []float64, simulated bool, how string) {
	for i, key := range c.keys {
		choice := Choice{c.spec.name, key, values[i], simulated, how}
		if values[i] == c.axes[i].Max && key != "interval" {
			choice.How += "; this is the largest value that was tried"
		}
		c.choices = append(c.choices, choice)
	}
}

func (c *chooser) starts() (values []float64) {
	for _, axis := range c.axes {
		values = append(values, axis.Start)
	}
	return values
}

// byFormula uses the solvers that know their own optimum.
func (c *chooser) byFormula() bool {
	m, start := c.study.known, c.with(c.starts())
	interval, retries := slices.Contains(c.keys, "interval"), slices.Contains(c.keys, "retries")
	if c.study.objective != (objective{}) || indicator(interval)+indicator(retries) != float64(len(c.keys)) {
		return false
	}
	if c.spec.kind == "checkpoint" {
		_, err := policies.Checkpoint{Retry: start.retry}.Means(m)
		if errors.As(err, new(policies.Assumption)) {
			return false
		}
		c.settle([]float64{c.interval(policies.CheckpointModel(m).Optimal())}, false, "the optimum of the exact solver")
		return true
	}
	best, err := start.koren(m).Best(m, retries, interval)
	if err != nil {
		return false
	}
	start.interval, start.retries = math.Round(best.Interval/intervalUnit(m)), float64(best.Retries)
	var values []float64
	for _, key := range c.keys {
		values = append(values, *start.field(key))
	}
	c.settle(values, false, "the optimum of Koren's approximate equations")
	return true
}

func (c *chooser) bySolver(ctx context.Context) bool {
	m, o := c.study.known, c.study.objective
	applies := o.isMeanTime()
	best, least := search.Minimize(c.axes, 1e-4, func(values []float64) float64 {
		if !applies || ctx.Err() != nil {
			return math.Inf(1)
		}
		policy, err := c.spec.build(m, c.with(values))
		var means analytic.Means
		switch p := policy.(type) {
		case *policies.TMRBayes:
			if err == nil {
				means, err = p.Sketch(m)
			}
		case policies.Solver:
			if err == nil {
				means, err = p.Means(m)
			}
		default:
			applies = false
		}
		if applies = applies && !errors.As(err, new(policies.Assumption)); err != nil {
			return math.Inf(1)
		}
		// To twelve digits, so that rounding does not choose among equals.
		cost := means.CompletionTime.Value + o.price*means.Reconfigurations.Value
		return math.Float64frombits(math.Float64bits(cost) &^ 0xfff)
	})
	if applies = applies && !math.IsInf(least, 1); applies {
		c.settle(best, false, "the optimum of the exact solver")
	}
	return applies
}

// bySimulation tries each candidate on the same faults, which are not those that the winner is then measured on.
func (c *chooser) bySimulation(ctx context.Context, workers int) (err error) {
	trial := *c.study
	trial.machine, trial.levels = trial.known, nil
	key := sim.NewKey(trial.run.seed, choosing)
	var replications int64
	// A poor candidate can cost millions of events, so each is first tried a few
	// times, and dropped if it takes many more than the cheapest so far.
	allowance := int64(2e6)
	var noise float64 // of the latest candidate
	cost := func(values []float64) float64 {
		spec := c.spec
		spec.settings, spec.open = c.with(values), nil
		trial.policies = []policySpec{spec}
		prepared, buildErr := trial.prepare(nil)
		if err != nil || buildErr != nil {
			return math.Inf(1)
		}
		e := prepared.(*taskExperiment)
		events := e.screen(key, allowance)
		if events > allowance {
			return math.Inf(1)
		}
		allowance = min(allowance, 20_000+20*events)
		if replications == 0 {
			replications = trial.searchReplications(events)
		}
		var state batch.State
		if err = batch.Run(ctx, e.model(key), allOf(replications), &state, batch.Options{Workers: workers}); err != nil || state.Tally.Unfinished(int(e.contenders[0].time)) {
			return math.Inf(1)
		}
		if noise = state.Tally.Mean(int(e.contenders[0].objective)).StdError; trial.objective.level > 0 {
			low, high := state.Tally.Quantile(int(e.contenders[0].oneTask), trial.objective.level).Interval(miss)
			noise = (high - low) / 4
		}
		// Where the objective cannot choose, as when no deadline is missed, the mean time does.
		return e.score(state.Tally, e.contenders[0]) + 1e-9*state.Tally.Mean(int(e.contenders[0].time)).Value/max(1, trial.work())
	}
	best, _ := search.Minimize(c.axes, 0.05, cost)
	cost(best)
	best = search.Smooth(c.axes, best, noise, cost)
	if replications == 0 && err == nil {
		return c.spec.node.Errorf("no setting that was tried lets the task finish in a reasonable number of faults; shorten the work, or give numbers in place of optimal")
	}
	c.settle(best, true, fmt.Sprintf("found by simulation, on %d replications for each candidate; the other rows come from fresh ones", replications))
	return err
}

const screenedTasks = 16

// searchReplications gives each candidate about the same number of faults, since those set the noise.
func (t *taskStudy) searchReplications(screenedEvents int64) int64 {
	const events = 300_000
	replications := min(events*screenedTasks/(1+screenedEvents)/int64(t.tasks()), t.run.replications)
	if t.objective.deadline {
		replications = max(replications, t.run.replications/5)
	}
	if rare := min(t.objective.level, 1-t.objective.level); rare > 0 {
		replications = max(replications, int64(min(1e6, 100/rare)))
	}
	return max(500, replications)
}

// screen returns the events of the first few tasks, or more than the allowance if they exceed it.
func (e *taskExperiment) screen(key sim.Key, allowance int64) (events int64) {
	s, err := modules.NewSimulator(e.machine, e.contenders[0].policy, key)
	for replication := uint64(0); replication < screenedTasks && err == nil; replication++ {
		s.MaxEvents = allowance - events
		s.Reset(replication)
		var task *modules.Task
		if task, err = s.RunTask(); err == nil {
			events += task.Events
		}
	}
	if err != nil {
		return allowance + 1
	}
	return events
}
