package houshin

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/faultsim/faultsim/internal/analytic/kernel"
)

const (
	sliceStates  = 1 << 13         // a larger tile is shared out in slices of this size
	workerStates = 4 * sliceStates // fewer are not worth another goroutine
	tiny         = 1e-200          // is flushed to 0, since subnormal numbers are a hundred times slower
)

// A flow is one step of a product, with each edge listed under the state that it feeds.
type flow struct {
	*product
	within  []*kernel.Matrix   // the inner factor's edges, for each slice of a tile
	between [][][]kernel.Entry // for each outer factor and its state
	totals  []totals           // for each tile and slice

	stay    []float64 // of ticks: the outer factors' part in the chance of staying in each tile
	divisor []float64 // of jumps: the inner factor's rates of leaving, padded
}

// totals describe a vector after a step, or a slice of it.
type totals struct {
	cleared      float64 // what flowed into the clear states, which are then emptied
	sum, largest float64 // of the other states
}

type direction bool

const (
	forward  direction = false
	backward direction = true
)

// tickFlow returns a tick of the chain, uniformized at its fastest rate.
func (p *product) tickFlow() *flow {
	tick := 1 / p.fastest()
	// The chance of staying is the sum of an inner and an outer part. Neither is
	// negative, so both can be added in with the edges, and nothing cancels.
	stay := func(leave []float64) []float64 {
		fastest := slices.Max(leave)
		chances := make([]float64, len(leave))
		for i, rate := range leave {
			chances[i] = (fastest - rate) * tick
		}
		return chances
	}
	f := p.newFlow(tick, forward, stay(p.inner.leave))
	f.stay = stay(p.leave)
	return f
}

// jumpFlow returns a jump of the chain: each state gets its inflow, divided by its rate of leaving.
func (p *product) jumpFlow(d direction) *flow {
	f := p.newFlow(1, d, nil)
	f.divisor = make([]float64, p.width)
	copy(f.divisor, p.inner.leave)
	return f
}

func (p *product) newFlow(scale float64, d direction, innerStay []float64) *flow {
	f := &flow{product: p}
	lists := p.inner.inflows(scale, d, sliceStates)
	for slice, entries := range lists {
		low := slice * sliceStates
		high := min(low+sliceStates, p.inner.size())
		for state := low; state < min(high, len(innerStay)); state++ {
			entries = append(entries, kernel.Entry{Row: int32(state - low), Column: int32(state), Weight: innerStay[state]})
		}
		f.within = append(f.within, kernel.NewMatrix(high-low, entries))
		lists[slice] = nil
	}
	for _, outer := range p.outer {
		f.between = append(f.between, outer.inflows(scale, d, 1))
	}
	f.totals = make([]totals, p.tiles()*len(f.within))
	return f
}

// inflows returns the scaled edges as the entries of matrices, each of which feeds that many states.
func (f *factor) inflows(scale float64, d direction, statesEach int32) [][]kernel.Entry {
	// The lists are made to measure, since those of a large factor set the peak of memory.
	lengths := make([]int32, (int32(f.size())+statesEach-1)/statesEach)
	for _, e := range f.edges {
		lengths[e.facing(d).to/statesEach]++
	}
	lists := make([][]kernel.Entry, len(lengths))
	for i, length := range lengths {
		lists[i] = make([]kernel.Entry, 0, length)
	}
	for _, e := range f.edges {
		e = e.facing(d)
		entry := kernel.Entry{Row: e.to % statesEach, Column: e.from, Weight: e.rate * scale}
		lists[e.to/statesEach] = append(lists[e.to/statesEach], entry)
	}
	return lists
}

func (e edge) facing(d direction) edge {
	if d == backward {
		return edge{e.to, e.from, e.rate}
	}
	return e
}

// pass computes the next vector on all cores. The totals are kept by slice and
// added in order, so that they do not depend on which core did what.
func (f *flow) pass(next, last []float64) (all totals) {
	batch := max(1, sliceStates/f.width)
	var claimed atomic.Int64
	work := func() {
		var terms []kernel.Term
		for {
			first := int(claimed.Add(1)-1) * batch
			if first >= len(f.totals) {
				return
			}
			for unit := first; unit < min(first+batch, len(f.totals)); unit++ {
				tile, slice := unit/len(f.within), unit%len(f.within)
				terms = f.appendTerms(terms[:0], tile, slice)
				f.totals[unit] = f.fill(next, last, tile, slice, terms)
			}
		}
	}
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), 1+len(next)/workerStates) {
		workers.Go(work)
	}
	workers.Wait()
	for _, t := range f.totals {
		all.cleared += t.cleared
		all.sum += t.sum
		all.largest = max(all.largest, t.largest)
	}
	return all
}

// appendTerms lists what the outer factors move into a slice of a tile.
func (f *flow) appendTerms(terms []kernel.Term, tile, slice int) []kernel.Term {
	here := f.origin(tile) + slice*sliceStates
	digits := uint32(tile) // the outer factors' states; 32 bits divide faster
	for i, lists := range f.between {
		state := int(digits % uint32(len(lists)))
		digits /= uint32(len(lists))
		for _, e := range lists[state] {
			tilesAway := (int(e.Column) - state) * f.strides[i]
			terms = append(terms, kernel.Term{Start: here + tilesAway*f.width, Weight: e.Weight})
		}
	}
	if f.stay != nil {
		terms = append(terms, kernel.Term{Start: here, Weight: f.stay[tile]})
	}
	return terms
}

// fill computes one slice of a tile of the next vector.
func (f *flow) fill(next, last []float64, tile, slice int, terms []kernel.Term) (t totals) {
	origin := f.origin(tile)
	low := slice * sliceStates
	high := min(low+sliceStates, f.width)
	to := next[origin+low : origin+high]
	f.within[slice].Apply(to, last, origin, terms)
	if f.clear[tile] {
		for i, isClear := range f.inner.clear[low:min(high, f.inner.size())] {
			if isClear {
				t.cleared += to[i]
				to[i] = 0
			}
		}
	}
	if f.divisor != nil {
		kernel.Divide(to, f.divisor[low:high], f.leave[tile]) // Flush mends any 0/0
	}
	t.sum, t.largest = kernel.Flush(to, tiny)
	return t
}
