package decide

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// nobody is the index of no policy.
const nobody = -1

// A ranking is all that a contest shows. Policies are known by their indices.
type ranking struct {
	*Contest
	sheet *sheet.Sheet

	race    *race      // nil unless policies were compared by simulation
	solved  []solution // the best first; nil unless every policy that may be best has an exact value
	solvers testimony  // what those values add
	// leaders are the best of a race and those that cannot be told apart from it, once the solvers are heard.
	leaders []int

	advised int     // the policy to use, or nobody
	caveat  string  // what speaks against it
	places  []place // of each policy, beside that one
	claim   claim

	// So many replications would tell the leaders apart, and would settle the advice. Each is 0 if none would.
	toSeparate, toChoose float64
}

// A claim is the most that a ranking supports.
type claim int

const (
	noChoice     claim = iota // no policy can be named
	hopeless                  // by the solvers, every policy misses the deadline
	tooNoisy                  // more replications would settle the choice
	unsettled                 // a rival may be better, and more replications would not tell
	equallyGood               // some rivals lie within the indifference
	nearlyBest                // some may be as good, but none is much better
	solvedWinner              // only the exact values show the lead
	winner
)

func (c *Contest) rank(s *sheet.Sheet) *ranking {
	r := &ranking{Contest: c, sheet: s}
	if len(c.Policies) > 1 && len(c.Finishers) > 0 {
		r.race = c.race(float64(s.Replications))
		r.leaders = r.race.leaders()
	}
	r.solved = r.solutions()
	r.solvers = r.hearSolvers()
	if r.solvers == overrule {
		r.leaders = []int{r.solved[0].policy}
	}
	r.toSeparate = r.replicationsToSeparate()
	r.advised = r.choose()
	for policy := range c.Policies {
		p := r.placeOf(policy)
		r.places = append(r.places, p)
		r.toChoose = max(r.toChoose, p.toSettle)
	}
	r.claim = r.strongestClaim()
	r.caveat = r.describeCorruption()
	return r
}

func (r *ranking) tied() bool { return len(r.leaders) > 1 }

func (r *ranking) noneFinishes() bool { return r.sheet.Replications > 0 && len(r.Finishers) == 0 }

func (r *ranking) replicationsToSeparate() float64 {
	switch {
	case r.race == nil || r.solvers == overrule || r.solvers == confirmTie:
		return 0
	case r.race.outcome == tooFew:
		return max(leastAdvice, r.Objective.FewestReplications())
	case r.race.outcome != hiddenGap:
		return 0
	}
	// The true gap gives steadier advice than the one that the noise hides.
	gapIsKnown := r.solvers == separate && len(r.leaders) == 2 && slices.Contains(r.leaders, r.solved[1].policy)
	if gapIsKnown {
		return roundUp(r.race.tie.replications(float64(r.exactLead())))
	}
	return roundUp(r.race.needed)
}

// choose lets the mean time decide among policies that are level in a deadline or a quantile.
func (r *ranking) choose() int {
	leader := r.leader()
	if leader == nobody || r.Objective.IsMeanTime() {
		return leader
	}
	fastest := leader
	for policy := range r.Policies {
		if policy != leader && r.level(policy, leader) && r.meanTime(policy) < r.meanTime(fastest) {
			fastest = policy
		}
	}
	return fastest
}

// leader returns the policy that is best in the objective, or nobody.
func (r *ranking) leader() int {
	solved := len(r.solved) > 0 && !math.IsInf(float64(r.solved[0].Best), 1)
	switch {
	case r.noneFinishes():
		return nobody
	case len(r.Policies) == 1:
		return 0
	case r.allMiss():
		return nobody
	case solved && (r.race == nil || r.tied()):
		return r.solved[0].policy
	case r.race == nil:
		return nobody
	case !solved && (r.race.outcome == unbounded || r.race.outcome == tooFew):
		return nobody
	}
	return r.leaders[0]
}

// allMiss reports that no policy has a real chance to meet the deadline.
func (r *ranking) allMiss() bool {
	const almostSurely = 0.999
	if r.race != nil {
		return r.race.outcome == allMiss
	}
	return r.Objective.IsChance() && len(r.solved) > 0 && r.solved[0].Best > almostSurely
}

// meanTime is infinite if it is not known.
func (r *ranking) meanTime(policy int) result.Number {
	row, found := r.sheet.Find(r.Policies[policy], measures.CompletionTime)
	if found && row.Value().HasBest() {
		return row.Value().Best
	}
	return result.Number(math.Inf(1))
}

func (r *ranking) strongestClaim() claim {
	switch {
	case r.advised == nobody && r.race == nil && r.allMiss():
		return hopeless
	case r.advised == nobody:
		return noChoice
	case r.toChoose > 0:
		return tooNoisy
	case r.standing(result.Undecided) != nil:
		return unsettled
	case r.standing(result.EquallyGood) != nil:
		return equallyGood
	case r.standing(result.NoBetter) != nil:
		return nearlyBest
	case r.tied():
		return solvedWinner
	}
	return winner
}

// standing returns the policies that stand so to the advised one.
func (r *ranking) standing(standing result.Standing) (policies []int) {
	for policy, p := range r.places {
		if p.standing == standing {
			policies = append(policies, policy)
		}
	}
	return policies
}

func (c *Contest) names(policies []int) (names []string) {
	for _, policy := range policies {
		names = append(names, c.Policies[policy])
	}
	return names
}
