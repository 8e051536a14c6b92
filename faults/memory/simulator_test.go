package memory

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/sim"
)

func everyMode(code Code, width int) Array {
	a := Array{Chips: 3, Banks: 2, Rows: 3, Columns: 5, Width: width, Code: code, Scrub: 4}
	for mode := range Modes {
		a.Faults[mode] = Rates{Transient: 0.02 / float64(mode+1), Permanent: 0.002}
	}
	return a
}

func TestWeightsAgreeWithCounts(t *testing.T) {
	const runs, limit = 200_000, 10
	for _, a := range []Array{everyMode(None, 2), everyMode(SECDED, 1), everyMode(SECDED, 2), everyMode(Chipkill, 2)} {
		s := NewSimulator(a)
		var stream sim.Stream
		stream.Open(sim.NewKey(1), 0)
		var sum, squares float64
		for range runs {
			difference, _ := s.WeightedFailure(&stream, limit, 1000)
			_, failed, _ := s.Life(&stream, limit, 1000)
			if failed {
				difference--
			}
			sum += difference
			squares += difference * difference
		}
		if math.Abs(sum) > 4.5*math.Sqrt(squares) {
			t.Errorf("%s, width %d: weights and counts differ by %g", a.Code, a.Width, sum/runs)
		}
	}
}

func TestTheIndexFindsWhatAScanFinds(t *testing.T) {
	a := everyMode(Chipkill, 2)
	a.Banks, a.Rows, a.Columns = 200, 8, 8
	a.Faults[Chip] = Rates{}
	s := NewSimulator(a)
	var stream sim.Stream
	stream.Open(sim.NewKey(1), 0)
	for range 2000 {
		f := a.place(&stream, s.all.draw(&stream), 0)
		met := s.permanent.partner(&f)
		if (met != nil) != (s.permanent.countPartners(&f) > 0) || met != nil && !a.Code.defeatedBy(&f, met) {
			t.Fatalf("the %v is said to meet %v", f, met)
		}
		s.permanent.add(&f)
	}
}

func TestAWarmLifeAllocatesNothing(t *testing.T) {
	a := Array{Chips: 9, Banks: 2, Rows: 64, Columns: 64, Width: 8, Code: SECDED}
	a.Faults[Bit].Permanent = 1
	s := NewSimulator(a)
	var stream sim.Stream
	lives := func() {
		stream.Open(sim.NewKey(1), 0)
		for range 50 {
			s.Life(&stream, math.Inf(1), 1e6)
		}
	}
	allocations := testing.AllocsPerRun(5, lives)
	if allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func TestValidate(t *testing.T) {
	for name, spoil := range map[string]func(*Array){
		"size":  func(a *Array) { a.Rows = 0 },
		"code":  func(a *Array) { a.Code = "parity" },
		"scrub": func(a *Array) { a.Scrub = -1 },
		"rate":  func(a *Array) { a.Faults[Row].Permanent = math.NaN() },
	} {
		a := everyMode(SECDED, 4)
		before := a.Validate()
		spoil(&a)
		if before != nil || a.Validate() == nil {
			t.Errorf("%s: got %v, then %v", name, before, a.Validate())
		}
	}
}
