package houshin

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/markov"
)

func modules(count int, arrival, vanish, calm, reappear float64) Group {
	return Group{analytic.Module{ArrivalRate: arrival, TransientShare: 0.7, IntermittentShare: 0.3,
		VanishRate: vanish, CalmRate: calm, ReappearRate: reappear}, count}
}

func distinct(n int) (groups []Group) {
	for i := range n {
		groups = append(groups, modules(1, 0.002*float64(i+1), 0.2+0.05*float64(i), 0.3, 0.02))
	}
	return groups
}

var setIV = []Group{modules(1, 1e-6, 0.8, 0.8, 1e-3), modules(1, 0.01, 0.05, 0.05, 0.1), modules(1, 1e-4, 0.2, 0.2, 0.01)}

func solve(t testing.TB, groups []Group, at float64) [3]float64 {
	s, err := New(groups, Options{})
	if err != nil {
		t.Fatal(err)
	}
	point, err := s.At(at)
	mean, _, meanErr := s.ClearTime()
	if err != nil || meanErr != nil {
		t.Fatal(err, meanErr)
	}
	return [3]float64{point.Reached, point.Waited, mean}
}

func expect(t *testing.T, got, want [3]float64) {
	t.Helper()
	for i := range got {
		if got[i] != want[i] && !(math.Abs(got[i]/want[i]-1) < 1e-9) {
			t.Fatalf("got %.12g, want %.12g", got, want)
		}
	}
}

func TestResultsMatchIndependentSolutions(t *testing.T) {
	expect(t, solve(t, []Group{modules(3, 1e-4, 0.2, 0.2, 0.01)}, 4), [3]float64{0.550558855213, 2.75355326035, 5.00253692737})
	expect(t, solve(t, distinct(8), 10), [3]float64{0.940865455098, 3.09673938766, 3.34148318481})
	several := []Group{modules(1, 0.1, 0.2, 0.2, 0.01), modules(1, 0.05, 0.3, 0.1, 0.05)}
	several[0].MaxFaults, several[1].MaxFaults = 3, 3
	expect(t, solve(t, several, 16), [3]float64{0.857961244919, 6.12815028724, 8.02272178008})
}

func TestLumpedAndStoredAgreeWithApartAndApplied(t *testing.T) {
	for _, permanent := range []float64{0, 0.1} {
		var apart []Group
		like := modules(6, 0.05, 0.2, 0.3, 0.02)
		like.TransientShare, like.PermanentShare = 0.7-permanent, permanent
		for i := range like.Count {
			apart = append(apart, Group{like.Module, 1})
			apart[i].VanishRate += float64(i) * 1e-15
		}
		expect(t, solve(t, apart, 20), solve(t, []Group{like}, 20))
	}
}

// The like modules make a tile of two slices, which is not a whole number of blocks.
func TestSlicedTilesAgreeWithOneLumpedGroup(t *testing.T) {
	like := func(count int) Group { return modules(count, 1e-3, 0.2, 0.3, 1e-3) }
	other := like(1)
	other.VanishRate += 1e-15
	expect(t, solve(t, []Group{like(35), other}, 5), solve(t, []Group{like(36)}, 5))
}

func TestResultsDoNotDependOnTheNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := solve(t, distinct(8), 10)
	runtime.GOMAXPROCS(3)
	if shared := solve(t, distinct(8), 10); shared != alone {
		t.Errorf("got %x on three cores, and %x on one", shared, alone)
	}
}

func TestStiffRatesGiveTheRightAnswer(t *testing.T) {
	slow, fast := modules(1, 0, 1e-9, 1e-9, 0), modules(1, 0, 1e3, 1e3, 0)
	expect(t, solve(t, []Group{slow, fast}, 1e9), [3]float64{1 - 0.5/math.E, 0.5e9*(1-1/math.E) + 0.5e-3, 0.5e9 + 0.5e-3})
}

func TestThePeriodMeetsBothConditionsOrSaysWhichFails(t *testing.T) {
	s, _ := New(setIV, Options{})
	if period, _, _ := s.PaperPeriod(0.9, 500); math.Abs(period/25.8970836504-1) > 1e-9 {
		t.Errorf("got %.12g", period)
	}
	if _, why, _ := s.PaperPeriod(0.9, 28); !strings.Contains(why, "4.7") {
		t.Errorf("a dear retry: %q", why)
	}
	doomed := modules(1, 0, 1, 1, 0)
	doomed.TransientShare, doomed.PermanentShare = 0.5, 0.2
	s, _ = New([]Group{doomed}, Options{})
	if _, why, _ := s.PaperPeriod(0.9, 500); !strings.Contains(why, "4.8") {
		t.Errorf("too many permanent faults: %q", why)
	}
}

func TestTooManyStatesAreDeclined(t *testing.T) {
	for _, groups := range [][]Group{distinct(50), {modules(100000, 1, 1, 1, 1)}} {
		if _, err := New(groups, Options{}); !errors.Is(err, markov.ErrTooLarge) {
			t.Errorf("got %v", err)
		}
	}
}

// BenchmarkScale finds all three measures. With -cpu 1, its time is CPU time.
func BenchmarkScale(b *testing.B) {
	for _, c := range []struct {
		name   string
		groups []Group
	}{{"10-distinct", distinct(10)}, {"100-alike", []Group{modules(100, 1e-4, 0.2, 0.2, 0.01)}}, {"12-distinct", distinct(12)}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				solve(b, c.groups, 34)
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}
