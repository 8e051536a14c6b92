package fit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
)

// The share of draws whose chance of failing lies below the true one must be uniform over samples.
// Heavy censoring ties the parameters together, so independent draws would fail.
func TestDrawsAreCalibrated(t *testing.T) {
	const samples, units, watch, count = 300, 100, 30, 64
	for family, law := range map[fit.Family]func([2]float64) dist.Dist{
		fit.Weibull:   func(p [2]float64) dist.Dist { return dist.Weibull{Shape: p[0], Scale: p[1]} },
		fit.Lognormal: func(p [2]float64) dist.Dist { return dist.Lognormal{Mu: p[0], Sigma: p[1]} },
	} {
		truth := law(map[fit.Family][2]float64{fit.Weibull: {0.7, 200}, fit.Lognormal: {4.5, 1.5}}[family])
		random := rand.New(rand.NewPCG(1, 2))
		covered := map[float64]float64{watch: 0, 10 * watch: 0}
		for range samples {
			var sample fit.Sample
			for range units {
				life := truth.Sample(random)
				sample = append(sample, fit.Observation{Time: min(life, watch), Failed: life < watch, Count: 1})
			}
			draws, err := fit.Draws(family, sample, count)
			if err != nil {
				t.Fatal(err)
			}
			for age := range covered {
				below := 0.0
				for _, draw := range draws {
					if law(draw).CDF(age) < truth.CDF(age) {
						below++
					}
				}
				if math.Abs(below/count-0.5) < 0.4 {
					covered[age]++
				}
			}
		}
		for age, times := range covered {
			if share := times / samples; math.Abs(share-0.8) > 3*math.Sqrt(0.8*0.2/samples) {
				t.Errorf("%s: the middle 80%% of the draws hold the chance of failing by %v in %.3f of samples", family, age, share)
			}
		}
	}
}

func TestDrawsAgreeWithTheConfidenceIntervals(t *testing.T) {
	const count = 2000
	random := rand.New(rand.NewPCG(1, 2))
	var sample fit.Sample
	for i := range 80 {
		life := dist.Gamma{Shape: 0.5, Scale: 100}.Sample(random)
		sample = append(sample, fit.Observation{Time: min(life, 90), Failed: life < 90, Count: 1, Residual: i%4 == 0})
	}
	for _, f := range fit.All(sample).Fits {
		draws, err := fit.Draws(f.Family, sample, count)
		if (err != nil) != (f.Family == fit.Exponential) {
			t.Fatalf("%s: %v", f.Family, err)
		}
		if err != nil {
			continue
		}
		for i, p := range f.Parameters {
			outside := 0.0
			for _, draw := range draws {
				if draw[i] < p.Low || draw[i] > p.High {
					outside++
				}
			}
			if math.Abs(outside/count-0.05) > 0.01 {
				t.Errorf("%.3f of the draws of the %s's %s lie outside its 95%% interval", outside/count, f.Family, p.Name)
			}
		}
	}
}
