package simplex

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A matrix is dense, but mostly zeros and often tiny. That makes gonum's mat
// several times slower here, and it could not count the work.
type matrix struct {
	rows, cols int
	data       []float64
}

func newMatrix(rows, cols int) matrix { return matrix{rows, cols, make([]float64, rows*cols)} }

// units returns a row for each of some columns, with a 1 in that column.
func units(columns []int, cols int) matrix {
	m := newMatrix(len(columns), cols)
	for i, column := range columns {
		m.row(i)[column] = 1
	}
	return m
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func (m matrix) row(i int) []float64 { return m.data[i*m.cols : (i+1)*m.cols] }

func (m matrix) clone() matrix { return matrix{m.rows, m.cols, slices.Clone(m.data)} }

func (m matrix) add(factor float64, other matrix) { floats.AddScaled(m.data, factor, other.data) }

func (m matrix) scaled(factor float64) matrix {
	result := m.clone()
	floats.Scale(factor, result.data)
	return result
}

// resized returns a copy that is cut off, or filled up with zeros, at the right.
func (m matrix) resized(cols int) matrix {
	result := newMatrix(m.rows, cols)
	for i := range m.rows {
		copy(result.row(i), m.row(i))
	}
	return result
}

// A meter does the products, and counts what they cost.
type meter struct{ spent, allowed float64 }

// overhead is what a row's product costs beyond its arithmetic, in operations.
const overhead = 24

func (w *meter) exhausted() bool { return w.spent > w.allowed }

// addProduct adds to out the product of b with those columns of a that begin at first.
func (w *meter) addProduct(out, a matrix, first int, b matrix) {
	products := 0
	for i := range a.rows {
		target := out.row(i)
		for k, factor := range a.row(i)[first : first+b.rows] {
			if factor != 0 {
				floats.AddScaled(target, factor, b.row(k))
				products++
			}
		}
	}
	w.spent += float64(products)*float64(b.cols+overhead) + float64(4*a.rows*b.rows)
}

func (w *meter) product(a, b matrix) matrix {
	out := newMatrix(a.rows, b.cols)
	w.addProduct(out, a, 0, b)
	return out
}

// fastestRate returns the largest rate at which a generator leaves a state.
func fastestRate(generator matrix) (rate float64) {
	for i := range generator.rows {
		rate = max(rate, -generator.row(i)[i])
	}
	return rate
}

// taylorTerms make the series exact to rounding over a time in which no rate adds up to more than shortStep.
const taylorTerms, shortStep = 15, 0.25
