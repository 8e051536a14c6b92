package decide

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// corruption returns a policy's chance of ending a task with a wrong result.
func (r *ranking) corruption(policy int) result.Value {
	if r.Exposed == nil || !r.Exposed(policy) {
		return result.Value{Kind: result.Exact}
	}
	if row, found := r.sheet.Find(r.Policies[policy], measures.SilentCorruption); found {
		return row.Value()
	}
	return new(result.Row).Value()
}

func isNever(chance result.Value) bool { return chance.Kind == result.Exact && chance.High == 0 }

// describeCorruption warns that the advised policy may give wrong results, which no objective sees. It is "" if it cannot.
func (r *ranking) describeCorruption() string {
	if r.advised == nobody || isNever(r.corruption(r.advised)) {
		return ""
	}
	risk := r.Policies[r.advised] + " may end a task silently corrupt" + describeChance(r.corruption(r.advised))
	safest := r.safest()
	switch {
	case safest == nobody && len(r.Policies) == 1:
		return risk + "."
	case safest == nobody:
		return risk + ", and no other policy was shown to be safer."
	case isNever(r.corruption(safest)):
		return fmt.Sprintf("%s; %s never does%s.", risk, r.Policies[safest], r.describeCost(safest))
	}
	return fmt.Sprintf("%s; %s is safest%s%s.", risk, r.Policies[safest], describeChance(r.corruption(safest)), r.describeCost(safest))
}

// safest returns the policy with the least chance of corruption, and the cheapest such.
// It returns nobody unless that one is surely safer than the advised one.
func (r *ranking) safest() int {
	advised := r.corruption(r.advised)
	safest := nobody
	least := result.Number(math.Inf(1))
	for policy := range r.Policies {
		chance := r.corruption(policy)
		safer := isNever(chance) || chance.High < advised.Low
		row, found := r.Objective.Row(r.sheet, r.Policies[policy])
		if !safer || found && row.Unfinished {
			continue
		}
		if chance.High < least || chance.High == least && r.cost(policy) < r.cost(safest) {
			safest = policy
			least = chance.High
		}
	}
	return safest
}

// cost returns a policy's gap to the advised one, which is infinite if it is not known.
func (r *ranking) cost(policy int) float64 {
	if gap := r.places[policy].gap; gap != nil {
		return float64(*gap)
	}
	return math.Inf(1)
}

func (r *ranking) describeCost(policy int) string {
	cost := r.cost(policy)
	switch {
	case r.places[policy].standing == result.EquallyGood:
		return ", and is equally good"
	case r.places[policy].standing == result.Unranked:
		return ", at a cost that is not known"
	case r.places[policy].standing != result.Behind:
		return ", and may cost no more"
	case math.IsInf(cost, 1):
		return fmt.Sprintf(", but is behind in %s", r.Objective)
	}
	return fmt.Sprintf(", and costs %s more in %s", describeShare(cost), r.Objective)
}

// describeChance returns a remark in brackets, or "" if nothing is known.
func describeChance(chance result.Value) string {
	const digits = 2
	percent := func(share result.Number) string { return sheet.Digits(100*float64(share), digits) + "%" }
	switch {
	case chance.Kind == result.BoundedAbove:
		return " (at most " + percent(chance.High) + " of tasks)"
	case chance.Quotable() && chance.Best > 0:
		return " (about " + percent(chance.Best) + " of tasks)"
	}
	return ""
}
