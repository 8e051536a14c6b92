package houshin

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/faultsim/faultsim/analytic/markov"
	"gonum.org/v1/gonum/floats"
)

// A product is the chain of all modules, never stored. Its vector is cut into
// tiles, one for each state of the outer factors. Within a tile the inner factor
// moves probability edge by edge; an outer factor moves it a whole tile at a time.
type product struct {
	inner   *factor
	outer   []*factor
	strides []int     // in tiles, of each outer factor
	leave   []float64 // the rate at which the outer factors leave each tile
	clear   []bool    // whether they are all clear in it
	work    float64   // multiplications in one pass
}

const (
	leastTile   = 200     // below this, calls cost more than the additions that they make
	sliceStates = 1 << 13 // a larger tile is shared out in slices of this size
	// Limits in multiplications: on following time, and on the mean time to clear.
	maxWork, maxClearWork = 2e11, 6e10
)

func newProduct(factors []*factor) *product {
	slices.SortStableFunc(factors, func(a, b *factor) int { return b.size() - a.size() })
	p := &product{inner: factors[0], outer: factors[1:], leave: []float64{0}, clear: []bool{true}}
	for p.inner.size() < leastTile {
		last := len(p.outer) - 1
		p.inner, p.outer = p.inner.times(p.outer[last]), p.outer[:last]
	}
	// An edge within a tile costs about twice one between tiles.
	perState := 4 + 2*float64(len(p.inner.edges))/float64(p.inner.size())
	for _, f := range p.outer {
		tiles := len(p.leave)
		p.strides, perState = append(p.strides, tiles), perState+float64(len(f.edges))/float64(f.size())
		for state := 1; state < f.size(); state++ {
			for tile := range tiles {
				p.leave, p.clear = append(p.leave, p.leave[tile]+f.leave[state]), append(p.clear, p.clear[tile] && f.clear[state])
			}
		}
		floats.AddConst(f.leave[0], p.leave[:tiles])
	}
	p.work = perState * float64(p.states())
	return p
}

func (p *product) states() int { return p.inner.size() * len(p.leave) }

// startInto fills v with the starting distribution.
func (p *product) startInto(v []float64) []float64 {
	clear(v)
	copy(v, p.inner.struck)
	for i, f := range p.outer {
		for state, chance := range f.struck {
			v[state*p.strides[i]*p.inner.size()] += chance
		}
	}
	return v
}

// A flow is the product's edges, each listed under the state that it feeds.
type flow struct {
	*product
	inner, fours [][]edge   // for each slice of a tile; a four is as many like edges side by side
	outer        [][][]edge // for each factor and state
	totals       [][2]float64
}

// newFlow scales the rates, and turns the edges round for a backward pass.
func (p *product) newFlow(scale float64, backward bool) *flow {
	list := func(f *factor, statesEach int) [][]edge {
		lists := make([][]edge, (f.size()+statesEach-1)/statesEach)
		for _, e := range f.edges {
			if e.rate *= scale; backward {
				e.from, e.to = e.to, e.from
			}
			lists[int(e.to)/statesEach] = append(lists[int(e.to)/statesEach], e)
		}
		return lists
	}
	f := &flow{product: p, inner: list(p.inner, sliceStates)}
	for slice, edges := range f.inner {
		var singles, fours []edge
		for len(edges) > 0 {
			e, run := edges[0], 1
			for run < min(4, len(edges)) && edges[run] == (edge{e.from + int32(run), e.to + int32(run), e.rate}) {
				run++
			}
			if run == 4 {
				fours = append(fours, e)
			} else {
				singles = append(singles, edges[:run]...)
			}
			edges = edges[run:]
		}
		f.inner[slice], f.fours = singles, append(f.fours, fours)
	}
	for _, factor := range p.outer {
		f.outer = append(f.outer, list(factor, 1))
	}
	f.totals = make([][2]float64, len(p.leave)*len(f.inner))
	return f
}

// A finisher completes a slice of the next vector, which holds what has flowed
// in, given the same slice of the last vector and the rates of leaving. It
// returns some measure of the slice.
type finisher func(next, last, innerLeave []float64, outerLeave float64) float64

// pass computes the next vector on all cores. It empties the clear states, and
// returns for each slice what they held and what finish measured, so that the
// totals do not depend on which core did what.
func (f *flow) pass(next, last []float64, finish finisher) [][2]float64 {
	batch := int64(max(1, sliceStates/f.product.inner.size()))
	var claimed atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), 1+len(next)/(4*sliceStates)) {
		workers.Go(func() {
			for end := claimed.Add(batch); int(end-batch) < len(f.totals); end = claimed.Add(batch) {
				for unit := int(end - batch); unit < min(int(end), len(f.totals)); unit++ {
					f.totals[unit] = f.slice(unit/len(f.inner), unit%len(f.inner), next, last, finish)
				}
			}
		})
	}
	workers.Wait()
	return f.totals
}

func (f *flow) slice(tile, slice int, next, last []float64, finish finisher) (totals [2]float64) {
	inner := f.product.inner
	size := inner.size()
	low, high := slice*sliceStates, min(size, (slice+1)*sliceStates)
	to, from := next[tile*size:][:size], last[tile*size:][:size]
	clear(to[low:high])
	for i, lists := range f.outer {
		state := int(uint32(tile) / uint32(f.strides[i]) % uint32(len(lists)))
		for _, e := range lists[state] {
			source := (tile + (int(e.from)-state)*f.strides[i]) * size
			floats.AddScaled(to[low:high], e.rate, last[source+low:source+high])
		}
	}
	addEdges(to, from, f.inner[slice], f.fours[slice])
	for state := low; state < high && f.clear[tile]; state++ {
		if inner.clear[state] {
			totals[0] += to[state]
			to[state] = 0
		}
	}
	totals[1] = finish(to[low:high], from[low:high], inner.leave[low:high], f.leave[tile])
	return totals
}

// addEdges stays a function so that its loops get the registers to themselves.
//
//go:noinline
func addEdges(to, from []float64, singles, fours []edge) {
	for _, e := range singles {
		to[e.to] += e.rate * from[e.from]
	}
	for _, e := range fours {
		t, f := (*[4]float64)(to[e.to:int(e.to)+4:int(e.to)+4]), (*[4]float64)(from[e.from:int(e.from)+4:int(e.from)+4])
		t[0], t[1], t[2], t[3] = t[0]+e.rate*f[0], t[1]+e.rate*f[1], t[2]+e.rate*f[2], t[3]+e.rate*f[3]
	}
}

func sums(totals [][2]float64) (first, second float64) {
	for _, t := range totals {
		first, second = first+t[0], second+t[1]
	}
	return first, second
}

// tiny is flushed to 0, since subnormal numbers are a hundred times slower.
const tiny = 1e-200

func (p *product) uniformized(leaky bool) markov.Uniformized {
	rate := slices.Max(p.leave) + slices.Max(p.inner.leave)
	tick, mass := 1/rate, floats.Sum(p.inner.struck)
	for _, f := range p.outer {
		mass += floats.Sum(f.struck)
	}
	var last, next []float64
	var f *flow
	step := func() (reached, remaining float64) {
		if f == nil {
			f, last, next = p.newFlow(tick, false), p.startInto(make([]float64, p.states())), make([]float64, p.states())
		}
		totals := f.pass(next, last, func(next, last, leave []float64, outer float64) (remaining float64) {
			last, leave, spare := last[:len(next)], leave[:len(next)], rate-outer
			for i, inflow := range next {
				if inflow += last[i] * (spare - leave[i]) * tick; inflow < tiny {
					inflow = 0
				}
				next[i] = inflow
			}
			return floats.Sum(next)
		})
		last, next = next, last
		return sums(totals)
	}
	return markov.Uniformized{Rate: rate, Step: step, Start: mass, Leaky: leaky, MaxSteps: int(min(1e7, maxWork/p.work)), StepWork: p.work / 4}
}

// clearTime follows the chain jump by jump, which stiffness does not slow. A
// backward pass first bounds the mean time left from any state; the forward pass
// can then stop when the probability still under way, times that, is negligible.
func (p *product) clearTime(clearOdds float64) (mean, longest float64, err error) {
	passes := int(min(1e5, maxClearWork/p.work))
	errSlow := fmt.Errorf("%w: the mean does not settle within %d jumps of the chain", markov.ErrTooLarge, passes)
	if 10/clearOdds > float64(passes) {
		return 0, 0, errSlow
	}
	last, next := slices.Repeat([]float64{1}, p.states()), make([]float64, p.states())
	size, slowest := p.inner.size(), 0.0
	for state := range last {
		if tile := state / size; p.clear[tile] && p.inner.clear[state%size] {
			last[state] = 0
		} else {
			slowest = max(slowest, 1/(p.leave[tile]+p.inner.leave[state%size]))
		}
	}
	// perRate divides what has flowed in by the rate of leaving.
	perRate := func(measure func([]float64) float64) finisher {
		return func(next, _, leave []float64, outer float64) float64 {
			for i, inflow := range next {
				if next[i] = 0; inflow > tiny {
					next[i] = inflow / (outer + leave[i])
				}
			}
			return measure(next)
		}
	}
	backward, jumps := p.newFlow(1, true), 0.0
	for going := 1.0; ; passes-- { // the greatest chance of not being clear after that many jumps
		if going < 0.5 {
			longest = jumps * slowest / (1 - going)
			break
		} else if passes == 0 {
			return 0, 0, errSlow
		}
		jumps += going
		going = slices.MaxFunc(backward.pass(next, last, perRate(floats.Max)), func(a, b [2]float64) int { return cmp.Compare(a[1], b[1]) })[1]
		last, next = next, last
	}
	clear(last)
	for state, chance := range p.startInto(next) {
		if chance > 0 {
			last[state] = chance / (p.leave[state/size] + p.inner.leave[state%size])
			mean += last[state]
		}
	}
	forward, fastest := p.newFlow(1, false), slices.Max(p.leave)+slices.Max(p.inner.leave)
	for ; passes > 0; passes-- {
		_, time := sums(forward.pass(next, last, perRate(floats.Sum)))
		if mean += time; time*fastest*longest <= 1e-9*mean {
			return mean, longest, nil
		}
		last, next = next, last
	}
	return 0, 0, errSlow
}
