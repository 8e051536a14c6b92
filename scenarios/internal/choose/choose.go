// Package choose settles the keys that a study's policies leave open: by a formula, a solver or simulation.
package choose

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/solvers"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
	"github.com/faultsim/faultsim/scenarios/result"
)

// DeadlineSlack keeps rounding alone from making a task late.
const DeadlineSlack = 1 + 1e-12

// A Problem is what settings are chosen for.
type Problem struct {
	// Machine is as the policies take it to be.
	Machine   modules.Machine
	Objective decide.Objective
	Run       study.Run
	// Rarity is that of the faults which trials are to weight.
	Rarity faults.Rarity
	// LeastTime returns the completion time without faults, or 0 if that is random.
	LeastTime func(modules.Policy) float64
	// Policies are all those of the scenario. The settings of each are candidates for the others of its type.
	Policies []catalog.Spec
}

// Settle chooses the open keys of a policy. Without workers, it does not simulate.
func (p Problem) Settle(ctx context.Context, spec catalog.Spec, workers int) ([]result.Choice, error) {
	watched, buildFailure := spec.Watched()
	c := newChooser(p, watched)
	err := errors.Join(c.search(ctx, workers), c.profile(ctx, workers), context.Cause(ctx))
	return c.choices, cmp.Or(buildFailure(), err)
}

// SettleAll chooses the open keys of every policy.
func (p Problem) SettleAll(ctx context.Context, workers int) (choices []result.Choice, err error) {
	var suspect blame.Suspect
	defer suspect.Catch(&err)
	for _, spec := range p.Policies {
		suspect.Name = spec.Name
		own, err := p.Settle(ctx, spec, workers)
		if err != nil {
			return nil, err
		}
		choices = append(choices, own...)
	}
	return choices, nil
}

// Shortcuts returns, by their keys, the best settings of a policy that an approximation gives.
func (p Problem) Shortcuts(spec catalog.Spec) map[string]result.Choice {
	c := newChooser(p, spec)
	own := c.ownOptimum()
	if own == nil || !own.Approximate {
		return nil
	}
	shortcuts := map[string]result.Choice{}
	for i, key := range c.sought {
		shortcuts[key.Key] = result.Choice{Policy: spec.Name, Key: key.Key, Value: own.Values[i], How: own.How}
	}
	return shortcuts
}

func (p Problem) work() float64 { return p.Machine.Workload.Length().Mean() }

func (p Problem) rareFaults() bool { return p.Rarity.Chance > 0 }

// A chooser settles one policy's open keys.
type chooser struct {
	Problem
	spec    catalog.Spec
	sought  []catalog.OpenKey // those that are to be optimal
	axes    []tune.Axis
	choices []result.Choice
	scoring *solvers.Search
}

// newChooser settles the keys that have a formula.
func newChooser(p Problem, spec catalog.Spec) *chooser {
	c := &chooser{Problem: p, spec: spec}
	for _, key := range spec.Open {
		if key.Formula == nil {
			c.sought = append(c.sought, key)
			c.axes = append(c.axes, axisOf(key, p.Machine))
			continue
		}
		value, how := key.Formula(p.Machine)
		c.spec.Settings = c.spec.Settings.With([]catalog.OpenKey{key}, []float64{value})
		c.choices = append(c.choices, result.Choice{Policy: spec.Name, Key: key.Key, Value: value, How: how})
	}
	c.amendFixedKeys()
	c.renewAllowance()
	return c
}

func axisOf(key catalog.OpenKey, m modules.Machine) tune.Axis {
	axis := tune.Axis{Axis: key.Axis(m), Whole: key.Whole(m), Unlimited: key.Unlimited}
	if axis.Integer {
		axis.Min = math.Ceil(axis.Min)
		axis.Max = max(axis.Min, math.Floor(axis.Max))
	}
	return axis
}

// renewAllowance lets the solvers spend afresh.
func (c *chooser) renewAllowance() {
	c.scoring = &solvers.Search{
		Machine:          c.Machine,
		Objective:        c.Objective,
		Keys:             len(c.sought),
		LeastTime:        c.LeastTime,
		NegligibleChance: c.negligibleChance,
		DeadlineSlack:    DeadlineSlack,
	}
}

// search takes the cheapest way that applies. Without workers, it may leave the keys open or take a shortcut's choice.
func (c *chooser) search(ctx context.Context, workers int) error {
	if len(c.sought) == 0 {
		return nil
	}
	own := c.ownOptimum()
	if own != nil && !own.Approximate {
		c.settle(own.Values, false, own.How)
		return nil
	}
	space := c.space(own)
	solve := func(values []float64) (float64, error) { return c.solve(ctx, values) }
	if best := tune.BySolver(space, solve); best != nil {
		c.settle(best, false, "the optimum of the exact solver"+c.scoring.Caveat())
		return nil
	}
	if workers > 0 {
		return c.simulate(ctx, space, workers)
	}
	if own != nil {
		c.settle(own.Values, false, own.How)
	}
	return nil
}

// space begins the search at a shortcut's optimum, if there is one.
func (c *chooser) space(shortcut *policies.Optimum) tune.Space {
	space := tune.Space{Axes: slices.Clone(c.axes), Stepped: !c.Objective.IsMeanTime(), Rivals: c.rivals()}
	if shortcut != nil {
		for i, value := range shortcut.Values {
			space.Axes[i].Start = value
		}
	}
	return space
}

func (c *chooser) simulate(ctx context.Context, space tune.Space, workers int) error {
	found, err := tune.BySimulation(space, c.rules(), c.proposer(ctx, workers))
	if err != nil {
		return err
	}
	if found.Best == nil {
		return c.spec.Blame(errors.New("no setting that was tried lets the task finish in a reasonable number of faults; " +
			"shorten the work, or give numbers in place of optimal"))
	}
	how := fmt.Sprintf("found by simulation, on %d replications; the other rows come from fresh ones", found.Replications)
	if found.Unjudged > 0 {
		how += fmt.Sprintf("; %d of the settings tried took too many events to be judged, and may be better", found.Unjudged)
	}
	c.settle(found.Best, true, how)
	return nil
}

func (c *chooser) settle(values []float64, simulated bool, how string) {
	values, amendment := c.asUsed(values)
	for i, key := range c.sought {
		choice := result.Choice{Policy: c.spec.Name, Key: key.Key, Value: values[i], Simulated: simulated, How: how}
		switch {
		case amendment != nil && amendment.Index == key.Index:
			choice.How += "; it can go no further, as " + amendment.Rule
		case values[i] >= c.axes[i].Max && key.Unlimited:
			choice.Value = math.Inf(1)
		case values[i] == c.axes[i].Max && !key.Interval && !key.Bounded:
			choice.How += "; this is the largest value that was tried"
		}
		c.choices = append(c.choices, choice)
	}
}

// build refuses values that would change a key which is not sought.
func (c *chooser) build(values []float64) (modules.Policy, error) {
	values, _ = c.asUsed(values)
	policy, amendment, err := c.spec.Policy(c.Machine, c.spec.Settings.With(c.sought, values))
	if amendment != nil {
		return nil, errors.New(amendment.Rule)
	}
	return policy, err
}

// ownOptimum returns the best values that are known without a search, in the scenario's terms, or nil.
func (c *chooser) ownOptimum() *policies.Optimum {
	if len(c.sought) == 0 || c.Objective != (decide.Objective{}) {
		return nil
	}
	var keys []string
	var starts []float64
	for i, key := range c.sought {
		keys = append(keys, key.Key)
		starts = append(starts, c.axes[i].Start)
	}
	policy, err := c.build(starts)
	if err != nil {
		return nil
	}
	optimum := solvers.Optimum(c.Machine, policy, keys)
	if optimum == nil || len(optimum.Values) != len(keys) {
		return nil
	}
	for i, key := range c.sought {
		optimum.Values[i] = key.FromPolicy(c.Machine, optimum.Values[i])
	}
	return optimum
}

// solve returns the objective under some settings.
func (c *chooser) solve(ctx context.Context, values []float64) (float64, error) {
	if ctx.Err() != nil {
		return 0, tune.ErrNoSolver
	}
	policy, err := c.build(values)
	if err != nil {
		return 0, err
	}
	if c.isMission() { // the hazard still tells settings apart where failure is nearly sure
		chances, err := c.solveMission(policy)
		return chances.Hazard, err
	}
	if !c.Objective.IsMeanTime() {
		return c.scoring.TailScore(policy)
	}
	means, err := c.scoring.Sketch(policy)
	if c.rareFaults() && c.Rarity.Alone {
		means.CompletionTime = solvers.Delay(means, c.Machine.Workload.Length().Mean())
	}
	return solvers.PricedTime(means, c.Objective.Price).Value, err
}
