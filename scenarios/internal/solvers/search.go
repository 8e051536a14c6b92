package solvers

import (
	"errors"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/tune"
)

// searchEffort is what the general solver may spend on one policy's settings: about what a search by simulation takes.
const searchEffort = 4e9

// A Search scores the candidates for one policy's settings, within an allowance for them all.
type Search struct {
	Machine   modules.Machine
	Objective decide.Objective
	Keys      int // that are sought

	// LeastTime returns a task's time without faults, or 0 if that is random.
	LeastTime func(modules.Policy) float64
	// NegligibleChance returns a chance of missing the deadline that is as good as none.
	NegligibleChance func() float64
	// DeadlineSlack is the factor by which rounding may pass the deadline.
	DeadlineSlack float64

	sketched float64 // operations that the general solver has spent
	tail     tailSearch
}

// Sketch returns the means under a candidate, or [tune.ErrNoSolver] if the search should simulate instead.
func (s *Search) Sketch(policy modules.Policy) (analytic.Means, error) {
	means, err := s.tableSketch(policy)
	if !isDeclined(err) {
		return means, err
	}
	// A search tries dozens of candidates for one key, and hundreds for several. If the first leaves no room for them, it stops at once.
	const forOneKey = 40
	allowed := searchEffort - s.sketched
	if s.sketched == 0 {
		allowed /= float64(forOneKey * s.Keys * s.Keys)
	}
	general, spent, err := generalSketch(withoutAmplePools(s.Machine, policy), policy, allowed)
	s.sketched += spent
	if err != nil && !errors.Is(err, analytic.ErrHopeless) {
		err = tune.ErrNoSolver
	}
	return atMachinesCost(general.Means, s.Machine), err
}

// tableSketch passes over a policy's own sketch, and then its own means, if they leave out what the objective needs.
func (s *Search) tableSketch(policy modules.Policy) (analytic.Means, error) {
	for _, sketchWillDo := range []bool{true, false} {
		means, _, err := tableMeans(s.Machine, policy, sketchWillDo)
		if err != nil || isGiven(PricedTime(means, s.Objective.Price)) {
			return means, err
		}
	}
	return analytic.Means{}, analytic.Assumption("means that give the objective")
}
