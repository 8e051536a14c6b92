// Package dense holds the small dense matrices of the solvers.
//
// Products, powers and general solutions are gonum's. A [Matrix] is lighter than gonum's own, which matters where
// there are millions of tiny ones, and it may be empty. [Matrix.Eliminate] never subtracts, so it keeps
// the digits of a chance of 1e-20 beside one near 1; [Solve] and [Matrix.Exp] do not.
package dense

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Matrix holds its entries row by row. Copies of it share them, as those of a slice do.
type Matrix struct {
	Rows, Cols int
	Data       []float64
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix { return Matrix{rows, cols, make([]float64, rows*cols)} }

// Identity returns a matrix with ones on its diagonal. It needs at least as many columns as rows.
func Identity(rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range rows {
		m.Set(i, i, 1)
	}
	return m
}

// Units returns a row for each of some columns, with a 1 in that column.
func Units(columns []int, cols int) Matrix {
	m := New(len(columns), cols)
	for i, column := range columns {
		m.Set(i, column, 1)
	}
	return m
}

// Row returns a row's entries, not a copy of them.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Cols : (i+1)*m.Cols] }

// At returns one entry.
func (m Matrix) At(i, j int) float64 { return m.Row(i)[j] }

// Set changes one entry.
func (m Matrix) Set(i, j int, value float64) { m.Row(i)[j] = value }

// Clone returns a copy with entries of its own.
func (m Matrix) Clone() Matrix { return Matrix{m.Rows, m.Cols, slices.Clone(m.Data)} }

// Add adds a matrix of the same shape to m.
func (m Matrix) Add(other Matrix) { floats.Add(m.Data, other.Data) }

// AddScaled adds a multiple of a matrix of the same shape to m.
func (m Matrix) AddScaled(factor float64, other Matrix) { floats.AddScaled(m.Data, factor, other.Data) }

// Scaled returns a multiple of m.
func (m Matrix) Scaled(factor float64) Matrix {
	result := m.Clone()
	floats.Scale(factor, result.Data)
	return result
}

// Resized returns a copy that is cut off, or filled up with zeros, at the right.
func (m Matrix) Resized(cols int) Matrix {
	result := New(m.Rows, cols)
	for i := range m.Rows {
		copy(result.Row(i), m.Row(i))
	}
	return result
}

// Prune sets to 0 the entries that are smaller in size than least, and returns m.
// Their products would be subnormal, and a hundred times slower.
func (m Matrix) Prune(least float64) Matrix {
	for i, entry := range m.Data {
		if math.Abs(entry) < least {
			m.Data[i] = 0
		}
	}
	return m
}

func (m Matrix) general() blas64.General {
	return blas64.General{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: m.Data}
}

func (m Matrix) gonum() *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

// Product returns a b.
func Product(a, b Matrix) Matrix {
	result := New(a.Rows, b.Cols)
	result.SetProduct(a, b)
	return result
}

// SetProduct sets m to a b. It must share its entries with neither.
func (m Matrix) SetProduct(a, b Matrix) {
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, a.general(), b.general(), 0, m.general())
}

// AddProduct adds to m the product of b with those columns of a that begin at first. It skips the zeros
// of a, and returns the number of entries that it did not skip. For sparse or tiny matrices it beats [Product].
func (m Matrix) AddProduct(a Matrix, first int, b Matrix) (nonzero int) {
	for i := range a.Rows {
		target := m.Row(i)
		for k, factor := range a.Row(i)[first : first+b.Rows] {
			if factor != 0 {
				floats.AddScaled(target, factor, b.Row(k))
				nonzero++
			}
		}
	}
	return nonzero
}

// RowProduct returns the row vector x m.
func RowProduct(x []float64, m Matrix) []float64 {
	result := make([]float64, m.Cols)
	mat.NewVecDense(m.Cols, result).MulVec(m.gonum().T(), mat.NewVecDense(m.Rows, x))
	return result
}

// Kronecker returns the Kronecker product, which for two independent chains is their joint one.
func Kronecker(a, b Matrix) Matrix {
	result := New(a.Rows*b.Rows, a.Cols*b.Cols)
	result.gonum().Kronecker(a.gonum(), b.gonum())
	return result
}

// Power returns a square matrix to the power n.
func (m Matrix) Power(n int) Matrix {
	result := New(m.Rows, m.Cols)
	result.gonum().Pow(m.gonum(), n)
	return result
}

// Exp returns the exponential of a square matrix.
func (m Matrix) Exp() Matrix {
	result := New(m.Rows, m.Cols)
	result.gonum().Exp(m.gonum())
	return result
}

// Solve returns the x for which a x = b. It reports false if a is singular, or nearly so.
func Solve(a, b Matrix) (x Matrix, ok bool) {
	x = New(a.Cols, b.Cols)
	err := x.gonum().Solve(a.gonum(), b.gonum())
	return x, err == nil
}

// Eliminate takes a chain's chances or rates, with a row for each state and any rewards in further columns. It removes
// the states from last down to the second, so that the first's row tells what follows each of its steps until it
// is back, or in a state after the last (Grassmann, Taksar and Heyman). It reports false if some state has no way on.
func (m Matrix) Eliminate(last int) bool {
	for k := last; k > 0; k-- {
		removed := m.Row(k)
		removed[k] = 0
		leaving := floats.Sum(removed[:m.Rows])
		for i := range k {
			row := m.Row(i)
			if !(row[k] > 0) {
				continue
			}
			if leaving == 0 {
				return false
			}
			share := row[k] / leaving
			row[k] = 0
			floats.AddScaled(row, share, removed)
		}
	}
	return true
}
