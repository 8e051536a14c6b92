package simplex

import "github.com/faultsim/faultsim/internal/analytic/dense"

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// A meter does the products, and counts what they cost.
type meter struct{ spent, allowed float64 }

// overhead is what a row's product costs beyond its arithmetic, in operations.
const overhead = 24

func (w *meter) exhausted() bool { return w.spent > w.allowed }

// addProduct adds to out the product of b with those columns of a that begin at first.
func (w *meter) addProduct(out, a dense.Matrix, first int, b dense.Matrix) {
	products := out.AddProduct(a, first, b)
	w.spent += float64(products)*float64(b.Cols+overhead) + float64(4*a.Rows*b.Rows)
}

func (w *meter) product(a, b dense.Matrix) dense.Matrix {
	out := dense.New(a.Rows, b.Cols)
	w.addProduct(out, a, 0, b)
	return out
}

// fastestRate returns the largest rate at which a generator leaves a state.
func fastestRate(generator dense.Matrix) (rate float64) {
	for i := range generator.Rows {
		rate = max(rate, -generator.Row(i)[i])
	}
	return rate
}

// taylorTerms make the series exact to rounding over a time in which no rate adds up to more than shortStep.
const taylorTerms, shortStep = 15, 0.25
