package kernel

import "math/bits"

// In this package, float64 around a product keeps the compiler from fusing it
// with an addition, which would round once where the assembly rounds twice.

func combinePortable(dst, src []float64, origin int, terms []Term, bands []band, counts []int) {
	clear(dst)
	addTerms(dst, src, terms)
	for block, count := range counts {
		sums := (*[Block]float64)(dst[block*Block:])
		for _, b := range bands[:count] {
			b.addTo(sums, (*[Block]float64)(src[origin+b.column:]))
		}
		bands = bands[count:]
	}
}

// addTerms takes three at a time where it can, to store each sum less often.
func addTerms(dst, src []float64, terms []Term) {
	for ; len(terms) >= 3; terms = terms[3:] {
		a, b, c := terms[0], terms[1], terms[2]
		x := src[a.Start:][:len(dst)]
		y := src[b.Start:][:len(dst)]
		z := src[c.Start:][:len(dst)]
		for i, sum := range dst {
			dst[i] = sum + float64(a.Weight*x[i]) + float64(b.Weight*y[i]) + float64(c.Weight*z[i])
		}
	}
	for _, t := range terms {
		for i, x := range src[t.Start:][:len(dst)] {
			dst[i] += float64(t.Weight * x)
		}
	}
}

// addTo skips the band's zeros, which cannot change a sum.
func (b band) addTo(sums, x *[Block]float64) {
	for filled := b.filled; filled != 0; filled &= filled - 1 {
		i := bits.TrailingZeros32(filled) & (Block - 1) // the mask spares a bounds check
		sums[i] += float64(b.weights[i] * x[i])
	}
}

func dividePortable(x, own []float64, common float64) {
	for i := range x {
		x[i] /= common + own[i]
	}
}

func flushPortable(x []float64, floor float64) (sum, largest float64) {
	var s [8]float64 // the lanes of two registers
	for i, value := range x {
		if !(value > floor) {
			x[i] = 0
			continue
		}
		s[i%len(s)] += value
		if value > largest {
			largest = value
		}
	}
	even := (s[0] + s[4]) + (s[2] + s[6])
	odd := (s[1] + s[5]) + (s[3] + s[7])
	return even + odd, largest
}
