//go:build !amd64 || purego

package kernel

func combine(dst, src []float64, origin int, terms []Term, bands []band, counts []int) {
	combinePortable(dst, src, origin, terms, bands, counts)
}

func divide(x, own []float64, common float64) { dividePortable(x, own, common) }

func flush(x []float64, floor float64) (sum, largest float64) { return flushPortable(x, floor) }
