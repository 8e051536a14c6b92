package fit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
)

func (r Ranking) of(family Family) Fit {
	return r.Fits[slices.IndexFunc(r.Fits, func(f Fit) bool { return f.Family == family })]
}

func censoredSample(d dist.Dist, n int, r *rand.Rand) (sample Sample) {
	typical := d.Mean()
	for range n {
		life, watch := d.Sample(r), 2*typical*r.ExpFloat64()
		sample = append(sample, Observation{Time: min(life, watch), Failed: life < watch, Count: 1})
	}
	return sample
}

func TestHeavyCensoringIsFittedAndFlagged(t *testing.T) {
	r := All(Sample{{Time: 1, Failed: true, Count: 1}, {Time: 2, Failed: true, Count: 1}, {Time: 3, Failed: true, Count: 1}, {Time: 4, Failed: true, Count: 1}, {Time: 5, Failed: true, Count: 1}, {Time: 6, Failed: false, Count: 100}})
	f := r.of(Weibull)
	if got := fmt.Sprintf("%.7g %.7g", f.Parameters[0].Value, f.Parameters[1].Value); got != "1.215545 71.83222" || len(r.Fits) != 4 {
		t.Errorf("got %s; failed: %v", got, r.Failed)
	}
	if !strings.Contains(f.Warnings[0], "extrapolation") || r.KaplanMeier[4] != (Step{5, r.KaplanMeier[3].Survival * (1 - 1.0/101)}) {
		t.Errorf("got %v and %v", f.Warnings, r.KaplanMeier)
	}
}

func TestALoneLastFailureLeavesOnlyTheExponential(t *testing.T) {
	r := All(Sample{{Time: 1, Failed: false, Count: 1}, {Time: 2, Failed: false, Count: 1}, {Time: 3, Failed: true, Count: 1}})
	if len(r.Fits) != 1 || math.Abs(r.Fits[0].Dist.Mean()-6) > 1e-12 || !strings.HasPrefix(r.Failed[0], "no finite Weibull fit") {
		t.Errorf("got %+v", r)
	}
}

func TestEachFamilyWinsOnItsOwnDataAndItsIntervalsCover(t *testing.T) {
	for family, c := range map[Family]struct {
		d    dist.Continuous
		want []float64
	}{
		Exponential: {dist.Exponential{Rate: 1e-9}, []float64{1e9}}, Weibull: {dist.Weibull{Shape: 0.4, Scale: 300}, []float64{0.4, 300}},
		Gamma: {dist.Gamma{Shape: 3, Scale: 1e-4}, []float64{3, 1e-4}}, Lognormal: {dist.Lognormal{Mu: -2, Sigma: 1.5}, []float64{-2, 1.5}},
	} {
		r := rand.New(rand.NewPCG(1, 1))
		large := All(censoredSample(c.d, 20000, r))
		if f := large.of(family); f.AIC > large.Fits[0].AIC+10 || f.Distance > 0.03 || len(large.Failed) > 0 {
			t.Errorf("%s: got %+v", family, large.Fits)
		}
		const runs = 150
		covered := make([]float64, len(c.want))
		for range runs {
			for i, p := range All(censoredSample(c.d, 40, r)).of(family).Parameters {
				if p.Low <= c.want[i] && c.want[i] <= p.High {
					covered[i] += 1.0 / runs
				}
			}
		}
		if slices.Min(covered) < 0.95-4*math.Sqrt(0.05*0.95/runs) {
			t.Errorf("%s: coverage %v", family, covered)
		}
	}
}

func BenchmarkAMillionRows(b *testing.B) {
	sample := censoredSample(dist.Weibull{Shape: 1.4, Scale: 100}, 1e6, rand.New(rand.NewPCG(1, 1)))
	for b.Loop() {
		if fits := All(sample).Fits; len(fits) != 4 {
			b.Fatal(fits)
		}
	}
}
