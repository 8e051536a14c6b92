package choose

import (
	"context"
	"math"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/solvers"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
	"github.com/faultsim/faultsim/scenarios/result"
)

// profile adds to the last choices how far each key may stray from its best value. Without workers, it does not simulate.
func (c *chooser) profile(ctx context.Context, workers int) (err error) {
	if len(c.sought) == 0 || len(c.choices) < len(c.spec.Open) {
		return nil
	}
	choices := c.choices[len(c.choices)-len(c.sought):]
	var best []float64
	for _, choice := range choices {
		best = append(best, choice.Value)
	}
	space := c.space(nil)
	var profiles []tune.Profile
	if !choices[0].Simulated {
		c.renewAllowance()
		profiles = tune.ProfilesBySolver(space, best, func(values []float64) float64 { return c.solvedObjective(ctx, values) })
	}
	simulated := profiles == nil
	if simulated && workers > 0 {
		propose := func(values []float64) tune.Candidate {
			if c.amendment(values) != nil {
				return nil
			}
			return c.candidate(ctx, values, workers)
		}
		profiles, err = tune.ProfilesBySimulation(space, best, c.rules(), c.leftOut(), propose)
	}
	for i, p := range profiles {
		if c.missHasNoScale(slices.Min(append(p.Scores, math.Inf(1)))) {
			if simulated {
				choices[i].How += "; settings cannot be told apart by their misses, as nearly none or nearly all of the trials missed"
			}
			continue
		}
		if p.Noisy {
			choices[i].How += "; settings near it cannot be told apart to 1% in the trials' noise, so it has no range"
			continue
		}
		choices[i].Profile = &result.Profile{Low: result.Number(p.Low), High: result.Number(p.High), Simulated: simulated}
		if c.Run.Points == 1 {
			choices[i].Profile.Values, choices[i].Profile.Objective = p.Values, p.Scores
		}
	}
	return err
}

// missHasNoScale reports a chance of missing the deadline so near to 0 or 1 that 1% more means nothing.
func (c *chooser) missHasNoScale(least float64) bool {
	const nearlySure, unresolved = 0.99, 10
	if c.isMission() {
		return least > nearlySure || least == 0
	}
	return c.Objective.Deadline && (least > nearlySure || least < unresolved*c.negligibleChance())
}

// leftOut returns the part of the objective that a trial's score leaves out, to keep the digits of a rare delay.
func (c *chooser) leftOut() float64 {
	if c.rareFaults() && c.Objective.IsMeanTime() {
		return c.work()
	}
	return 0
}

// solvedObjective returns +Inf where no solver gives it, or the values would not be used as given.
// Unlike a search's scores, it is as exact for a loser as for the best.
func (c *chooser) solvedObjective(ctx context.Context, values []float64) float64 {
	policy, err := c.build(values)
	if err != nil || ctx.Err() != nil || c.amendment(values) != nil {
		return math.Inf(1)
	}
	if c.isMission() {
		chances, err := c.solveMission(policy)
		if err != nil {
			return math.Inf(1)
		}
		return chances.Unreliability()
	}
	if !c.Objective.IsMeanTime() {
		return c.scoring.TailObjective(policy)
	}
	means, err := c.scoring.Sketch(policy)
	if err != nil {
		return math.Inf(1)
	}
	return solvers.PricedTime(means, c.Objective.Price).Value
}
