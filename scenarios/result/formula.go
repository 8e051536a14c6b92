package result

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
)

// A FormulaVerdict says whether a formula is as good as it claims.
type FormulaVerdict string

// The verdicts on a formula.
const (
	FormulaHolds     FormulaVerdict = "holds"
	FormulaFails     FormulaVerdict = "fails"
	FormulaUndecided FormulaVerdict = "undecided"
)

// What a formula may be held to.
const (
	AgainstExact    Label = "exact"
	AgainstEstimate Label = "estimate"
)

// A Formula is one of the user's formulas, held to one row.
type Formula struct {
	Name    string  `json:"name"`
	Policy  Label   `json:"policy"`
	Measure string  `json:"measure"`
	At      *Number `json:"at"`
	Point   Point   `json:"point"`
	Unit    string  `json:"-"` // the scenario's, if the measure is a time

	Value   *Number `json:"value"`   // nil if it has no finite value, unless the truth is as infinite
	Truth   *Number `json:"truth"`   // the row's exact value or estimate
	Against Label   `json:"against"` // which of those; empty if the row has neither, nor a bound
	Within  Number  `json:"within"`  // the error that it claims not to pass
	// Error is Value / Truth - 1. Against an estimate it lies from Low to High, with the confidence that the verdict needs.
	Error *Number `json:"error"`
	Low   *Number `json:"low"`
	High  *Number `json:"high"`

	Verdict FormulaVerdict `json:"verdict"`
	// Replications would likely settle an undecided verdict. It is nil if that cannot be told.
	Replications *Number `json:"replications"`
}

// Place returns the formula's point, with its At as one more coordinate.
func (f *Formula) Place() Point {
	if f.At == nil {
		return f.Point
	}
	isTime := measures.Named(f.Measure).At == measures.AtTime
	return append(slices.Clone(f.Point), Coordinate{Path: "at", Text: f.At.String(), Number: (*float64)(f.At), Time: isTime})
}

// ByFormula returns the Formulas of each name, in the scenario's order.
func (r *Result) ByFormula() (groups [][]*Formula) {
	for i := range r.Formulas {
		f := &r.Formulas[i]
		if i == 0 || f.Name != r.Formulas[i-1].Name {
			groups = append(groups, nil)
		}
		last := len(groups) - 1
		groups[last] = append(groups[last], f)
	}
	return groups
}

// Confidence returns an interval that misses the row's true value with probability alpha, which is below 5%.
// Where the simulation supports none at that level, it is unbounded.
func (r *Row) Confidence(alpha float64) (low, high float64) {
	shown := r.Simulated()
	tooRough := r.evidence.Normal && r.evidence.Sparse
	switch {
	case shown.Low == shown.High:
		return float64(shown.Low), float64(shown.High)
	case r.evidence.Interval == nil || r.evidence.Unfinished || tooRough:
		return math.Inf(-1), math.Inf(1)
	}
	// A study may have stretched the interval that it shows.
	low, high = r.evidence.Interval(alpha)
	return min(low, float64(shown.Low)), max(high, float64(shown.High))
}
