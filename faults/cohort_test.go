package faults_test

import (
	"math"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
	"gonum.org/v1/gonum/stat"
)

// onsets counts the faults that begin within a time. After each, renew is called if it is set.
func onsets(s *faults.System, within float64, renew func(*faults.Fault)) (count float64) {
	s.Budget = 1e6
	for {
		f, _ := s.Next(max(0, within-s.Now()))
		if f == nil {
			return count
		}
		if f.Active {
			count++
		}
		if f.Active && renew != nil {
			renew(f)
		}
	}
}

// A group of 40 is a cohort, and 40 groups of one are not.
func TestACohortMeetsAsManyFaultsAsItsCopiesWouldAlone(t *testing.T) {
	const copies, replications = 40, 3000
	worn := dist.Weibull{Shape: 2.5, Scale: 10}
	for name, p := range map[string]faults.Process{
		"permanent":  {Arrival: worn, PermanentShare: 1},
		"in service": {Arrival: dist.Weibull{Shape: 0.6, Scale: 30}, InService: true, PermanentShare: 1},
		"harmless":   {Arrival: worn, Harmless: 0.5, MaxFaults: 2, TransientShare: 1, TransientActive: dist.Constant{Value: 4}},
		"constant":   {Arrival: dist.Constant{Value: 5}, InService: true, PermanentShare: 1},
	} {
		var means, errs [2]float64
		together := []faults.Group{{Process: p, Count: copies}}
		apart := slices.Repeat([]faults.Group{{Process: p, Count: 1}}, copies)
		for i, groups := range [][]faults.Group{together, apart} {
			s := faults.NewSystem(sim.NewKey(uint64(i)), groups)
			counts := make([]float64, replications)
			for r := range counts {
				s.Reset(uint64(r))
				// Each fault also renews the next copy, which may never have been touched.
				counts[r] = onsets(s, 12, func(f *faults.Fault) {
					next := (f.Module + f.Copy + 1) % copies
					s.Renew(next*i, next*(1-i))
				})
			}
			means[i], errs[i] = stat.Mean(counts, nil), stat.StdErr(stat.StdDev(counts, nil), replications)
		}
		if !(math.Abs(means[0]-means[1]) < 4*math.Hypot(errs[0], errs[1])) {
			t.Errorf("%s: %v faults, with the errors %v", name, means, errs)
		}
	}
}

func TestACohortsFirstFaultsDoNotDependOnRenewals(t *testing.T) {
	p := faults.Process{Arrival: dist.Shifted{Location: 50, Beyond: dist.Weibull{Shape: 0.7, Scale: 1e5}}, PermanentShare: 1}
	s := faults.NewSystem(sim.NewKey(1), []faults.Group{{Process: p, Count: 10_000}})
	var struck [2][]int
	for i := range struck {
		s.Reset(7)
		onsets(s, 99, func(f *faults.Fault) {
			struck[i] = append(struck[i], f.Copy)
			if i == 1 {
				s.Renew(f.Module, f.Copy)
			}
		})
	}
	if len(struck[0]) < 20 || !slices.Equal(struck[0], struck[1]) {
		t.Errorf("the copies are %v", struck)
	}
}

func TestABiasedCohortKeepsTheChanceOfTwoRareFaults(t *testing.T) {
	const copies, replications, span = 500, 40_000, 10
	life := dist.Weibull{Shape: 0.8, Scale: 1e11}
	groups := []faults.Group{{Process: faults.Process{Arrival: life, PermanentShare: 1}, Count: copies}}
	s := faults.NewSystem(sim.NewKey(1), groups)
	s.SetBias(faults.NewBias(groups, span, faults.Mixture{Stretch: 1}), sim.NewKey(2))
	weights := make([]float64, replications)
	for r := range weights {
		s.ResetBiased(uint64(r))
		if onsets(s, span, nil) == 2 {
			weights[r] = 1 / s.BiasRatio()
		}
	}
	want := copies * (copies - 1) / 2 * math.Pow(life.CDF(span), 2)
	if got := stat.Mean(weights, nil); math.Abs(got-want) > 4*stat.StdErr(stat.StdDev(weights, nil), replications) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestFaultsOfOneInstantComeInTheOrderOfTheirModules(t *testing.T) {
	const copies = 40
	p := faults.Process{Arrival: dist.Constant{Value: 6}, PermanentShare: 1}
	s := faults.NewSystem(sim.NewKey(1), []faults.Group{{Process: p, Count: copies}, {Process: p, Count: 1}})
	s.Reset(0)
	var modules []int
	onsets(s, 7, func(f *faults.Fault) { modules = append(modules, f.Module) })
	if slices.Index(modules, 1) != copies {
		t.Errorf("the order is %v", modules)
	}
}

// A cohort defers the lives of renewed copies, which must end on time all the same.
func TestARenewedCopyInACohortFailsWithinItsLife(t *testing.T) {
	const copies, span = 40, 3e4
	for _, longest := range []float64{2, 1e4} {
		p := faults.Process{Arrival: dist.Uniform{Min: 1, Max: longest}, PermanentShare: 1}
		s := faults.NewSystem(sim.NewKey(1), []faults.Group{{Process: p, Count: copies}})
		s.Reset(0)
		var renewed [copies]float64
		end := min(span, 100*longest)
		onsets(s, end, func(f *faults.Fault) {
			if life := s.Now() - renewed[f.Copy]; life < 1 || life > longest {
				t.Fatalf("a life of 1 to %v lasted %v", longest, life)
			}
			next := (f.Copy + 1) % copies
			s.Renew(f.Module, next)
			renewed[f.Copy] = s.Now()
			renewed[next] = s.Now()
		})
		if oldest := end - slices.Min(renewed[:]); oldest > longest {
			t.Errorf("a life of 1 to %v has lasted %v", longest, oldest)
		}
	}
}
