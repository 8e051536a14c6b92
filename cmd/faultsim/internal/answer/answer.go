// Package answer joins what a result says of each candidate, for the summary and the report.
package answer

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// An Answer joins what a result says of the candidates at one point of the sweep.
type Answer struct {
	Point       result.Point
	Choice      *result.DesignChoice // nil if nothing is chosen
	Uncertainty *result.Uncertainty  // nil if no input is uncertain
	Entries     []*Entry             // in the scenario's order
	// Leader is the advised candidate. If Advised is false, none is, and it is the nearest or the first.
	Leader  *Entry
	Advised bool

	Unit string // the scenario's

	onePolicyEach bool // no design has two policies, so names leave them out
}

// An Entry is all that is known of one candidate. What is not known is zero.
type Entry struct {
	result.Candidate
	Prospect result.Prospect
	Ranges   []*result.Range
}

// Of returns an answer for each point of the sweep that has candidates.
func Of(r *result.Result) (answers []*Answer) {
	byPoint := map[string]*Answer{}
	at := func(point result.Point) *Answer {
		key := point.String()
		if byPoint[key] == nil {
			byPoint[key] = &Answer{Point: point, Unit: string(r.Unit)}
			answers = append(answers, byPoint[key])
		}
		return byPoint[key]
	}
	for i := range r.Choices {
		at(r.Choices[i].Point).Choice = &r.Choices[i]
	}
	for i := range r.Uncertainty {
		at(r.Uncertainty[i].Point).Uncertainty = &r.Uncertainty[i]
	}
	for _, a := range answers {
		a.join()
	}
	return slices.DeleteFunc(answers, func(a *Answer) bool { return a.Leader == nil })
}

// join makes the entries, and picks the leader.
func (a *Answer) join() {
	byName := map[[2]string]*Entry{}
	entry := func(design result.Point, policy result.Label) *Entry {
		key := [2]string{design.String(), string(policy)}
		if byName[key] == nil {
			byName[key] = &Entry{Candidate: result.Candidate{Design: design, Policy: policy}}
			a.Entries = append(a.Entries, byName[key])
		}
		return byName[key]
	}
	if a.Choice != nil {
		for _, c := range a.Choice.Candidates {
			entry(c.Design, c.Policy).Candidate = c
		}
	}
	if u := a.Uncertainty; u != nil {
		for _, p := range u.Candidates {
			entry(p.Design, p.Policy).Prospect = p
		}
		for i, spread := range u.Ranges {
			e := entry(spread.Design, spread.Policy)
			e.Ranges = append(e.Ranges, &u.Ranges[i])
		}
	}
	if len(a.Entries) == 0 {
		return
	}
	designs := map[string]bool{}
	for _, e := range a.Entries {
		designs[e.Design.String()] = true
	}
	a.onePolicyEach = len(a.Entries[0].Design) > 0 && len(designs) == len(a.Entries)
	a.Advised = a.Choice == nil || a.Choice.Best != nil
	switch {
	case a.Choice != nil && a.Choice.Best != nil:
		a.Leader = entry(a.Choice.Best.Design, a.Choice.Best.Policy)
	case a.Uncertainty != nil:
		a.Leader = entry(a.Uncertainty.Advised.Design, a.Uncertainty.Advised.Policy)
	case a.Choice.Nearest != nil:
		a.Leader = entry(a.Choice.Nearest.Design, a.Choice.Nearest.Policy)
	default:
		a.Leader = a.Entries[0]
	}
}

// Requirements returns those of the first candidate that has any.
func (a *Answer) Requirements() []result.Requirement {
	for _, e := range a.Entries {
		if len(e.Requirements) > 0 {
			return e.Requirements
		}
	}
	return nil
}

// cost is less for a better candidate. With no goal, it is the regret.
func (a *Answer) cost(e *Entry) result.Number {
	switch {
	case e.Value != nil && a.Choice.Maximize:
		return -*e.Value
	case e.Value != nil:
		return *e.Value
	case a.Choice == nil && e.Prospect.Regret != nil:
		return *e.Prospect.Regret
	}
	return result.Number(math.Inf(1))
}

// Neighbours returns the leader and those nearest to it in the goal, so many at most.
// With requirements the better goal comes first, which shows where they begin to be met.
func (a *Answer) Neighbours(most int) []*Entry {
	ranked := slices.Clone(a.Entries)
	slices.SortStableFunc(ranked, func(x, y *Entry) int { return cmp.Compare(a.cost(x), a.cost(y)) })
	most = min(most, len(ranked))
	first := slices.Index(ranked, a.Leader) - most/2
	first = max(0, min(first, len(ranked)-most))
	near := ranked[first : first+most]
	if a.Requirements() != nil {
		return near
	}
	return slices.DeleteFunc(slices.Clone(a.Entries), func(e *Entry) bool { return !slices.Contains(near, e) })
}

// Name words a candidate in full. It is "" for the one system of a scenario without designs.
func (a *Answer) Name(design result.Point, policy result.Label) string {
	return Joined(readable.Design(design, a.Unit), a.policyName(policy))
}

func (a *Answer) policyName(policy result.Label) string {
	if a.onePolicyEach {
		return ""
	}
	return string(policy)
}

// Where words the answer's point of the sweep.
func (a *Answer) Where() string { return readable.Point(a.Point, a.Unit) }

// Label gives the values of a candidate's design, and its policy.
func (a *Answer) Label(e *Entry) string { return Joined(a.values(e.Design), a.policyName(e.Policy)) }

// LabelHeader says what a Label consists of.
func (a *Answer) LabelHeader() string {
	if a.policyName(a.Leader.Policy) == "" {
		return readable.Paths(a.Leader.Design)
	}
	return Joined(readable.Paths(a.Leader.Design), "policy")
}

// PointLabel gives the values of the answer's point.
func (a *Answer) PointLabel() string { return a.values(a.Point) }

// PointHeader says what a PointLabel consists of.
func (a *Answer) PointHeader() string { return readable.Paths(a.Point) }

func (a *Answer) values(p result.Point) string { return readable.Values(p, a.Unit) }

// Amount words a number of a range or a choice, which may be missing or a time.
func (a *Answer) Amount(x *result.Number, isTime bool) string {
	const digits, mostDigits = 4, 10
	switch {
	case x == nil:
		return "?"
	case isTime:
		return readable.Time(float64(*x), a.Unit, digits)
	case *x > 0.99 && *x < 1: // what counts is how far it is from 1
		return x.Rounded(float64(1-*x), mostDigits)
	}
	return x.Rounded(0, digits)
}

// MeasureLabel names a measure with its At.
func (a *Answer) MeasureLabel(measure string, at *result.Number) string {
	return readable.Label(&result.Row{Measure: measure, At: at}, a.Unit)
}

// RangeOf returns the entry's range of a measure, or nil.
func (e *Entry) RangeOf(measure string, at *result.Number) *result.Range {
	for _, spread := range e.Ranges {
		sameAt := spread.At == at || spread.At != nil && at != nil && *spread.At == *at
		if spread.Measure == measure && sameAt {
			return spread
		}
	}
	return nil
}

// Joined lists the parts that are not empty.
func Joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}
