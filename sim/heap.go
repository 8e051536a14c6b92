package sim

import "runtime"

// A heap has four children to a node. It replaces container/heap, whose
// interface calls and binary layout take over twice as long (BenchmarkHold).
type heap []entry

// Entries beyond this index are seldom in the processor's cache.
const cachedEntries = 1 << 12

// raise puts e in the hole at i, or as far above it as e belongs.
func (h heap) raise(i int, e entry) {
	for i > 0 {
		parent := (i - 1) >> 2
		if e.before(h[parent]) == 0 {
			break
		}
		h[i] = h[parent]
		i = parent
	}
	h[i] = e
}

// sink fills the hole at the top with e. The hole goes to the bottom first, as
// e nearly always belongs there.
func (h heap) sink(e entry) {
	hole, child := 0, 1
	var fetched uint64
	for ; child+4 <= len(h); child = 4*hole + 1 {
		if next := 4*child + 1; next > cachedEntries && next+16 <= len(h) {
			// Ask memory for the grandchildren before we know which are needed.
			g := (*[16]entry)(h[next:])
			fetched += g[0].at + g[4].at + g[8].at + g[12].at
		}
		four := (*[4]entry)(h[child:])
		left := four[1].before(four[0])
		right := 2 + four[3].before(four[2])
		least := left + (right-left)&-four[right&3].before(four[left&3])
		h[hole] = four[least&3]
		hole = child + least
	}
	runtime.KeepAlive(fetched)
	if child < len(h) {
		least := child
		for other := child + 1; other < len(h); other++ {
			least += (other - least) & -h[other].before(h[least])
		}
		h[hole] = h[least]
		hole = least
	}
	h.raise(hole, e)
}

func (h *heap) push(e entry) {
	if len(*h) == cap(*h) {
		// Starting three entries in puts each node's children in one cache line.
		*h = append(make(heap, 3, max(64, 2*(3+len(*h)))), *h...)[3:]
	}
	*h = append(*h, e)
	h.raise(len(*h)-1, e)
}

func (h *heap) pop() {
	n := len(*h) - 1
	last := (*h)[n]
	*h = (*h)[:n]
	if n > 0 {
		h.sink(last)
	}
}
