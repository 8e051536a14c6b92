//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func combine(dst, src []float64, origin int, terms []Term, bands []band, counts []int) {
	if cpu.X86.HasAVX {
		combineAVX(dst, src, origin, terms, bands, counts)
		return
	}
	combinePortable(dst, src, origin, terms, bands, counts)
}

func divide(x, own []float64, common float64) {
	if cpu.X86.HasAVX {
		divideAVX(x, own, common)
		return
	}
	dividePortable(x, own, common)
}

func flush(x []float64, floor float64) (sum, largest float64) {
	if cpu.X86.HasAVX {
		return flushAVX(x, floor)
	}
	return flushPortable(x, floor)
}

// The assembly checks no bounds, and needs at least one block.

//go:noescape
func combineAVX(dst, src []float64, origin int, terms []Term, bands []band, counts []int)

//go:noescape
func divideAVX(x, own []float64, common float64)

//go:noescape
func flushAVX(x []float64, floor float64) (sum, largest float64)
