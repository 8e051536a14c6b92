package stats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"
)

var oneRanked = Layout{Columns: 1, Ranked: []Ranked{{}}}

func tallyOf(values []float64) *Tally {
	t := NewTally(oneRanked, values[:1])
	for block := range slices.Chunk(values, BlockSize) {
		t.AddBlock(block)
	}
	return t
}

func draws(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func TestSumsDoNotRound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var halves [2]sum
		exact := new(big.Float).SetPrec(2200)
		for i, x := range rapid.SliceOf(rapid.Float64Range(-1e300, 1e300)).Draw(t, "terms") {
			halves[i%2].add(x)
			exact.Add(exact, big.NewFloat(x))
		}
		halves[0].merge(&halves[1])
		if want, _ := exact.Float64(); halves[0].value() != want {
			t.Fatalf("got %g, want %g", halves[0].value(), want)
		}
	})
}

func TestBlocksMergeInAnyOrderAndThroughStorage(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	values := draws(100*BlockSize, func() float64 { return math.Exp(5 * r.NormFloat64()) })
	whole := tallyOf(values)
	merged := whole.Empty()
	for _, block := range r.Perm(100) {
		part, stored := whole.Empty(), new(Tally)
		part.AddBlock(values[block*BlockSize:][:BlockSize])
		data, _ := part.MarshalBinary()
		if stored.UnmarshalBinary(data) != nil || merged.Merge(stored) != nil {
			t.Fatal("a stored block does not merge")
		}
	}
	if merged.Mean(0) != whole.Mean(0) || merged.Quantile(0, 0.9).Value() != whole.Quantile(0, 0.9).Value() {
		t.Errorf("got %+v, want %+v", merged.Mean(0), whole.Mean(0))
	}
}

func TestTalliesWithOtherOriginsMerge(t *testing.T) {
	merged := tallyOf([]float64{1, 2})
	if err := merged.Merge(tallyOf([]float64{9, 4})); err != nil || merged.Mean(0) != tallyOf([]float64{1, 2, 9, 4}).Mean(0) {
		t.Errorf("got %+v, %v", merged.Mean(0), err)
	}
}

func TestASmallSpreadSurvivesALargeMean(t *testing.T) {
	if m := tallyOf([]float64{1e11 + 1, 1e11 + 3, math.NaN()}).Mean(0); m != (Mean{N: 2, Value: 1e11 + 2, StdError: 1}) {
		t.Errorf("got %+v", m)
	}
}

func TestOneUnfinishedReplicationMarksTheColumn(t *testing.T) {
	if !tallyOf([]float64{1, math.Inf(1)}).Unfinished(0) || tallyOf([]float64{1, 2}).Unfinished(0) {
		t.Error("only the column that holds +Inf is unfinished")
	}
}

func TestNoHitsStillBoundAProbability(t *testing.T) {
	if low, high := (Proportion{0, 1000}).Interval(0.05); low != 0 || math.Abs(high-0.00368208) > 1e-8 {
		t.Errorf("got [%g, %g]", low, high)
	}
}

func TestProportionBoundsLeaveTheRightTails(t *testing.T) {
	for _, p := range []Proportion{{1, 10}, {7, 10}, {300, 200000}, {6000, 20000}, {40, 1e9}} {
		low, high := p.Interval(0.05)
		var above, below float64
		for k := range p.Hits + 1 {
			below += distuv.Binomial{N: float64(p.N), P: high}.Prob(float64(k))
			if k < p.Hits {
				above += distuv.Binomial{N: float64(p.N), P: low}.Prob(float64(k))
			}
		}
		if math.Abs(1-above-0.025) > 3e-4 || math.Abs(below-0.025) > 3e-4 {
			t.Errorf("%v: tails %g and %g", p, 1-above, below)
		}
	}
}

func TestIntervalsCoverSkewedData(t *testing.T) {
	const runs = 4000
	r := rand.New(rand.NewPCG(2, 2))
	var means, quantiles float64
	for range runs {
		tally := tallyOf(draws(1000, func() float64 { return max(0, r.ExpFloat64()-2) }))
		if low, high := tally.Mean(0).Interval(0.05); low <= math.Exp(-2) && math.Exp(-2) <= high {
			means += 1.0 / runs
		}
		if low, high := tally.Quantile(0, 0.95).Interval(0.05); low <= math.Log(20)-2 && math.Log(20)-2 <= high {
			quantiles += 1.0 / runs
		}
	}
	if band := 4 * math.Sqrt(0.05*0.95/runs); math.Abs(means-0.95) > band || quantiles < 0.95-band || quantiles > 0.98 {
		t.Errorf("coverage: means %.3f, quantiles %.3f", means, quantiles)
	}
}

func TestAQuantileBeyondTheDataHasNoUpperBound(t *testing.T) {
	if low, high := tallyOf([]float64{1, 2, 3, 4}).Quantile(0, 0.99).Interval(0.05); low > 4 || !math.IsInf(high, 1) {
		t.Errorf("got [%g, %g]", low, high)
	}
}

func TestVerdicts(t *testing.T) {
	plenty := Mean{N: 10000, Value: 1, StdError: 0.01}
	for name, c := range map[string][2]Verdict{
		"within noise":       {plenty.Judge(Reference{Value: 1.02}, 1e-3), Agrees},
		"far off":            {plenty.Judge(Reference{Value: 1.05}, 1e-3), Disagrees},
		"within the solver":  {plenty.Judge(Reference{Value: 1.05, Error: 0.03}, 1e-3), Agrees},
		"one unseen event":   {plenty.Judge(Reference{Value: 1.05, Jump: 100}, 1e-3), Inconclusive},
		"no spread":          {Mean{N: 10000, Value: 1}.Judge(Reference{Value: 1 + 1e-9, Jump: 1}, 1e-3), Inconclusive},
		"no spread, far off": {Mean{N: 10000, Value: 1}.Judge(Reference{Value: 1.1, Jump: 1}, 1e-3), Disagrees},
		"no hits, none due":  {Proportion{0, 1000}.Judge(Reference{Value: 1e-6}, 1e-3), Inconclusive},
		"no hits, many due":  {Proportion{0, 1000}.Judge(Reference{Value: 0.1}, 1e-3), Disagrees},
		"impossible, unseen": {Proportion{0, 1000}.Judge(Reference{}, 1e-3), Agrees},
	} {
		if c[0] != c[1] {
			t.Errorf("%s: got %s, want %s", name, c[0], c[1])
		}
	}
}

func FuzzStoredTally(f *testing.F) {
	data, _ := tallyOf([]float64{0, 1, 2.5, 1e9}).MarshalBinary()
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		var first, second Tally
		if first.UnmarshalBinary(data) != nil {
			return
		}
		if again, _ := first.MarshalBinary(); second.UnmarshalBinary(again) == nil && first.Merge(&second) != nil {
			t.Error("a tally does not merge with its own copy")
		}
	})
}
