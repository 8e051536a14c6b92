package hazard

import "math"

// Rates are a law's hazard rate, roughly: its mean over each quarter of a doubling of the age. That is above 0
// wherever the true rate is, and takes a nanosecond to look up. Rates are not safe for concurrent use.
type Rates struct {
	*Law
	known []float64 // by the age's leading bits; 0 until it is first needed
}

const roughShift = fractionBits - 2

// NewRates returns those of a law.
func NewRates(law *Law) *Rates {
	const ages = 1 << (63 - roughShift)
	return &Rates{Law: law, known: make([]float64, ages)}
}

// Roughly is like [Law.RateAt], for an age that is not negative.
func (r *Rates) Roughly(age float64) float64 {
	cell := math.Float64bits(age) >> roughShift
	if r.known[cell] == 0 {
		r.known[cell] = r.meanRate(math.Float64frombits(cell<<roughShift), math.Float64frombits((cell+1)<<roughShift))
	}
	return r.known[cell]
}

func (r *Rates) meanRate(from, to float64) float64 {
	const least, most = 1e-300, 1e300 // so that sums and ratios of them are finite
	hazard := r.By(to) - r.By(from)
	if !(hazard < math.Inf(1)) { // no life lasts beyond this cell
		hazard = 1
	}
	return max(least, min(most, hazard/(to-from)))
}
