package ecc

import (
	"math"
	"testing"
)

func mustSolve(t *testing.T, m Model) Life {
	t.Helper()
	life, err := m.Solve()
	if err != nil {
		t.Fatal(err)
	}
	return life
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got/want-1) < 1e-9) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestScrubbedWordsMatchAReference(t *testing.T) {
	life := mustSolve(t, Model{Banks: 2, Rows: 64, Columns: 32, Symbols: 72, Scrub: 6, Faults: []Fault{{Transient: 3.6, Permanent: 0.036}}})
	near(t, "the MTTF", life.MTTF(), 86.740246968)
	near(t, "the unreliability at a scrub", life.Unreliability(6), 0.0554907048587)
	near(t, "the unreliability between scrubs", life.Unreliability(100), 0.66102364628)
}

func TestOneWordWaitsForTwoSymbols(t *testing.T) {
	for _, scrub := range []float64{0, 1e-12, 1e-3, 0.3, 1e9} {
		// The faint transient faults only keep the scrubs in play.
		faults := []Fault{{Transient: 1e-20, Permanent: 4}}
		life := mustSolve(t, Model{Banks: 1, Rows: 1, Columns: 1, Symbols: 4, Scrub: scrub, Faults: faults})
		near(t, "the MTTF", life.MTTF(), 1.0/4+1.0/3)
		near(t, "a tiny unreliability", life.Unreliability(1e-11), 6e-22)
	}
}

func TestTinyRatesDoNotCancel(t *testing.T) {
	life := mustSolve(t, Model{Banks: 8, Rows: 1e4, Columns: 1e3, Symbols: 72, Scrub: 1e-3, Faults: []Fault{{Transient: 1e-9}}})
	hazard := 1e-18 * (71.0 / 72) / 8e7 * 1e-3 / 2
	near(t, "the MTTF", life.MTTF(), 1/hazard)
	near(t, "the unreliability", life.Unreliability(1e5), hazard*1e5)
}

func TestRowsAndColumnsAreApproximate(t *testing.T) {
	faults := []Fault{{Permanent: 1, AllRows: true}, {Permanent: 1, AllColumns: true}}
	life := mustSolve(t, Model{Banks: 1, Rows: 4, Columns: 4, Symbols: 2, Faults: faults})
	if life.Exact {
		t.Error("it claims to be exact")
	}
	const pairsAtOne = (1 + 1.0/4) / 2
	near(t, "the unreliability", life.Unreliability(1), -math.Expm1(-pairsAtOne))
	near(t, "the MTTF", life.MTTF(), math.Sqrt(math.Pi/pairsAtOne)/2)
}
