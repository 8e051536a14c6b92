package stats

import (
	"math"
	"math/big"
)

// A sum adds floats without rounding, so the order of its terms cannot matter.
// It is a fixed-point number that keeps only the limbs in use. big.Float is as
// exact, but would take longer than the replications that it adds up.
type sum struct {
	first int     // the place of limbs[0]; place p is worth 2^(32p - 1074)
	limbs []int64 // 32 bits each, with room for the carries of 2^31 terms
}

const (
	limbBits  = 32
	limbMask  = 1<<limbBits - 1
	maxPlaces = 72 // the range of a float64, and of 2^64 of them added up
)

// add adds a finite x.
func (s *sum) add(x float64) {
	if x == 0 {
		return
	}
	raw := math.Float64bits(x)
	mantissa, shift := raw&(1<<52-1), int(raw>>52&0x7ff)
	if shift > 0 { // not subnormal
		mantissa |= 1 << 52
		shift--
	}
	place, offset := shift/limbBits, uint(shift%limbBits)
	if place < s.first || place+3 > s.first+len(s.limbs) {
		s.cover(place, place+3)
	}
	limbs := (*[3]int64)(s.limbs[place-s.first:])
	sign := int64(raw)>>63 | 1
	limbs[0] += sign * int64(mantissa<<offset&limbMask)
	limbs[1] += sign * int64(mantissa>>(limbBits-offset)&limbMask)
	limbs[2] += sign * int64(mantissa>>(2*limbBits-offset))
}

// cover makes room for the places from first up to end.
func (s *sum) cover(first, end int) {
	if len(s.limbs) == 0 {
		s.first = first
	}
	first, end = min(first, s.first), max(end, s.first+len(s.limbs))
	if end-first > len(s.limbs) {
		wider := make([]int64, end-first, max(16, end-first)) // a whole number of cache lines, as workers add at once
		copy(wider[s.first-first:], s.limbs)
		s.first, s.limbs = first, wider
	}
}

func (s *sum) merge(other *sum) {
	if len(other.limbs) == 0 {
		return
	}
	s.cover(other.first, other.first+len(other.limbs))
	for i, limb := range other.limbs {
		s.limbs[other.first-s.first+i] += limb
	}
	if top := s.limbs[len(s.limbs)-1]; top > limbMask || top < -limbMask {
		s.limbs = append(s.limbs, 0)
	}
	for i := range len(s.limbs) - 1 {
		s.limbs[i+1] += s.limbs[i] >> limbBits
		s.limbs[i] &= limbMask
	}
}

// value rounds the sum to the nearest float.
func (s *sum) value() float64 {
	var total, limb big.Int
	for i := len(s.limbs) - 1; i >= 0; i-- {
		total.Add(total.Lsh(&total, limbBits), limb.SetInt64(s.limbs[i]))
	}
	exact := new(big.Float).SetInt(&total)
	value, _ := exact.SetMantExp(exact, limbBits*s.first-1074).Float64()
	return value
}
