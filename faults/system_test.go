package faults

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

func always(t float64) dist.Dist { return dist.Constant{Value: t} }

func start(p Process, count int, replication uint64) *System {
	s := NewSystem(sim.NewKey(1), []Group{{p, count}})
	s.Budget = 1e9
	s.Reset(replication)
	return s
}

// expect waits for as many changes as it is given: + for an onset, - for an end.
func expect(t *testing.T, s *System, want ...string) {
	t.Helper()
	var got []string
	for range want {
		f, _ := s.Next(math.Inf(1))
		got = append(got, fmt.Sprintf("%s%g", map[bool]string{true: "+", false: "-"}[f.Active], s.Now()))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheNextArrivalIsDrawnWhenTheModuleIsFree(t *testing.T) {
	expect(t, start(Process{Arrival: always(10), TransientShare: 1, TransientActive: always(3)}, 1, 0), "+10", "-13", "+23", "-26")
}

func TestAnIntermittentFaultReturnsUntilTheModuleIsReplaced(t *testing.T) {
	s := start(Process{Arrival: always(10), IntermittentShare: 1, IntermittentActive: always(1), Benign: always(20)}, 1, 0)
	expect(t, s, "+10", "-11", "+31", "-32")
	s.Renew(0, 0)
	expect(t, s, "+42")
}

func TestAModuleHoldsAtMostMaxFaults(t *testing.T) {
	p := Process{Arrival: always(1), MaxFaults: 2, TransientShare: 1, TransientActive: always(5)}
	expect(t, start(p, 1, 0), "+1", "+2", "-6", "-7", "+7")
}

func TestRenewingOneCopyLeavesTheOthersTheirAge(t *testing.T) {
	s := start(Process{Arrival: always(10), PermanentShare: 1}, 2, 0)
	s.Next(4)
	s.Renew(0, 1)
	expect(t, s, "+10", "+14")
}

func TestRateZeroBringsNoFault(t *testing.T) {
	if f, _ := start(Process{Arrival: dist.Exponential{}, PermanentShare: 1}, 3, 0).Next(math.Inf(1)); f != nil {
		t.Errorf("got %+v", f)
	}
}

func TestCopiesThatShareAClockAreIndependent(t *testing.T) {
	const n, copies = 20000, 3
	p := Process{Arrival: dist.Exponential{Rate: 2}, Harmless: 0.5, PermanentShare: 1}
	var allStruck float64
	for i := range uint64(n) {
		s := start(p, copies, i)
		for range copies {
			s.Next(math.Inf(1))
		}
		allStruck += s.Now() / n
	}
	if want := 1 + 1.0/2 + 1.0/3; math.Abs(allStruck-want) > 4.5*1.17/math.Sqrt(n) {
		t.Errorf("the last of three is struck after %g, want %g", allStruck, want)
	}
}

func TestALogReplaysInOrderWithItsSimultaneousFaults(t *testing.T) {
	log := &Log{Modules: 3, Until: 100, Faults: []Entry{{0, 10, 12, false}, {1, 10, 15, false}, {2, 60, 60, false}}}
	offsets := map[float64]bool{}
	for i := range uint64(20) {
		s := start(Process{Log: log}, 3, i)
		for f, _ := s.Next(200); f.Copy != 0 || !f.Active; {
			f, _ = s.Next(200)
		}
		offsets[s.Now()] = true
		if f := s.NextAtOnce(); f == nil || f.Copy != 1 {
			t.Fatal("the second fault did not come with the first")
		}
		for _, want := range []float64{2, 3, 45, 0, 50} {
			if _, gap := s.Next(200); math.Abs(gap-want) > 1e-9 {
				t.Fatalf("a gap of %g, want %g", gap, want)
			}
		}
		s.Renew(0, 0)
		s.Down(70) // misses the fault at 60
		if f, gap := s.Next(200); f.Copy != 0 || math.Abs(gap-30) > 1e-9 {
			t.Fatalf("after the downtime, copy %d is struck in %g", f.Copy, gap)
		}
	}
	if len(offsets) != 20 {
		t.Errorf("20 replications had %d offsets", len(offsets))
	}
}
