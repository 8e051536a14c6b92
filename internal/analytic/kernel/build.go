package kernel

import "slices"

// lanes is the number of elements in a register.
const lanes = 4

// maxShared sets of weights fill the fastest cache, so looking for more would only cost time.
const maxShared = 128

// leastBand is the number of scattered entries that take as long as one band.
const leastBand = 5

// NewMatrix returns the matrix with the given entries, and its rows padded to whole blocks.
func NewMatrix(rows int, entries []Entry) *Matrix {
	blocks := make([][]Entry, Padded(rows)/Block)
	for _, e := range entries {
		blocks[e.Row/Block] = append(blocks[e.Row/Block], e)
	}
	b := builder{filled: map[int]int{}, shared: map[weights]*weights{}}
	for _, block := range blocks {
		b.addBlock(block)
	}
	m := b.matrix
	return &m
}

// diagonal returns the column in which the entry's diagonal enters its block.
func (e Entry) diagonal() int { return int(e.Column - e.Row%Block) }

// A builder sorts a matrix's entries into bands, block by block.
type builder struct {
	matrix Matrix
	filled map[int]int // the number of entries on each diagonal of a block
	shared map[weights]*weights
}

func (b *builder) addBlock(entries []Entry) {
	clear(b.filled)
	for _, e := range entries {
		b.filled[e.diagonal()]++
	}
	var banded []int
	for _, e := range entries {
		diagonal := e.diagonal()
		if b.filled[diagonal] < leastBand {
			b.matrix.scattered = append(b.matrix.scattered, e)
		} else if !slices.Contains(banded, diagonal) {
			banded = append(banded, diagonal)
			b.addBand(diagonal, entries)
		}
	}
	b.matrix.counts = append(b.matrix.counts, len(banded))
}

func (b *builder) addBand(diagonal int, entries []Entry) {
	var w weights
	var filled uint32
	for _, e := range entries {
		if e.diagonal() == diagonal {
			w[e.Row%Block] += e.Weight
			filled |= 1 << (e.Row % Block)
		}
	}
	m := &b.matrix
	repeats := slices.Equal(w[lanes:], w[:Block-lanes])
	m.bands = append(m.bands, band{diagonal, b.share(w), filled, repeats})
	m.low = min(m.low, diagonal)
	m.high = max(m.high, diagonal+Block)
}

// share holds equal weights once. A product of chains repeats a few sets, which then stay in the fastest cache.
func (b *builder) share(w weights) *weights {
	if held, ok := b.shared[w]; ok {
		return held
	}
	held := new(w)
	if len(b.shared) < maxShared {
		b.shared[w] = held
	}
	return held
}
