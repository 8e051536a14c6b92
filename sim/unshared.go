package sim

import "unsafe"

// A Pad as the first and last field keeps a struct that one worker writes out of the cache
// lines that others use. Without such care two workers ran 1.5 times as fast as one.
type Pad [cacheLine]byte

// cacheLine is two of 64 bytes, as processors fetch them in pairs.
const cacheLine = 128

// Unshared is make([]T, length) for a slice that one worker writes all the time.
// It leaves room to grow, and has its cache lines to itself.
func Unshared[T any](length int) []T {
	var element T
	const room = 16
	margin := 1 + cacheLine/int(unsafe.Sizeof(element))
	return make([]T, length+room+2*margin)[margin : margin+length : margin+length+room]
}
