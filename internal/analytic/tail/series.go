package tail

import (
	"math"
	"math/cmplx"

	"github.com/faultsim/faultsim/analytic"
)

const (
	// damping is the decay, as an exponent, that is put on the survival function over one period.
	damping = 20
	// periodsPerDelay keeps a delay in the period's first quarter, where undoing the damping magnifies little.
	periodsPerDelay = 4
	// filterDepth makes the filter fall to rounding at the last term.
	filterDepth = 36
	epsilon     = 0x1p-52
	// roundingsPerTerm bounds the rounding in one term where faults are few.
	roundingsPerTerm = 16
)

// A series is the Fourier series of the damped survival function of the delay. Its filter confines the
// ripple of a kink to the kink's neighbourhood; Euler's and Talbot's inversions spread it far.
type series struct {
	period float64
	// delayed returns 1 less the transform of the delay.
	delayed func(s complex128) complex128
	events  float64 // in a period; the transform's rounding grows with them

	terms    []complex128
	noise    []float64 // the rounding of each term
	filtered map[int]partialSum
}

// A partialSum is the first terms of a series, filtered.
type partialSum struct {
	terms []complex128
	noise float64
}

// periodFor returns a power of two, so that nearby delays share a series.
func periodFor(delay float64) float64 {
	_, exponent := math.Frexp(delay)
	return math.Ldexp(periodsPerDelay, exponent)
}

func (f *series) extend(count int) {
	for k := len(f.terms); k < count; k++ {
		s := complex(damping/f.period, 2*math.Pi*float64(k)/f.period)
		delayed := f.delayed(s)
		weight := complex(2/f.period, 0) / s
		if k == 0 {
			weight /= 2
		}
		size := cmplx.Abs(delayed)
		roundings := roundingsPerTerm*size + f.events*min(size, cmplx.Abs(1-delayed))
		f.terms = append(f.terms, weight*delayed)
		f.noise = append(f.noise, epsilon*roundings*cmplx.Abs(weight))
	}
}

func (f *series) partialSum(count int) partialSum {
	sum, known := f.filtered[count]
	if known {
		return sum
	}
	f.extend(count)
	sum.terms = make([]complex128, count)
	for k := range sum.terms {
		x := float64(k) / float64(count)
		fourth := x * x * x * x
		filter := math.Exp(-filterDepth * fourth * fourth)
		sum.terms[k] = scaled(filter, f.terms[k])
		sum.noise += filter * f.noise[k]
	}
	f.filtered[count] = sum
	return sum
}

// at returns the sum of count terms at a delay, with the error of rounding alone.
func (f *series) at(delay float64, count int) analytic.Value {
	sum := f.partialSum(count)
	turn := cmplx.Rect(1, 2*math.Pi*delay/f.period)
	var total complex128
	for k := count - 1; k >= 0; k-- {
		total = total*turn + sum.terms[k]
	}
	undamp := math.Exp(damping * delay / f.period)
	return analytic.Value{Value: undamp * real(total), Error: undamp * sum.noise}
}
