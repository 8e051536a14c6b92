package hazard_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

var lives = []dist.Dist{
	dist.Weibull{Shape: 0.3, Scale: 5}, dist.Weibull{Shape: 4, Scale: 1e6}, dist.Gamma{Shape: 2, Scale: 3}, dist.Lognormal{Mu: 1, Sigma: 2},
	dist.Uniform{Min: 2, Max: 3}, dist.Shifted{Location: 4, Beyond: dist.Exponential{Rate: 1}}, dist.Constant{Value: 7},
}

func TestATableFollowsItsLaw(t *testing.T) {
	for _, life := range lives {
		for _, law := range []*hazard.Law{hazard.Of(life), hazard.Of(life).Residual()} {
			table := hazard.NewTable(law)
			for h := 1e-14; h < 15; h *= 1.037 {
				if got, want := table.AgeAt(h), law.AgeAt(h); !(math.Abs(got-want) <= 1e-6*want) {
					t.Fatalf("%v at the hazard %g: got %g, want %g", life, h, got, want)
				}
			}
		}
	}
}

func TestACohortRingsAsOftenAsItsCopiesHaveHazard(t *testing.T) {
	const copies, replications, age = 1000, 400, 2.5
	for _, life := range lives {
		for _, inService := range []bool{false, true} {
			want := copies * -life.LogSurvival(age)
			if inService {
				want = copies * -math.Log1p(-life.LimitedMean(age)/life.Mean())
			}
			cohort := hazard.NewCohort(life, copies, inService)
			var stream sim.Stream
			var events float64
			for i := range uint64(replications) {
				stream.Open(sim.NewKey(1), i)
				cohort.Reset()
				for now := cohort.Next(&stream); now <= age; now += cohort.Next(&stream) {
					events++
				}
			}
			if math.Abs(events-replications*want) > 4*math.Sqrt(replications*want) {
				t.Errorf("%v, in service %v: %g events, want %g", life, inService, events/replications, want)
			}
		}
	}
}
