package sim

import (
	"math"
	"math/bits"
)

// An entry sorts as one 128-bit integer: the bits of a float that is not
// negative have the order of the float.
type entry struct{ at, order uint64 }

// before returns 1 if e comes before other, else 0. It does not branch: which
// of two events is first is a coin toss that a processor cannot predict.
func (e entry) before(other entry) int {
	_, borrow := bits.Sub64(e.order, other.order, 0)
	_, borrow = bits.Sub64(e.at, other.at, borrow)
	return int(borrow)
}

// An agenda keeps entries in order. Most models have only a handful pending,
// and for so few a sorted array beats any heap; a heap takes the overflow.
type agenda struct {
	few      [fewEntries]entry // few[:size] is sorted, the first entry last
	size     uint
	overflow heap
}

const fewEntries = 32

func (a *agenda) len() int { return int(a.size) + len(a.overflow) }

func (a *agenda) clear() { a.size, a.overflow = 0, a.overflow[:0] }

func (a *agenda) add(e entry) {
	i := a.size
	if i >= fewEntries {
		a.overflow.push(e)
		return
	}
	for a.size++; i > 0; i-- {
		next := a.few[(i-1)%fewEntries]
		if next.at >= e.at && (next.at > e.at || next.order > e.order) {
			break
		}
		a.few[i%fewEntries] = next
	}
	a.few[i%fewEntries] = e
}

// first returns the earliest entry or, if there is none, one that is later than any time.
func (a *agenda) first() entry {
	e := entry{at: math.MaxInt64}
	if a.size > 0 {
		e = a.few[(a.size-1)%fewEntries]
	}
	if len(a.overflow) > 0 && a.overflow[0].before(e) != 0 {
		return a.overflow[0]
	}
	return e
}

// remove drops the entry that first returned.
func (a *agenda) remove(first entry) {
	if len(a.overflow) > 0 && a.overflow[0].order == first.order {
		a.overflow.pop()
	} else {
		a.size--
	}
}

// rewrite replaces each entry with what edit returns, or drops it.
func (a *agenda) rewrite(edit func(entry) (e entry, keep bool)) {
	old := [...][]entry{a.few[:a.size], a.overflow}
	a.clear()
	for _, entries := range old {
		for _, e := range entries { // add writes only where this loop has been
			if e, keep := edit(e); keep {
				a.add(e)
			}
		}
	}
}
