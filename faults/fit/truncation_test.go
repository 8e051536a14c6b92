package fit

import (
	"math"
	"testing"
)

func TestRightTruncationRecoversTheWholeLaw(t *testing.T) {
	const quantiles = 150
	var sample Sample
	for _, limit := range []float64{40, 80, 120, 160} {
		for i := range quantiles {
			life := 100 * math.Sqrt(-math.Log((float64(i)+0.5)/quantiles))
			if life <= limit {
				sample = append(sample, Observation{Time: life, Failed: true, Count: 1, Truncation: limit})
			}
		}
	}
	r := All(sample)
	best := r.Fits[0]
	if best.Family != Weibull || best.Rejection != "" || best.Distance > 0.02 || r.Until != 160 {
		t.Fatalf("best fit %+v, until %g", best, r.Until)
	}
	for i, want := range []float64{2, 100} {
		if p := best.Parameters[i]; math.Abs(p.Value/want-1) > 0.02 || want < p.Low || want > p.High {
			t.Errorf("%+v misses %g", p, want)
		}
	}
}

func TestTruncatedCurveIsLyndenBells(t *testing.T) {
	r := All(Sample{
		{Time: 1, Failed: true, Count: 1, Truncation: 2.5},
		{Time: 2, Failed: true, Count: 1, Truncation: 4},
		{Time: 3, Failed: true, Count: 1, Truncation: 4},
	})
	for i, want := range []float64{0.75, 0.5, 0} {
		if got := r.KaplanMeier[2*i+1].Survival; math.Abs(got-want) > 1e-6 {
			t.Errorf("step %d: %g, want %g", i, got, want)
		}
	}
}

func TestFailuresCrowdedAtTheTruncationHaveNoRate(t *testing.T) {
	r := All(Sample{{Time: 7, Failed: true, Count: 3, Truncation: 10}, {Time: 9, Failed: true, Count: 4, Truncation: 10}})
	for _, f := range r.Fits {
		if f.Family == Exponential {
			t.Errorf("fitted %v", f)
		}
	}
}

func TestPooledSampleGivesOnlyARate(t *testing.T) {
	r := All(Pooled(10, 1000))
	if len(r.Fits) != 1 || len(r.Failed) != 3 {
		t.Fatalf("%+v", r)
	}
	// The exact limits of a Poisson count of 10 are 4.7954 and 18.3904.
	mean := r.Fits[0].Parameters[0]
	if mean.Value != 100 || math.Abs(1000/mean.High-4.7954) > 1e-4 || math.Abs(1000/mean.Low-18.3904) > 1e-4 {
		t.Errorf("%+v", mean)
	}
}

func TestTwoTruncatedClustersAreRejected(t *testing.T) {
	var sample Sample
	for i := range 40 {
		for _, cluster := range []float64{10, 60} {
			sample = append(sample, Observation{Time: cluster + float64(i)/10, Failed: true, Count: 1, Truncation: 150})
		}
	}
	if best := All(sample).Fits[0]; best.Rejection == "" {
		t.Errorf("%v was not rejected", best)
	}
}
