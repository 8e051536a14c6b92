package task

import (
	"errors"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/simplex"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/exact"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
)

// A solution is the means of one policy.
type solution struct {
	analytic.Means
	corruption *analytic.Value // nil if the solver does not give it
}

var errSkipped = errors.New("the solver would take much longer than the simulation; `faultsim solve` runs it")

// settles reports that a policy's own solver has the last word: the general one could do no better.
func (q *Study) settles(err error) bool {
	return err == nil || q.machine.Redundant() || errors.Is(err, analytic.ErrHopeless)
}

// solveFor asks the policy's own solver, and then the general one.
func (q *Study) solveFor(p modules.Policy, replications int64) (solution, error) {
	if solver, ok := p.(policies.Solver); ok {
		means, err := solver.Means(q.machine)
		// The general solver takes no large job, so the policy's own tells better what stands in the way.
		largeJob := policies.Plain(q.machine, modules.PlanOf(p)) != nil
		if q.settles(err) || largeJob {
			return solution{Means: means}, err
		}
	}
	effort := q.effort(replications)
	general, err := exact.Solve(q.machine, p, effort)
	if errors.Is(err, simplex.ErrEffort) && effort < mostEffort {
		err = errSkipped
	}
	return solution{general.Means, &general.Corruption}, err
}

// sketch returns the means under a candidate, or [tune.ErrNoSolver] if the search should simulate instead.
func (c *chooser) sketch(policy modules.Policy) (means analytic.Means, err error) {
	err = policies.Assumption("")
	switch p := policy.(type) {
	case policies.Sketcher:
		means, err = p.Sketch(c.known)
	case policies.Solver:
		means, err = p.Means(c.known)
	}
	if !errors.As(err, new(policies.Assumption)) {
		return means, err
	}
	// A search tries dozens of candidates for one key, and hundreds for several. If the first leaves no room for them, it stops at once.
	const forOneKey = 40
	allowed := searchEffort - c.sketched
	if c.sketched == 0 {
		allowed /= float64(forOneKey * len(c.sought) * len(c.sought))
	}
	general, spent, err := exact.Sketch(c.known, policy, allowed)
	c.sketched += spent
	if err != nil && !errors.Is(err, analytic.ErrHopeless) {
		err = tune.ErrNoSolver
	}
	return general.Means, err
}

// searchEffort is what the general solver may spend on one policy's settings: about what a search by simulation takes.
const searchEffort = 4e9
