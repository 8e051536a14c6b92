package uncertain

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

func wantNear(t *testing.T, what string, got *result.Number, want, within float64) {
	t.Helper()
	switch {
	case got == nil:
		t.Errorf("%s is unknown, want %g", what, want)
	case float64(*got) != want && !(math.Abs(float64(*got)/want-1) <= within):
		t.Errorf("%s is %v, want %g", what, *got, want)
	}
}

// solvedTimes returns a draw for each completion time, of a task with 1 unit of work. In one of 0, the simulation did not finish.
func solvedTimes(times ...float64) (draws []*sheet.Sheet) {
	for _, time := range times {
		s := &sheet.Sheet{}
		row := s.Row("p", measures.CompletionTime)
		row.Unfinished = time == 0
		if time > 0 {
			row.Exact = sheet.Known(time)
			s.Row("p", measures.Goodput).Exact = sheet.Known(1 / time)
		}
		draws = append(draws, s)
	}
	return draws
}

func countTo(last int) (values []float64) {
	for i := range last {
		values = append(values, float64(i+1))
	}
	return values
}

func TestExactDrawsGiveTheirOwnPoints(t *testing.T) {
	r := rangesOf(nil, solvedTimes(countTo(100)...), "h")[0]
	wantNear(t, "the mean", r.Mean, 50.5, 1e-12)
	wantNear(t, "p5", r.P5, 5.5, 1e-12)
	wantNear(t, "p50", r.P50, 50.5, 1e-12)
	wantNear(t, "p95", r.P95, 95.5, 1e-12)
	if r.Noise != 0 || !r.Time {
		t.Errorf("got %+v, want a time without noise", r)
	}
}

func TestADrawThatCannotFinishCountsAsEndless(t *testing.T) {
	ranges := rangesOf(nil, solvedTimes(append(make([]float64, 10), countTo(90)...)...), "h")
	time, goodput := ranges[0], ranges[1]
	wantNear(t, "the mean time", time.Mean, math.Inf(1), 0)
	wantNear(t, "its p50", time.P50, 50.5, 1e-12)
	wantNear(t, "its p95", time.P95, math.Inf(1), 0)
	wantNear(t, "p5 of the goodput", goodput.P5, 0, 0)
	if time.Unfinished != 10 || goodput.Unfinished != 10 {
		t.Errorf("%d and %d draws are counted as unfinished, want 10", time.Unfinished, goodput.Unfinished)
	}
}

func TestADrawWithOnlyABoundKeepsItsPlace(t *testing.T) {
	var draws []*sheet.Sheet
	for _, life := range countTo(100) {
		s := &sheet.Sheet{}
		if life <= 80 {
			s.Row("", measures.MTTF).Exact = sheet.Known(life)
		} else {
			s.Row("", measures.MTTF).SetInterval(80, math.Inf(1))
		}
		draws = append(draws, s)
	}
	r := rangesOf(nil, draws, "h")[0]
	wantNear(t, "p50", r.P50, 50.5, 1e-12)
	if r.Mean != nil || r.P95 != nil || r.Bounded != 20 {
		t.Errorf("got %+v, want no mean, no p95, and 20 bounded draws", r)
	}
}

func withError(size float64) func(float64, *rand.Rand) (estimate, stdError float64) {
	return func(truth float64, random *rand.Rand) (float64, float64) {
		return truth + size*random.NormFloat64(), size
	}
}

func meanOfTenLives(truth float64, random *rand.Rand) (estimate, stdError float64) {
	const lives = 10
	for range lives {
		estimate += truth * random.ExpFloat64() / lives
	}
	return estimate, estimate / math.Sqrt(lives)
}

func TestNoiseDoesNotPassForDoubt(t *testing.T) {
	const draws, seeds = 256, 400
	cases := map[string]struct {
		truth    distuv.Quantiler
		simulate func(truth float64, random *rand.Rand) (estimate, stdError float64)
	}{
		"as much noise as doubt": {distuv.Normal{Mu: 100, Sigma: 10}, withError(10)},
		"a long tail":            {distuv.LogNormal{Sigma: 1.5}, meanOfTenLives},
		"either sign":            {distuv.Normal{Sigma: 1}, withError(0.7)},
	}
	for name, c := range cases {
		var p5, p95 result.Number
		for seed := range uint64(seeds) {
			random := rand.New(rand.NewPCG(seed, 0))
			var readings []reading
			for i := range draws {
				truth := c.truth.Quantile((float64(i) + 0.5) / draws)
				x, stdError := c.simulate(truth, random)
				readings = append(readings, reading{low: x, high: x, stdError: stdError})
			}
			r := spread(readings)
			p5 += *r.P5 / seeds
			p95 += *r.P95 / seeds
		}
		wantNear(t, name+": p5", &p5, c.truth.Quantile(0.05), 0.02)
		wantNear(t, name+": p95", &p95, c.truth.Quantile(0.95), 0.02)
	}
}
