package budget

import "golang.org/x/sys/unix"

const (
	// runtimeSpace is the address space that Go reserves for itself.
	runtimeSpace = 1300 << 20
	// heapShare leaves the rest to the gaps in the heap, and to the C library's threads in a build with cgo.
	heapShare = 0.7
	leastHeap = 128 << 20
)

// fromAddressSpace returns the memory that ulimit -v leaves.
func fromAddressSpace() (uint64, error) {
	var space unix.Rlimit
	err := unix.Getrlimit(unix.RLIMIT_AS, &space)
	heap := heapShare * (float64(space.Cur) - runtimeSpace)
	return uint64(max(leastHeap, heap)), err
}
