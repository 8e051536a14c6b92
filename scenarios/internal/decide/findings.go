package decide

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/scenarios/result"
)

// findings back the conclusion. A claim that goes beyond the race needs none of the race's.
func (r *ranking) findings() []string {
	beyondRace := r.claim == equallyGood || r.claim == nearlyBest || r.claim == solvedWinner
	if r.race == nil || beyondRace {
		return nil
	}
	return slices.Concat(r.raceFindings(), r.solverFindings(), r.roughGapFindings())
}

func (r *ranking) raceFindings() []string {
	switch r.race.outcome {
	case clearLead:
		return r.recordFindings()
	case shortRecord:
		return append([]string{"on this record " + r.describeLead()}, r.recordFindings()...)
	case hiddenGap:
		return []string{r.describeLead()}
	default:
		return nil
	}
}

func (r *ranking) describeLead() string {
	return fmt.Sprintf("%s leads %s in %s by %s",
		r.Policies[r.race.best.Index], r.Policies[r.race.runnerUp.Index], r.Objective, r.describeMargin())
}

func (r *ranking) recordFindings() []string {
	low, high := r.race.lead.RecordInterval(r.race.alpha)
	if low == nil {
		return nil
	}
	return []string{fmt.Sprintf("for the hardware behind the record, the margin over %s lies between %s and %s",
		r.Policies[r.race.runnerUp.Index], r.amount(*low, 2), r.amount(*high, 2))}
}

// solverFindings are none where the race has a winner, as weighted replications can resolve a finer gap than a solver does.
func (r *ranking) solverFindings() []string {
	switch {
	case r.solvers == overrule:
		return []string{fmt.Sprintf("the simulation favours %s, but may have missed rare events", r.Policies[r.race.best.Index])}
	case r.solvers != silent && r.tied():
		return []string{r.describeSolutions()}
	}
	return nil
}

// roughGapFindings say why a policy is undecided although its confidence interval lies above 0.
func (r *ranking) roughGapFindings() (findings []string) {
	const rough = "a few costly replications carry the gap of %s, so its interval is too rough to decide by"
	for _, policy := range r.standing(result.Undecided) {
		low := r.places[policy].low
		if low != nil && *low > 0 && !r.Replayed {
			findings = append(findings, fmt.Sprintf(rough, r.Policies[policy]))
		}
	}
	return findings
}
