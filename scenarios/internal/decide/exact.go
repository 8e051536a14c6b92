package decide

import (
	"cmp"
	"slices"

	"github.com/faultsim/faultsim/scenarios/result"
)

// A solution is a policy's exact value of the objective, or the solver's bound on it.
type solution struct {
	policy int
	result.Value
}

// A testimony is what the exact values add to a ranking.
type testimony int

const (
	silent     testimony = iota // too few policies have one
	separate                    // the least lies below the rest
	overrule                    // and is not that of a leader of the race, which must have missed rare events
	level                       // the least are equal, within the solvers' errors
	confirmTie                  // and so precisely that no simulation could tell the leaders apart
)

// A doubt above this share of an exact value may hide a gap that a simulation can show.
const negligibleDoubt = 1e-6

func (r *ranking) solutionOf(policy int) (s solution, solved bool) {
	row, found := r.Objective.Row(r.sheet, r.Policies[policy])
	if !found || row.Unfinished {
		return solution{}, false
	}
	s = solution{policy, row.Solved()}
	return s, s.Kind != result.Unknown
}

func (s solution) isBound() bool { return s.Kind == result.BoundedAbove }

// compareSolutions leaves the order of two bounds to the simulation.
func (r *ranking) compareSolutions(a, b solution) int {
	first, second, simulated := r.simulatedPair(a.policy, b.policy)
	if a.isBound() && b.isBound() && simulated {
		return r.compare(first, second)
	}
	return cmp.Compare(a.Best, b.Best)
}

// solutions returns the exact values, the best first, or nil if a policy that may be best has none.
func (r *ranking) solutions() (all []solution) {
	for policy := range r.Policies {
		s, solved := r.solutionOf(policy)
		mayBeBest := r.race == nil || slices.Contains(r.leaders, policy)
		switch {
		case solved:
			all = append(all, s)
		case mayBeBest:
			return nil
		}
	}
	slices.SortStableFunc(all, r.compareSolutions)
	return all
}

func (r *ranking) hearSolvers() testimony {
	if len(r.solved) < 2 {
		return silent
	}
	apart := exactlyApart(r.solved[0], r.solved[1])
	switch {
	case apart && r.race != nil && !slices.Contains(r.leaders, r.solved[0].policy):
		return overrule
	case apart:
		return separate
	}
	equals, precise := r.exactEquals()
	someLeaderBehind := slices.ContainsFunc(r.leaders, func(policy int) bool { return !slices.Contains(equals, policy) })
	if r.race != nil && r.race.outcome == hiddenGap && precise && !someLeaderBehind {
		return confirmTie
	}
	return level
}

// exactEquals returns the policies whose exact values equal the least, as quantiles on one atom do,
// and whether the doubt of that is negligible.
func (r *ranking) exactEquals() (equals []int, precise bool) {
	first := r.solved[0]
	precise = true
	for _, s := range r.solved {
		if !exactlyApart(first, s) {
			equals = append(equals, s.policy)
			precise = precise && exactDoubt(first, s) <= negligibleDoubt*first.Best
		}
	}
	return equals, precise
}

// exactLead returns how far the least exact value lies below the next.
func (r *ranking) exactLead() result.Number { return r.solved[1].Best - r.solved[0].Best }

// exactDoubt returns how far apart the exact values of equals may lie, by the solvers' errors and by rounding.
func exactDoubt(first, second solution) result.Number {
	const rounding = 1e-12
	return rounding*first.Best + result.Number(first.Error) + result.Number(second.Error)
}

func exactlyApart(first, second solution) bool {
	return second.Best-first.Best > exactDoubt(first, second)
}
