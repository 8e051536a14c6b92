package tail

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// A vector has an entry for each state.
type vector [2]complex128

func (v vector) dot(w vector) complex128 { return v[clean]*w[clean] + v[benign]*w[benign] }

// A step is a matrix of transitions less the identity, so that rare faults are not lost in rounding.
type step [2]vector

// after returns where the step leads from v.
func (a step) after(v vector) vector {
	return vector{
		v[clean] + v[clean]*a[clean][clean] + v[benign]*a[benign][clean],
		v[benign] + v[clean]*a[clean][benign] + v[benign]*a[benign][benign],
	}
}

func (a step) plus(b step) step {
	for from := range a {
		a[from][clean] += b[from][clean]
		a[from][benign] += b[from][benign]
	}
	return a
}

func (a step) then(b step) step {
	return step{b.after(a[clean]), b.after(a[benign])}.plus(b)
}

func (a step) power(n int64) step {
	var result step
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			result = result.then(a)
		}
		a = a.then(a)
	}
	return result
}

// sumOfPowers returns the sum of the powers from 0 to n-1, less n times the identity.
func (a step) sumOfPowers(n int64) step {
	var sum, power step
	var count float64
	for bit := bits.Len64(uint64(n)) - 1; bit >= 0; bit-- {
		for from := range sum {
			moved := power.after(sum[from])
			for to := range moved {
				sum[from][to] += moved[to] + scaled(count, power[from][to])
			}
		}
		power = power.then(power)
		count *= 2
		if n>>bit&1 == 1 {
			sum = sum.plus(power)
			power = power.then(a)
			count++
		}
	}
	return sum
}

func scaled(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// expm1 returns exp(z) - 1 without cancellation, which math/cmplx lacks.
func expm1(z complex128) complex128 {
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	versine := 2 * sin * sin
	return complex(grown*(1-versine)-versine, (1+grown)*2*sin*cos)
}

// meanExp returns the mean of exp on the line from 0 to z.
func meanExp(z complex128) complex128 {
	if z == 0 {
		return 1
	}
	return expm1(z) / z
}

// expSlope returns (exp(a) - exp(b)) / (a - b).
func expSlope(a, b complex128) complex128 {
	if real(a) < real(b) {
		a, b = b, a
	}
	return cmplx.Exp(a) * meanExp(b-a)
}
