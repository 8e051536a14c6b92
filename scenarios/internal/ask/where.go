package ask

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

func replaceEnding(text, old, ending string) string {
	if ending == "" {
		return text
	}
	return strings.TrimSpace(strings.TrimSpace(strings.TrimSuffix(text, old)) + " " + ending)
}

// whereFormulasHold has a sentence for each formula, or for each of its policies if they are few and it does not hold for all.
func whereFormulasHold(r *result.Result) string {
	const mostPolicies = 3
	var sentences []string
	for _, all := range r.ByFormula() {
		policies := byPolicy(all)
		holdsForAll := len(withVerdict(all, result.FormulaHolds)) == len(all)
		if len(policies) == 1 || len(policies) > mostPolicies || holdsForAll {
			sentences = append(sentences, newCourse(all, string(r.Unit)).sentence("The formula "+all[0].Name))
			continue
		}
		for _, own := range policies {
			subject := fmt.Sprintf("For %s, the formula %s", own[0].Policy, own[0].Name)
			sentences = append(sentences, newCourse(own, string(r.Unit)).sentence(subject))
		}
	}
	return strings.Join(sentences, " ")
}

func byPolicy(all []*result.Formula) (groups [][]*result.Formula) {
	for _, f := range all {
		i := slices.IndexFunc(groups, func(group []*result.Formula) bool { return group[0].Policy == f.Policy })
		if i < 0 {
			i = len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], f)
	}
	return groups
}

func withVerdict(all []*result.Formula, verdict result.FormulaVerdict) []*result.Formula {
	return slices.DeleteFunc(slices.Clone(all), func(f *result.Formula) bool { return f.Verdict != verdict })
}

// A course is how one formula fares from row to row.
type course struct {
	checks  []*result.Formula
	unit    string
	varying []string // the paths that tell the checks apart
	ordered bool     // they lie along one numeric path, in rising order
}

const policyPath = "policy"

func placeOf(f *result.Formula) result.Point {
	return append(result.Point{{Path: policyPath, Text: string(f.Policy)}}, f.Place()...)
}

func newCourse(checks []*result.Formula, unit string) course {
	c := course{checks: slices.Clone(checks), unit: unit}
	first := placeOf(checks[0])
	for _, f := range checks {
		for i, coordinate := range placeOf(f) {
			differs := i >= len(first) || coordinate.Text != first[i].Text
			if differs && !slices.Contains(c.varying, coordinate.Path) {
				c.varying = append(c.varying, coordinate.Path)
			}
		}
	}
	isOffScale := func(f *result.Formula) bool { return len(c.place(f)) != 1 || c.place(f)[0].Number == nil }
	c.ordered = !slices.ContainsFunc(checks, isOffScale)
	if c.ordered {
		slices.SortStableFunc(c.checks, func(a, b *result.Formula) int { return cmp.Compare(*c.place(a)[0].Number, *c.place(b)[0].Number) })
	}
	return c
}

func (c course) place(f *result.Formula) result.Point {
	return slices.DeleteFunc(placeOf(f), func(one result.Coordinate) bool { return !slices.Contains(c.varying, one.Path) })
}

func (c course) named(f *result.Formula) string { return readable.Point(c.place(f), c.unit) }

// at is empty if there is only one place.
func (c course) at(f *result.Formula) string {
	switch place := c.place(f); {
	case len(place) == 0:
		return ""
	case len(place) == 1 && place[0].Path == "at":
		return " at " + readable.Coordinate(place[0], c.unit)
	}
	return " at " + c.named(f)
}

func (c course) sentence(subject string) string {
	holding := withVerdict(c.checks, result.FormulaHolds)
	failing := withVerdict(c.checks, result.FormulaFails)
	undecided := withVerdict(c.checks, result.FormulaUndecided)
	var clauses []string
	if len(holding) > 0 {
		clauses = append(clauses, holdsTo(holding)+c.extent(holding))
	}
	if len(failing) > 0 {
		clauses = append(clauses, c.failure(holding, failing))
	}
	if len(undecided) > 0 {
		clauses = append(clauses, "is undecided"+c.extent(undecided)+remedy(undecided))
	}
	return subject + " " + strings.Join(clauses, ", and ") + "."
}

func holdsTo(holding []*result.Formula) string {
	const digits = 6
	isEstimated := func(f *result.Formula) bool { return f.Against == result.AgainstEstimate }
	switch {
	case holding[0].Within > 0:
		return "holds to " + readable.Percent(holding[0].Within, digits)
	case slices.ContainsFunc(holding, isEstimated):
		return "holds, as far as the simulation can tell"
	}
	return "holds exactly"
}

// stretch returns the indexes of the first and last of some checks, and whether they fill all between.
func (c course) stretch(some []*result.Formula) (first, last int, unbroken bool) {
	first = slices.Index(c.checks, some[0])
	last = slices.Index(c.checks, some[len(some)-1])
	return first, last, c.ordered && last-first+1 == len(some)
}

// extent says where some of the checks lie.
func (c course) extent(some []*result.Formula) string {
	first, last, unbroken := c.stretch(some)
	switch {
	case len(some) == 1:
		return c.at(some[0])
	case len(some) == 2 && len(c.checks) == 2:
		return " at both points"
	case len(some) == len(c.checks):
		return fmt.Sprintf(" at all %d points", len(some))
	case !unbroken:
		return fmt.Sprintf(" at %d of the %d points", len(some), len(c.checks))
	case first == 0:
		return " up to" + strings.TrimPrefix(c.at(c.checks[last]), " at")
	}
	from := " from" + strings.TrimPrefix(c.at(c.checks[first]), " at")
	if last == len(c.checks)-1 {
		return from + " on"
	}
	return from + " to " + readable.Coordinate(c.place(c.checks[last])[0], c.unit)
}

// failure gives the failure that is next to the stretch where the formula holds, or else the worst.
func (c course) failure(holding, failing []*result.Formula) string {
	if len(holding) > 0 {
		_, last, unbroken := c.stretch(holding)
		next := slices.IndexFunc(c.checks[last:], func(f *result.Formula) bool { return f.Verdict == result.FormulaFails })
		if unbroken || len(failing) == 1 {
			nearest := failing[len(failing)-1]
			if next >= 0 {
				nearest = c.checks[last+next]
			}
			return readable.Miss(nearest) + c.at(nearest)
		}
	}
	worst := slices.MaxFunc(failing, func(a, b *result.Formula) int { return cmp.Compare(badness(a), badness(b)) })
	if len(failing) == 1 {
		return "fails" + c.at(worst) + ": it " + readable.Miss(worst)
	}
	return "fails" + c.extent(failing) + ": at worst it " + readable.Miss(worst) + c.at(worst)
}

func badness(f *result.Formula) float64 {
	if f.Error == nil {
		return math.Inf(1)
	}
	return math.Abs(float64(*f.Error))
}

// remedy says what would settle some undecided checks.
func remedy(undecided []*result.Formula) string {
	const digits = 2
	var most result.Number
	for _, f := range undecided {
		switch {
		case f.Against != result.AgainstEstimate:
			return "; there is neither an exact value nor an estimate to hold it to"
		case f.Replications == nil:
			return "; the estimate is too rough, so run more replications"
		}
		most = max(most, *f.Replications)
	}
	return "; about " + most.Rounded(0, digits) + " replications would settle it"
}
