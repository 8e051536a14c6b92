// Package kernel holds the inner loops of the solvers for large chains. Each has
// a portable form and one in AVX assembly, which round alike, step for step, so
// that no result depends on which of them ran.
package kernel

// Block is how many elements are summed at once, in eight registers of four.
// Every vector that is written to must be a whole number of blocks long.
const Block = 32

// Padded rounds a length up to whole blocks.
func Padded(length int) int { return (length + Block - 1) / Block * Block }

// NewVector returns zeros, in memory that suits many passes over all of them.
func NewVector(length int) []float64 {
	x := make([]float64, length)
	preferHugePages(x)
	return x
}

// Divide divides each x[i] by common + own[i].
func Divide(x, own []float64, common float64) {
	requireBlocks(x)
	divide(x, own[:len(x)], common)
}

// Flush sets to 0 each element that is not above floor, NaN included. It returns
// the sum and the largest of what is left. The floor must not be negative.
func Flush(x []float64, floor float64) (sum, largest float64) {
	requireBlocks(x)
	return flush(x, floor)
}

func requireBlocks(x []float64) {
	if len(x) == 0 || len(x)%Block != 0 {
		panic("kernel: a vector is not a whole number of blocks")
	}
}
