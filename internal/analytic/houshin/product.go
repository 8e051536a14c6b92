package houshin

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/kernel"
)

// A product is the chain of all modules, never stored. Its vector is cut into
// tiles, one for each state of the outer factors. Within a tile the inner factor
// moves probability by a sparse matrix; an outer factor moves it a whole tile at a time.
type product struct {
	inner   *factor
	outer   []*factor
	strides []int     // in tiles, of each outer factor
	leave   []float64 // the rate at which the outer factors leave each tile
	clear   []bool    // whether they are all clear in it
	width   int       // of a tile in a vector: the inner states, padded to whole blocks
	work    float64   // multiplications in one pass
}

// Factors are merged into the inner one to make long tiles, over which the cost of
// listing the outer edges is spread.
const (
	leastTile = 200  // below this, that costs more than the additions
	bestTile  = 1024 // above this, the tiles that feed one no longer fit the fastest cache
)

// stateWork is the cost of a state in a pass, beside its edges, in multiplications.
const stateWork = 4

func newProduct(factors []*factor) *product {
	slices.SortStableFunc(factors, func(a, b *factor) int { return b.size() - a.size() })
	p := &product{inner: factors[0], outer: factors[1:], leave: []float64{0}, clear: []bool{true}}
	for len(p.outer) > 0 {
		last := len(p.outer) - 1
		merged := p.inner.size() * p.outer[last].size()
		if p.inner.size() >= leastTile && merged > bestTile {
			break
		}
		p.inner = p.inner.times(p.outer[last])
		p.outer = p.outer[:last]
	}
	perState := stateWork + p.inner.edgesPerState()
	for _, f := range p.outer {
		p.addTiles(f)
		perState += f.edgesPerState()
	}
	p.width = kernel.Padded(p.inner.size())
	p.work = perState * float64(p.inner.size()*p.tiles())
	return p
}

func (f *factor) edgesPerState() float64 { return float64(len(f.edges)) / float64(f.size()) }

// addTiles repeats the tiles so far for each state of another outer factor.
func (p *product) addTiles(f *factor) {
	tiles := p.tiles()
	p.strides = append(p.strides, tiles)
	for state := 1; state < f.size(); state++ {
		for tile := range tiles {
			p.leave = append(p.leave, p.leave[tile]+f.leave[state])
			p.clear = append(p.clear, p.clear[tile] && f.clear[state])
		}
	}
	floats.AddConst(f.leave[0], p.leave[:tiles])
}

func (p *product) tiles() int { return len(p.leave) }

// fastest returns the greatest rate of leaving any state.
func (p *product) fastest() float64 { return slices.Max(p.leave) + slices.Max(p.inner.leave) }

// margin is the unused room at each end of a vector, into which the kernels may read.
const margin = kernel.Block

func (p *product) newVector() []float64 { return kernel.NewVector(p.origin(p.tiles()) + margin) }

// origin returns where a tile begins in a vector.
func (p *product) origin(tile int) int { return margin + tile*p.width }

// A start is a state in which the retry may begin.
type start struct {
	tile, state int
	chance      float64
}

func (p *product) starts() (starts []start) {
	for state, chance := range p.inner.struck {
		if chance > 0 {
			starts = append(starts, start{0, state, chance})
		}
	}
	for i, f := range p.outer {
		for state, chance := range f.struck {
			if chance > 0 {
				starts = append(starts, start{state * p.strides[i], 0, chance})
			}
		}
	}
	return starts
}
