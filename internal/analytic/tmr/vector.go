package tmr

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A vector has a number for each state of the hardware. Nil stands for zeros.
type vector []float64

// faultless returns the certainty of new hardware.
func faultless(states int) vector {
	v := make(vector, states)
	v[0] = 1
	return v
}

func (v vector) sum() float64 { return floats.Sum(v) }

func (v vector) dot(other vector) float64 {
	if v == nil {
		return 0
	}
	return floats.Dot(v, other)
}

func (v *vector) addScaled(factor float64, other vector) {
	if other == nil {
		return
	}
	if *v == nil {
		*v = make(vector, len(other))
	}
	floats.AddScaled(*v, factor, other)
}

// times returns the row vector v m. Unlike gonum's product, it skips the states that v rules out.
func (v vector) times(m dense.Matrix) vector {
	if v == nil {
		return nil
	}
	product := make(vector, m.Cols)
	for i, x := range v {
		if x != 0 {
			floats.AddScaled(product, x, m.Row(i))
		}
	}
	return product
}

// after returns the hardware after an idle time, whose matrix is empty if it takes none.
func (v vector) after(idle dense.Matrix) vector {
	if idle.Rows == 0 {
		return slices.Clone(v)
	}
	return v.times(idle)
}

// apply returns the column vector m v.
func apply(m dense.Matrix, v vector) vector {
	product := make(vector, m.Rows)
	for i := range product {
		product[i] = floats.Dot(m.Row(i), v)
	}
	return product
}

func rowSums(m dense.Matrix) vector {
	sums := make(vector, m.Rows)
	for i := range sums {
		sums[i] = floats.Sum(m.Row(i))
	}
	return sums
}
