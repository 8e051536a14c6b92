package memory

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/sim"
)

// failsWithin weighs whether some array that is up fails within so many faults, an hour apart.
func failsWithin(f *Fleet, stream *sim.Stream, faults int, aimed bool, down func(int) bool) (weight float64, failed bool) {
	f.Reset()
	weight = 1
	for i := range faults {
		hit := f.Draw(stream, float64(i), aimed, down)
		weight /= hit.Ratio
		if hit.Failed {
			return weight, true
		}
	}
	return weight, false
}

// An average gathers samples, to compare their mean with a value.
type average struct{ n, sum, squares float64 }

func (a *average) add(x float64) {
	a.n++
	a.sum += x
	a.squares += x * x
}

func (a *average) mean() float64 { return a.sum / a.n }

func (a *average) stdError() float64 { return math.Sqrt((a.squares/a.n - a.mean()*a.mean()) / a.n) }

func (a *average) agrees(other *average) bool {
	return math.Abs(a.mean()-other.mean()) <= 4.5*math.Hypot(a.stdError(), other.stdError())
}

func onlyIf(happened bool, weight float64) float64 {
	if happened {
		return weight
	}
	return 0
}

func TestAimedDrawsFindTwoFaultsInOneWord(t *testing.T) {
	const arrays, words, bits, chipShare = 5, 1 << 30, 72, 1e-11
	a := Array{Chips: 9, Banks: 1, Rows: 1 << 15, Columns: 1 << 15, Width: 8, Code: SECDED}
	a.Faults[Bit].Permanent = 1 - chipShare
	a.Faults[Chip].Transient = chipShare
	want := 2*chipShare + (1-1.0/bits)/words/arrays
	f := NewFleet(a, arrays)
	var stream sim.Stream
	stream.Open(sim.NewKey(1), 0)
	var got average
	for range 50_000 {
		weight, failed := failsWithin(f, &stream, 2, true, func(int) bool { return false })
		got.add(onlyIf(failed, weight))
	}
	if math.Abs(got.mean()-want) > 4.5*got.stdError() || got.stdError() > 0.02*want {
		t.Errorf("got %g ± %g, want %g", got.mean(), got.stdError(), want)
	}
}

func TestAimedDrawsAgreeWithPlainOnes(t *testing.T) {
	const faults = 6
	down := func(array int) bool { return array == 1 }
	for _, a := range []Array{everyMode(None, 2), everyMode(SECDED, 1), everyMode(SECDED, 2), everyMode(Chipkill, 2)} {
		f := NewFleet(a, 3)
		var stream sim.Stream
		stream.Open(sim.NewKey(1), 0)
		var plain, aimed, whole average
		for range 30_000 {
			_, failed := failsWithin(f, &stream, faults, false, down)
			plain.add(onlyIf(failed, 1))
			weight, failed := failsWithin(f, &stream, faults, true, down)
			aimed.add(onlyIf(failed, weight))
			weight, _ = failsWithin(f, &stream, 3, false, down)
			whole.add(1 / weight)
		}
		if !plain.agrees(&aimed) {
			t.Errorf("%s, width %d: plain %g, aimed %g", a.Code, a.Width, plain.mean(), aimed.mean())
		}
		if math.Abs(whole.mean()-1) > 4.5*whole.stdError() {
			t.Errorf("%s, width %d: the ratios of plain draws average %g", a.Code, a.Width, whole.mean())
		}
	}
}

func TestAPlainDrawIsAStrike(t *testing.T) {
	a := everyMode(Chipkill, 2)
	drawn := NewFleet(a, 3)
	struck := NewFleet(a, 3)
	var one, other sim.Stream
	one.Open(sim.NewKey(1), 0)
	other.Open(sim.NewKey(1), 0)
	for i := range 200 {
		hit := drawn.Draw(&one, float64(i), false, func(array int) bool { return array == 1 })
		index := other.IntN(3)
		failed := index != 1 && struck.Strike(&other, index, float64(i))
		if hit.Array != index || hit.Failed != failed {
			t.Fatalf("fault %d: got %+v, want array %d and %v", i, hit, index, failed)
		}
	}
}
