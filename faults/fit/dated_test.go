package fit

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
)

func TestDatesAloneGiveTheLawOfTheLives(t *testing.T) {
	const day, starts, lives = 24, 48, 200
	law := dist.Weibull{Shape: 0.7, Scale: 20}
	var sample Sample
	for start := range starts {
		for life := range lives {
			end := day*(float64(start)+0.5)/starts + law.Quantile((float64(life)+0.5)/lives)
			sample = append(sample, Observation{Time: day * math.Floor(end/day), Failed: true, Count: 0.1}.ByDates(day))
		}
	}
	r := All(sample)
	best := r.Fits[0]
	for i, want := range []float64{law.Shape, law.Scale} {
		if math.Abs(best.Parameters[i].Value/want-1) > 0.02 {
			t.Errorf("got %v, want %v", best, law)
		}
	}
	if best.Rejection != "" || best.Distance > 0.005 || r.Fits[3].Rejection == "" {
		t.Errorf("the best has a gap of %g and %q; the worst has %q", best.Distance, best.Rejection, r.Fits[3].Rejection)
	}
}
