package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomVector spans several magnitudes, so that any change in the order of a sum shows in its bits.
func randomVector(r *rand.Rand, length int) []float64 {
	x := NewVector(length)
	for i := range x {
		x[i] = math.Exp(3 * r.NormFloat64())
	}
	return x
}

// randomEntries has full diagonals, diagonals with gaps, and entries on their own.
func randomEntries(r *rand.Rand, size int) (entries []Entry) {
	add := func(row, column int, weight float64) {
		if column >= 0 && column < size {
			entries = append(entries, Entry{int32(row), int32(column), weight})
		}
	}
	for range r.IntN(6) {
		offset, gap := r.IntN(size)-size/2, 1+r.IntN(8)
		cycle := randomVector(r, 1+r.IntN(5))
		for row := 0; row < size; row += gap {
			add(row, row+offset, cycle[row%len(cycle)])
		}
	}
	for range r.IntN(size) {
		add(r.IntN(size), r.IntN(size), r.Float64())
	}
	return entries
}

type product struct {
	entries []Entry
	matrix  *Matrix
	src     []float64
	terms   []Term
	rows    int
}

// randomProduct has its origin one block into src.
func randomProduct(r *rand.Rand) product {
	size := 1 + r.IntN(200)
	p := product{entries: randomEntries(r, size), rows: Padded(size)}
	p.matrix = NewMatrix(size, p.entries)
	p.src = randomVector(r, size+2*Block)
	for range r.IntN(5) {
		p.terms = append(p.terms, Term{r.IntN(len(p.src) - p.rows + 1), r.Float64()})
	}
	return p
}

func expectBits(t *testing.T, got, want []float64) {
	t.Helper()
	for i := range want {
		if math.Float64bits(got[i]) != math.Float64bits(want[i]) {
			t.Fatalf("element %d: got %x, want %x", i, got[i], want[i])
		}
	}
}

func TestApplyIsTheSumOfEntriesAndTerms(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		p := randomProduct(r)
		want := make([]float64, p.rows)
		for _, e := range p.entries {
			want[e.Row] += e.Weight * p.src[Block+e.Column]
		}
		for _, term := range p.terms {
			for i := range want {
				want[i] += term.Weight * p.src[term.Start+i]
			}
		}
		got := randomVector(r, p.rows)
		p.matrix.Apply(got, p.src, Block, p.terms)
		for i := range want {
			if !(math.Abs(got[i]-want[i]) <= 1e-14*want[i]) {
				t.Fatalf("row %d: got %g, want %g", i, got[i], want[i])
			}
		}
	}
}

func TestCombineHasThePortableBits(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		p := randomProduct(r)
		got, want := randomVector(r, p.rows), randomVector(r, p.rows)
		combine(got, p.src, Block, p.terms, p.matrix.bands, p.matrix.counts)
		combinePortable(want, p.src, Block, p.terms, p.matrix.bands, p.matrix.counts)
		expectBits(t, got, want)
	}
}

func TestDivideAndFlushHaveThePortableBits(t *testing.T) {
	const floor = 0.01
	r := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		length := Block * (1 + r.IntN(5))
		got, own := randomVector(r, length), randomVector(r, length)
		want := slices.Clone(got)
		common := r.Float64()
		Divide(got, own, common)
		dividePortable(want, own, common)
		expectBits(t, got, want)

		for _, special := range []float64{math.NaN(), floor, 0, -1, math.SmallestNonzeroFloat64} {
			i := r.IntN(length)
			got[i], want[i] = special, special
		}
		sum, largest := Flush(got, floor)
		wantSum, wantLargest := flushPortable(want, floor)
		expectBits(t, got, want)
		expectBits(t, []float64{sum, largest}, []float64{wantSum, wantLargest})
	}
}

func TestFlushKeepsOnlyWhatIsAboveTheFloor(t *testing.T) {
	x := make([]float64, Block)
	copy(x, []float64{1, 5, math.NaN(), 2, 3})
	sum, largest := Flush(x, 2)
	expectBits(t, x, []float64{0, 5, 0, 0, 3})
	expectBits(t, []float64{sum, largest}, []float64{8, 5})
}

func TestReachingOutsideAVectorPanics(t *testing.T) {
	var shift []Entry
	for row := range int32(Block - 1) {
		shift = append(shift, Entry{row + 1, row, 1})
	}
	m := NewMatrix(Block, shift)
	dst, src := make([]float64, Block), make([]float64, 3*Block)
	for name, call := range map[string]func(){
		"band before the start": func() { m.Apply(dst, src, 0, nil) },
		"band past the end":     func() { m.Apply(dst, src, 2*Block+2, nil) },
		"term before the start": func() { m.Apply(dst, src, Block, []Term{{-1, 1}}) },
		"term past the end":     func() { m.Apply(dst, src, Block, []Term{{2*Block + 1, 1}}) },
		"too many rows":         func() { m.Apply(make([]float64, 2*Block), src, Block, nil) },
		"part of a block":       func() { Flush(dst[1:], 0) },
		"no block":              func() { Divide(nil, nil, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
