package tmr

import (
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// An array has room for the states of a model without common faults, or with them.
// Arrays, unlike slices, let the policy and the solvers work without allocating.
type array interface{ Vector | withCommon }

// A vector has a number for each state. Entries beyond a chain's states are ignored.
type vector[A array] struct{ at A }

func size[A array]() int {
	var a A
	return len(a)
}

// faultless returns the certainty of new hardware.
func faultless[A array]() (v vector[A]) {
	v.at[0] = 1
	return v
}

func allOnes[A array]() (v vector[A]) {
	floats.AddConst(1, v.entries())
	return v
}

// entries is v.at[:], which Go does not allow where the array's length is a type parameter's.
func (v *vector[A]) entries() []float64 { return unsafe.Slice(&v.at[0], len(v.at)) }

func (v *vector[A]) isFaultless() bool { return v.at[0] == 1 && *v == faultless[A]() }

func (v *vector[A]) sum() (sum float64) {
	for i := range len(v.at) {
		sum += v.at[i]
	}
	return sum
}

func (v *vector[A]) dot(other *vector[A]) (sum float64) {
	for i := range len(v.at) {
		sum += v.at[i] * other.at[i]
	}
	return sum
}

func (v *vector[A]) addScaled(factor float64, other *vector[A]) {
	for i := range len(v.at) {
		v.at[i] += factor * other.at[i]
	}
}

func (v *vector[A]) normalize() {
	scale := 1 / v.sum()
	for i := range len(v.at) {
		v.at[i] *= scale
	}
}

// times returns the row vector v m. Unlike gonum's product, it does not
// allocate, and it skips the states that v rules out.
func (v *vector[A]) times(m dense.Matrix) (product vector[A]) {
	if len(v.at) == States {
		(*Vector)(v.entries()).timesInto((*Vector)(product.entries()), m)
		return product
	}
	states := m.Rows
	sums := product.entries()[:states]
	for i, x := range v.entries()[:states] {
		if x != 0 {
			floats.AddScaled(sums, x, m.Row(i))
		}
	}
	return product
}

// timesInto is times for the replicas alone. It keeps seven sums in registers.
func (v *Vector) timesInto(product *Vector, m dense.Matrix) {
	data := (*[States * States]float64)(m.Data)
	for j := 0; j < States; j += 7 {
		var a, b, c, d, e, f, g float64
		for i, x := range v {
			if x != 0 {
				r := (*[7]float64)(data[i*States+j:])
				a, b, c, d, e, f, g = a+x*r[0], b+x*r[1], c+x*r[2], d+x*r[3], e+x*r[4], f+x*r[5], g+x*r[6]
			}
		}
		*(*[7]float64)(product[j:]) = [7]float64{a, b, c, d, e, f, g}
	}
}

// apply returns the column vector m v.
func apply[A array](m dense.Matrix, v *vector[A]) (product vector[A]) {
	states := m.Rows
	for i := range states {
		var sum float64
		for j, x := range m.Row(i) {
			sum += x * v.at[j]
		}
		product.at[i] = sum
	}
	return product
}
