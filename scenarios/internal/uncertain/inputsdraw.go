package uncertain

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

// A Value is what one input is set to.
type Value struct {
	Source *Source
	Number float64
}

// Variants are those of every base, by their index: the nominal one, the draws, and two probes for each input.
// The zero value has only the nominal one.
type Variants struct {
	sources []Source
	draws   int
	levels  *mat.Dense // by draw, and by source that is no table's
}

// Draws returns how many there are if so many are asked for, since a table has its own number.
func Draws(sources []Source, asked int) int {
	if i := slices.IndexFunc(sources, Source.isTabled); i >= 0 {
		return len(sources[i].Column)
	}
	return asked
}

func (s Source) isTabled() bool { return s.Column != nil }

// NewVariants spreads the draws by a scrambled Halton sequence.
func NewVariants(sources []Source, asked int, seed uint64) Variants {
	if len(sources) == 0 {
		return Variants{}
	}
	v := Variants{sources: sources, draws: Draws(sources, asked)}
	dimensions := len(slices.DeleteFunc(slices.Clone(sources), Source.isTabled))
	if dimensions == 0 {
		return v
	}
	var stream sim.Stream
	stream.Open(sim.NewKey(seed, study.Scrambling), 0)
	v.levels = mat.NewDense(v.draws, dimensions, nil)
	samplemv.Halton{Kind: samplemv.Owen, Q: distmv.NewUnitUniform(dimensions, nil), Src: rand.Source(&stream)}.Sample(v.levels)
	return v
}

// Count returns the number of a base's variants.
func (v Variants) Count() int { return 1 + v.draws + 2*len(v.sources) }

// Inputs returns those that vary.
func (v Variants) Inputs() (inputs []Input) {
	for _, s := range v.sources {
		inputs = append(inputs, s.Input())
	}
	return inputs
}

func (v Variants) isProbe(variant int) bool { return variant > v.draws }

// Values returns what a variant other than the nominal one sets.
func (v Variants) Values(variant int) (values []Value) {
	if v.isProbe(variant) {
		probe := variant - 1 - v.draws
		return v.sources[probe/2].Probes()[probe%2:][:1]
	}
	draw := variant - 1
	dimension := 0
	for i := range v.sources {
		s := &v.sources[i]
		if s.isTabled() {
			values = append(values, Value{s, s.Rounded(s.Column[draw])})
			continue
		}
		values = append(values, Value{s, s.At(v.levels.At(draw, dimension))})
		dimension++
	}
	return values
}

// Probes returns the input's 5% and 95% points.
func (s *Source) Probes() []Value { return []Value{{s, s.At(lowProbe)}, {s, s.At(highProbe)}} }

// Extremes returns values that the scenario must be able to take, so that whether it is refused does not hang on the seed.
func (s *Source) Extremes() []Value {
	const tail = 1e-6
	return []Value{{s, s.At(tail)}, {s, s.At(1 - tail)}}
}

// Key returns the random numbers of a variant other than the nominal one. They are the same in every base.
func (v Variants) Key(variant int, seed uint64) sim.Key {
	if v.isProbe(variant) {
		return sim.NewKey(seed, study.Probing)
	}
	return sim.NewKey(seed, study.Drawing, uint64(variant))
}

// runsForDraws is how many nominal runs all draws take together.
const runsForDraws = 4

// Replications returns a variant's share of a run's, where it is simulated.
func (v Variants) Replications(variant int, nominal int64) int64 {
	// No average evens out a probe's noise, so it gets more.
	const mostProbesToARun, fewest = 8, 400
	share := runsForDraws / float64(v.draws)
	if v.isProbe(variant) {
		share = max(share, 1/float64(max(mostProbesToARun, 2*len(v.sources))))
	}
	return min(nominal, max(fewest, int64(math.Ceil(share*float64(nominal)))))
}

// Fill gives a base the sheets of its variants, which lie in their order. The nominal one is the first.
func (v Variants) Fill(b *Base, sheets []*sheet.Sheet) {
	b.Nominal = sheets[0]
	b.Draws = sheets[1:][:v.draws]
	for pair := range slices.Chunk(sheets[1+v.draws:], 2) {
		b.Probes = append(b.Probes, [2]*sheet.Sheet(pair))
	}
}
