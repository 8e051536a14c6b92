package houshin

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/internal/analytic/markov"
)

func rare(count int) Group { return modules(count, 1e-6, 0.5, 0.5, 0.02) }

func TestLikelyStatesAgreeWithTheWholeChain(t *testing.T) {
	doomed := rare(50)
	doomed.TransientShare, doomed.PermanentShare = 0.6, 0.1
	double := modules(8, 1e-6, 0.1, 0.3, 0.01)
	double.MaxFaults = 2
	mixed := []Group{rare(10), modules(10, 1e-6, 0.2, 0.3, 0.01)}
	for _, groups := range [][]Group{{modules(50, 1e-5, 0.5, 0.5, 0.02)}, {doomed}, {double}, mixed} {
		whole, err := New(groups, Options{})
		if err != nil || whole.likely == nil {
			t.Fatalf("%v: no state is left out: %v", groups, err)
		}
		if err := whole.buildWhole(); err != nil {
			t.Fatal(err)
		}
		point, err := whole.At(4)
		mean, _, meanErr := whole.ClearTime()
		if err != nil || meanErr != nil {
			t.Fatal(err, meanErr)
		}
		expect(t, solve(t, groups, 4), [3]float64{point.Reached, point.Waited, mean})
	}
}

// With transient faults alone, T is the busy period of a queue with a finite source.
func TestThousandsOfModulesMatchTheBusyPeriod(t *testing.T) {
	g := modules(2000, 1e-4, 0.5, 0, 0)
	g.TransientShare, g.IntermittentShare = 1, 0
	other := g
	other.ArrivalRate = 3e-4
	s, err := New([]Group{g, other}, Options{ByRate: true})
	if err != nil {
		t.Fatal(err)
	}
	want := (math.Pow((1+2e-4)*(1+6e-4), 2000) - 1) / 0.8
	point, err := s.At(1e4)
	mean, _, meanErr := s.ClearTime()
	if err != nil || meanErr != nil {
		t.Fatal(err, meanErr)
	}
	expect(t, [3]float64{point.Reached, point.Waited, mean}, [3]float64{1, want, want})
}

func TestSplitGroupsOfThousandsAgreeWithOne(t *testing.T) {
	other := rare(500)
	other.VanishRate += 1e-15
	expect(t, solve(t, []Group{rare(1500), other}, 4), solve(t, []Group{rare(2000)}, 4))
}

// So many intermittent faults, once gathered, all but never clear: the unlikely states make the mean.
func TestAMeanThatUnlikelyStatesDecideIsDeclined(t *testing.T) {
	s, err := New([]Group{rare(30000)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if mean, _, err := s.ClearTime(); !errors.Is(err, markov.ErrTooLarge) {
		t.Errorf("got %g, %v", mean, err)
	}
	if _, err := s.At(4); err != nil {
		t.Error(err)
	}
}
