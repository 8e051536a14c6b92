package faults

import (
	"math"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// instant has faults that are gone at once, so each copy's arrivals are Poisson, given its nature.
func instant(rate float64, lemons *Lemons) Process {
	return Process{Arrival: dist.Exponential{Rate: rate}, TransientShare: 1, TransientActive: always(0), Lemons: lemons}
}

func expectMean(t *testing.T, name string, want float64, observe func(replication uint64) float64) {
	t.Helper()
	const replications = 20_000
	var mean, squares float64
	for i := range uint64(replications) {
		x := observe(i)
		mean += x / replications
		squares += x * x / replications
	}
	spread := math.Sqrt((squares - mean*mean) / replications)
	if !(math.Abs(mean-want) < 4*spread && spread < want/10) {
		t.Errorf("%s: got %g ± %g, want %g", name, mean, spread, want)
	}
}

func TestLemonsGiveAMixtureOfPoissonCounts(t *testing.T) {
	s := start(instant(0.1, &Lemons{Share: 0.2, Factor: 21}), 3, 0)
	const mean, variance = 0.5, 0.5 + 0.2*0.8*2*2 // of one copy
	count := func(i uint64) float64 {
		s.Reset(i)
		return float64(len(onsets(s, 1)))
	}
	expectMean(t, "mean", 3*mean, count)
	expectMean(t, "variance", 3*variance, func(i uint64) float64 { return math.Pow(count(i)-3*mean, 2) })
	expectMean(t, "after renewal", 3*mean, func(i uint64) float64 {
		count(i)
		s.Rejuvenate(0, 0, 3)
		return float64(len(onsets(s, 1)))
	})
	expectMean(t, "one lemon, one sound, one empty", 2.2, func(i uint64) float64 {
		count(i)
		s.SetLemon(0, 0, true)
		s.SetLemon(0, 1, false)
		s.Vacate(0, 2)
		return float64(len(onsets(s, 1)))
	})
	expectMean(t, "share", 0.2, func(i uint64) float64 {
		count(i)
		if s.IsLemon(0, 1) {
			return 1
		}
		return 0
	})
}

func TestLemonsThatDoNotDifferChangeNoFault(t *testing.T) {
	for i := range uint64(20) {
		want := onsets(start(instant(1, nil), 5, i), 10)
		for _, lemons := range []*Lemons{{Share: 0.3, Factor: 1}, {Share: 0, Factor: 9}} {
			if got := onsets(start(instant(1, lemons), 5, i), 10); !slices.Equal(got, want) {
				t.Fatalf("%+v: got %v, want %v", lemons, got, want)
			}
		}
	}
}

func TestABiasFindsLemonsThatAreRare(t *testing.T) {
	const rate, share, factor = 1e-10, 1e-5, 1e6
	groups := []Group{{instant(rate, &Lemons{Share: share, Factor: factor}), 1}}
	s := start(groups[0].Process, 1, 0)
	s.SetBias(NewBias(groups, 1, Mixture{Stretch: 1}), sim.NewKey(2))
	for faults, want := range map[int]float64{1: rate * (1 - share + share*factor), 2: share * rate * factor * rate * factor / 2} {
		expectMean(t, "chance", want, func(i uint64) float64 {
			s.ResetBiased(i)
			if len(onsets(s, 1)) != faults {
				return 0
			}
			return 1 / s.BiasRatio()
		})
	}
}

func TestTheCostOfLemonsFollowsTheFaults(t *testing.T) {
	s := start(Process{Arrival: dist.Exponential{Rate: 1}, PermanentShare: 1, Lemons: &Lemons{Share: 0.1, Factor: 1e6}}, 1000, 0)
	const faults = 5000
	s.Budget = faults * 11 / 10
	for range faults {
		f, _ := s.Next(math.Inf(1))
		if f == nil {
			t.Fatal("more than a tenth of the events were no faults")
		}
		s.Renew(0, f.Copy)
	}
}

func TestAnEmptyPlaceOnlyHidesItsOwnFaults(t *testing.T) {
	for _, p := range []Process{instant(0.1, nil), {Log: uneven}, {Arrival: always(7), TransientShare: 1, TransientActive: always(0)}} {
		all := onsets(start(p, 5, 0), 200)
		s := start(p, 5, 0)
		s.Vacate(0, 0)
		want := slices.DeleteFunc(slices.Clone(all), func(o onset) bool { return o.copy == 0 })
		if got := onsets(s, 200); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		s.Fill(0, 0)
		if !slices.ContainsFunc(onsets(s, 200), func(o onset) bool { return o.copy == 0 }) {
			t.Error("a place that was filled meets no fault")
		}
		s.Vacate(0, 1)
		s.Reset(0)
		if got := onsets(s, 200); !slices.Equal(got, all) {
			t.Errorf("after a reset got %v, want %v", got, all)
		}
	}
}
