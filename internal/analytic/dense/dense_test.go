package dense

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestOperationsMatchThoseByHand(t *testing.T) {
	a := Matrix{2, 2, []float64{1, 2, 0, 3}}
	b := Matrix{2, 3, []float64{1, 0, 2, 4, 5, 6}}
	quotient, _ := Solve(a, Matrix{2, 3, []float64{9, 10, 14, 12, 15, 18}})
	partial := Identity(2, 2)
	nonzero := partial.AddProduct(b, 1, a)
	if nonzero != 3 {
		t.Errorf("%d entries were counted, want 3", nonzero)
	}
	for name, c := range map[string]struct{ got, want []float64 }{
		"product":         {Product(a, b).Data, []float64{9, 10, 14, 12, 15, 18}},
		"partial product": {partial.Data, []float64{1, 6, 5, 29}},
		"row product":     {RowProduct([]float64{1, 2}, b), []float64{9, 10, 14}},
		"power":           {a.Power(3).Data, []float64{1, 26, 0, 27}},
		"exponential":     {a.Exp().Data, []float64{math.E, math.Exp(3) - math.E, 0, math.Exp(3)}},
		"Kronecker":       {Kronecker(Matrix{1, 2, []float64{1, 10}}, a).Data, []float64{1, 2, 10, 20, 0, 3, 0, 30}},
		"solution":        {quotient.Data, b.Data},
		"resized":         {a.Resized(3).Data, []float64{1, 2, 0, 0, 3, 0}},
		"units":           {Units([]int{2, 0}, 3).Data, []float64{0, 0, 1, 1, 0, 0}},
		"pruned":          {a.Scaled(-1).Prune(2).Data, []float64{0, -2, 0, -3}},
	} {
		if !floats.EqualApprox(c.got, c.want, 1e-13) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestASingularSystemHasNoSolution(t *testing.T) {
	if _, ok := Solve(Matrix{2, 2, []float64{1, 2, 2, 4}}, Identity(2, 2)); ok {
		t.Error("it was solved")
	}
}

// A repaired pair has a mean life of (3 lambda + mu) / (2 lambda^2). A solver that subtracts loses all of it here.
func TestEliminationKeepsTheDigitsOfAStiffChain(t *testing.T) {
	const lambda, mu = 1e-20, 1.0
	rates := Matrix{3, 4, slices.Concat(
		[]float64{0, 2 * lambda, 0, 1},
		[]float64{mu, 0, lambda, 1},
		[]float64{0, 0, 0, 0},
	)}
	ok := rates.Eliminate(1)
	got := rates.At(0, 3) / rates.At(0, 2)
	want := (3*lambda + mu) / (2 * lambda * lambda)
	if !ok || math.Abs(got/want-1) > 1e-14 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestEliminationReportsAStateWithNoWayOn(t *testing.T) {
	if (Matrix{2, 2, []float64{0, 1, 0, 1}}).Eliminate(1) {
		t.Error("an absorbing state was eliminated")
	}
}
