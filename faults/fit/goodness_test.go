package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
)

func TestPlainMisfitsAreRejected(t *testing.T) {
	for name, sample := range map[string]Sample{
		"wear-out":   {found(3, 4, 60), {Time: 4, Count: 440}},
		"one length": {{Time: 5, Failed: true, Count: 100}},
	} {
		f := All(sample).of(Exponential)
		if f.Rejection == "" || f.Warnings[0] != f.Rejection {
			t.Errorf("%s: got %+v", name, f)
		}
	}
}

func TestRejectionHoldsItsLevelAndHasPower(t *testing.T) {
	const draws, units = 100, 200
	truth := dist.Weibull{Shape: 2, Scale: 10}
	r := rand.New(rand.NewPCG(7, 8))
	for name, draw := range map[string]func() Sample{
		"censored":   func() Sample { return censoredSample(truth, units, r) },
		"inspected":  func() Sample { return partialSample(truth, units, 0, 3, r) },
		"late entry": func() Sample { return partialSample(truth, units, 4, 0, r) },
		"rounded up": func() (sample Sample) {
			for range 5 * units {
				sample = append(sample, Observation{Time: 3 * math.Ceil(truth.Sample(r)/3), Failed: true, Count: 1})
			}
			return sample
		},
	} {
		rejected := map[Family]int{}
		for range draws {
			sample := draw().merged()
			for _, family := range []Family{Weibull, Exponential} {
				l, _ := newLikelihood(family, sample)
				top, err := l.maximize()
				if err != nil {
					t.Fatal(err)
				}
				if l.rejection(top.point) != "" {
					rejected[family]++
				}
			}
		}
		t.Logf("%s: %v", name, rejected)
		if rejected[Weibull] > 1 || rejected[Exponential] < 0.9*draws {
			t.Errorf("%s: of %d fits, rejected %v", name, draws, rejected)
		}
	}
}
