// Package sheet collects the results at one point of a sweep, as the simulation and the solvers fill them in.
package sheet

import (
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Miss is the chance that an interval misses.
const Miss = 0.05

// A Sheet is the results at one point. The zero value is empty.
type Sheet struct {
	Replications int64 // 0 if the point was only solved
	WantCurves   bool

	Rows            []Row
	Comparisons     []result.Comparison
	Decision        *result.Decision
	Advice          *result.Advice
	Conclusion      string
	Notes, Findings []string // these could change the decision, so a summary shows them all
	Details         []string // notes that could not
	Curves          []result.Curve
	// FewestReplications could compare the policies at all.
	FewestReplications float64
	// Parameters and Policies are what requirements may name beside the rows. They are kept only for a choice.
	Parameters *expr.Parameters
	Policies   []Policy

	index map[rowKey]Row
}

type rowKey struct {
	policy, measure string
	at              float64
}

func keyOf(policy, measure string, at []float64) rowKey {
	if len(at) == 0 {
		return rowKey{policy, measure, -1}
	}
	return rowKey{policy, measure, at[0]}
}

// Find returns a row if the sheet has it. It takes at most one at.
func (s *Sheet) Find(policy string, measure measures.Measure, at ...float64) (row Row, found bool) {
	row, found = s.index[keyOf(policy, measure.Name, at)]
	return row, found
}

// Row finds or adds a row. It takes at most one at.
func (s *Sheet) Row(policy string, measure measures.Measure, at ...float64) Row {
	if row, found := s.Find(policy, measure, at...); found {
		return row
	}
	shown := &result.Row{Policy: result.Label(policy), Measure: measure.Name, Notes: []string{}}
	if len(at) > 0 {
		shown.At = Known(at[0])
	}
	if s.index == nil {
		s.index = map[rowKey]Row{}
	}
	row := Row{shown, result.EvidenceOf(shown)}
	s.index[keyOf(policy, measure.Name, at)] = row
	s.Rows = append(s.Rows, row)
	return row
}

// Unchecked says why a policy's estimates have no exact value, where that is not said yet.
func (s *Sheet) Unchecked(policy, why string) {
	for _, row := range s.Rows {
		if string(row.Policy) == policy && row.WhyInexact == "" {
			row.WhyInexact = why
		}
	}
}

// Assume names the defaults that shape the answer: in the conclusion, or in a note if that gives way to a sweep's.
func (s *Sheet) Assume(defaults []string, points int) {
	switch {
	case len(defaults) == 0:
	case points > 1:
		s.Notes = append(s.Notes, "by default this assumes "+Listed(defaults))
	default:
		s.Conclusion += " By default this assumes " + Listed(defaults) + "."
	}
}

// GroupByPolicy puts the rows of each policy together, in the given order.
func (s *Sheet) GroupByPolicy(order []string) {
	slices.SortStableFunc(s.Rows, func(a, b Row) int {
		return slices.Index(order, string(a.Policy)) - slices.Index(order, string(b.Policy))
	})
}

// Finish places everything at its point, and fills in what follows from both sides. No row can be looked up afterwards.
func (s *Sheet) Finish(point result.Point) {
	for _, row := range s.Rows {
		row.Point = point
		row.finish()
	}
	for i := range s.Comparisons {
		s.Comparisons[i].Point = point
	}
	if s.Decision != nil {
		s.Decision.Point = point
	}
	if s.Advice != nil {
		s.Advice.Point = point
	}
	s.index = nil
}

// Known returns nil for NaN, which no result may hold.
func Known(x float64) *result.Number {
	if math.IsNaN(x) {
		return nil
	}
	return new(result.Number(x))
}

// Digits writes x with so many significant digits.
func Digits(x float64, digits int) string { return result.Number(x).Rounded(0, digits) }

// NoExactValue words a solver's refusal.
func NoExactValue(why error) string { return "no exact value: " + why.Error() }

// Evenly returns the points that cut the range from 0 to end into equal steps, for a curve.
func Evenly(end float64, steps int) (points []float64) {
	for i := range steps + 1 {
		points = append(points, end*(float64(i)/float64(steps)))
	}
	return points
}

// Listed joins one name or more.
func Listed(names []string) string {
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
