package ask

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/result"
)

// An Answer is what is known of an expression.
type Answer struct {
	// Value is exact if all the measures are. Its range is that over the corners of theirs.
	result.Value
	Nature expr.Nature
	// Rows are the measures that it rests on, also by way of outputs.
	Rows []*result.Row
}

// Eval works out an expression that the question has checked. It fails with errLacking, or
// with [expr.ErrNotFinite] if there is no value; one that an infinite measure makes infinite is none the worse.
func (s *Scope) Eval(e *expr.Expr, view View) (Answer, error) {
	b := &box{scope: s, expr: e, view: view, index: map[*result.Row]int{}}
	centre, err := s.evaluate(e, b.add)
	inheritsInfinity := isInfinite(centre, err) && b.hasInfiniteCentre()
	if err != nil && !inheritsInfinity {
		return Answer{Value: new(result.Row).Solved(), Rows: b.rows}, err
	}
	a := Answer{Nature: centre.Nature, Rows: b.rows}
	low, high := b.extremes()
	if isPole(centre.Number, low, high) {
		low, high = math.Inf(-1), math.Inf(1)
	}
	a.Best = result.Number(centre.Number)
	a.Low = min(a.Best, result.Number(low))
	a.High = max(a.Best, result.Number(high))
	if a.High > a.Low {
		a.Error = float64(a.High-a.Low) / 2
	}
	a.Kind = result.Exact
	for _, side := range b.sides {
		a.Rough = a.Rough || side.Rough
		if side.Kind != result.Exact {
			a.Kind = result.Estimated
		}
		if !side.HasBest() {
			a.Best = result.Number(math.NaN())
		}
	}
	if a.Kind == result.Estimated || math.IsInf(a.Error, 1) {
		// An expression that turns, or has a pole, between the corners can go further than they show.
		turns := centre.Number < low || centre.Number > high
		a.Rough = a.Rough || turns
		a.Kind = kindOfRange(a.Value)
	}
	return a, nil
}

// isPole reports a value so far beyond those at the corners that nothing between them can be bounded.
func isPole(centre, low, high float64) bool {
	const farBeyond = 2
	return math.Abs(centre) > farBeyond*max(math.Abs(low), math.Abs(high))
}

func kindOfRange(v result.Value) result.Kind {
	noFloor, noCeiling := math.IsInf(float64(v.Low), -1), math.IsInf(float64(v.High), 1)
	switch {
	case v.Low == v.High:
		return result.Estimated
	case noFloor && noCeiling:
		return result.Unknown
	case noCeiling:
		return result.BoundedBelow
	case noFloor || !v.HasBest():
		return result.BoundedAbove
	}
	return result.Estimated
}

// A box is the ranges of the measures that an expression uses.
type box struct {
	scope *Scope
	expr  *expr.Expr
	view  View
	rows  []*result.Row
	sides []side
	index map[*result.Row]int
}

// A side is the range of one measure, and the number in it at which the expression is first worked out.
type side struct {
	result.Value
	centre float64
}

// add takes a row in, and returns its centre.
func (b *box) add(row *result.Row) (centre float64, known bool) {
	if i, seen := b.index[row]; seen {
		return b.sides[i].centre, true
	}
	s := side{Value: b.view(row)}
	unanimous := s.Kind == result.Estimated && s.Error == 0
	if unanimous {
		s.Low = s.Best
		s.High = s.Best
	}
	switch {
	case s.HasBest():
		s.centre = float64(s.Best)
	case s.Kind == result.BoundedAbove:
		s.centre = float64(s.High)
	case s.Kind == result.BoundedBelow:
		s.centre = float64(s.Low)
	default:
		return 0, false
	}
	if s.Kind == result.Exact && s.Best >= 0 {
		s.Low = max(0, s.Low)
	}
	if unit := measures.Named(row.Measure).Unit; unit == measures.Probability || unit == measures.ShareOfTime {
		s.High = min(s.High, max(1, result.Number(s.centre)))
	}
	b.index[row] = len(b.sides)
	b.rows = append(b.rows, row)
	b.sides = append(b.sides, s)
	return s.centre, true
}

func (b *box) hasInfiniteCentre() bool {
	return slices.ContainsFunc(b.sides, func(s side) bool { return math.IsInf(s.centre, 0) })
}

// at returns the expression's value with a number for each side, or NaN.
func (b *box) at(numbers []float64) float64 {
	value, err := b.scope.evaluate(b.expr, func(row *result.Row) (float64, bool) {
		i, known := b.index[row]
		if !known {
			return 0, false
		}
		return numbers[i], true
	})
	if err != nil && !isInfinite(value, err) {
		return math.NaN()
	}
	return value.Number
}

// extremes returns the least and the greatest value at the corners. If one has no value, nothing bounds them.
func (b *box) extremes() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, corner := range b.corners() {
		value := b.at(corner)
		if math.IsNaN(value) {
			return math.Inf(-1), math.Inf(1)
		}
		low = min(low, value)
		high = max(high, value)
	}
	return low, high
}

// corners returns all of them, or if they are too many, the two towards which the expression falls and rises.
func (b *box) corners() [][]float64 {
	const mostSides = 10
	if len(b.sides) > mostSides {
		return b.steepestCorners()
	}
	corners := [][]float64{nil}
	for _, s := range b.sides {
		var longer [][]float64
		for _, corner := range corners {
			for _, end := range slices.Compact([]float64{float64(s.Low), float64(s.High)}) {
				longer = append(longer, append(slices.Clip(corner), end))
			}
		}
		corners = longer
	}
	return corners
}

func (b *box) steepestCorners() [][]float64 {
	var numbers, least, greatest []float64
	for _, s := range b.sides {
		numbers = append(numbers, s.centre)
	}
	for i, s := range b.sides {
		valueWith := func(end result.Number) float64 {
			numbers[i] = float64(end)
			return b.at(numbers)
		}
		falling, rising := s.Low, s.High
		if valueWith(s.Low) > valueWith(s.High) {
			falling, rising = rising, falling
		}
		numbers[i] = s.centre
		least = append(least, float64(falling))
		greatest = append(greatest, float64(rising))
	}
	return [][]float64{least, greatest}
}
