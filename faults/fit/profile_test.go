package fit

import (
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
)

func TestNoPlausiblePointLiesOutsideTheIntervals(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for range 6 {
		var sample Sample
		for range 12 { // old fleets, in which few fail
			entry := 10 + 40*r.Float64()
			sample = append(sample, Observation{Entry: entry, Time: entry + 9, Count: 60},
				Observation{Entry: entry, Time: entry + dist.Exponential{Rate: 0.3}.Sample(r), Failed: true, Count: 1})
		}
		for _, family := range []Family{Weibull, Gamma, Lognormal} {
			l, _ := newLikelihood(family, sample)
			top, err := l.maximize()
			if err != nil {
				continue
			}
			low := point{l.bound(top, 0, -1), l.bound(top, 1, -1)}
			high := point{l.bound(top, 0, 1), l.bound(top, 1, 1)}
			for range 1000 {
				p := point{8*r.Float64() - 5, 60*r.Float64() - 30}
				covered := low[0] <= p[0] && p[0] <= high[0] && low[1] <= p[1] && p[1] <= high[1]
				drop := top.height - l.at(p)
				if drop < 0 || (drop < 1.92 && !covered) {
					t.Fatalf("%s: %v drops by %g; the intervals are %v to %v", family, p, drop, low, high)
				}
			}
		}
	}
}
