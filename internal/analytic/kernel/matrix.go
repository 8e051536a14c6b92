package kernel

// An Entry is one element of a sparse matrix.
type Entry struct {
	Row, Column int32
	Weight      float64
}

// A Term is a multiple of the stretch of a vector that begins at Start.
type Term struct {
	Start  int
	Weight float64
}

// A Matrix is sparse. Where entries line up on a diagonal, as most do in a product
// of chains, it holds them as bands, which are multiplied a block at a time.
type Matrix struct {
	bands     []band
	counts    []int   // of the bands in each block of rows
	scattered []Entry // those in no band
	low, high int     // the bands read the columns from low up to high
}

// A band is a diagonal's way through one block of rows, with 0 where it has no entry.
type band struct {
	column  int // in the first row
	weights *weights
	filled  uint32 // a bit for each row with an entry
	repeats bool   // its first four weights throughout, which spares the assembly seven loads
}

type weights = [Block]float64

// Apply sets dst to the matrix times src[origin:], plus the terms, also taken from src.
// Summing them all at once stores each element once, instead of once for each term.
//
// A band may reach up to a block beyond the first and last columns in use,
// so src must have finite elements there. It must not overlap dst.
func (m *Matrix) Apply(dst, src []float64, origin int, terms []Term) {
	requireBlocks(dst)
	fits := len(dst) == Block*len(m.counts) && origin+m.low >= 0 && origin+m.high <= len(src)
	for _, t := range terms {
		fits = fits && t.Start >= 0 && t.Start <= len(src)-len(dst)
	}
	if !fits {
		panic("kernel: a product reaches outside its vectors")
	}
	combine(dst, src, origin, terms, m.bands, m.counts)
	addScattered(dst, src[origin:], m.scattered)
}

func addScattered(dst, src []float64, entries []Entry) {
	for _, e := range entries {
		dst[e.Row] += float64(e.Weight * src[e.Column])
	}
}
