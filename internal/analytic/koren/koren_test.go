package koren

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/internal/analytic/optimum"
)

// paper is the computer of section VI.
func paper(rate, permanent, coverage, restore, reconfigure, checkpoint float64) Model {
	return Model{[]Class{
		{0.5, 1, rate, permanent, 0.1, 0.1, coverage},
		{0.3, 2, 2 * rate, permanent, 0.1, 0.3, coverage},
		{0.2, 4, 3 * rate, permanent, 0.1, 0.2, coverage},
	}, 6e9, 10, restore, reconfigure, checkpoint}
}

var (
	caseA      = paper(1e-11, 0.4, 0.99, 2.5e7, 1e9, 3e7)
	caseB      = paper(1.8e-10, 0.005, 0.01, 1e5, 5e9, 5e6)
	caseC      = paper(1e-10, 0.05, 1e-5, 1e5, 1e9, 1e4)
	procedures = []Procedure{{10, 1, 0, 0}, {10, 2, 0, 0}, {10, 1, 1, 0}}
)

func TestTimesMatchAHighPrecisionEvaluation(t *testing.T) {
	for _, c := range []struct {
		model    Model
		interval float64
		want     [3]float64
	}{
		{caseA, 1e9, [3]float64{2.07048399287, 2.08696402861, 2.11999144436}},
		{caseB, 6e7, [3]float64{2.25600843688, 2.0738764843, 2.0837178925}},
		{caseC, 5e6, [3]float64{2.11472304763, 2.11190666372, 2.05142994407}},
	} {
		for i, p := range procedures {
			p.Interval = c.interval
			if r, err := c.model.Solve(p); err != nil || math.Abs(r.TimePerInstruction/c.want[i]-1) > 1e-8 {
				t.Errorf("%+v: got %.12g, %v; want %.12g", p, r.TimePerInstruction, err, c.want[i])
			}
		}
	}
}

func winner(m Model, instructions float64) (best int) {
	m.Instructions = instructions
	least := math.Inf(1)
	for i, p := range procedures {
		// The paper lets M exceed L, which Best does not.
		_, time := optimum.Minimize([]search.Axis{{Min: 1e3, Max: 1e11}}, 1e-3, func(interval []float64) float64 {
			p.Interval = interval[0]
			if r, err := m.Solve(p); err == nil {
				return r.TimePerInstruction
			}
			return math.Inf(1)
		})
		if time < least {
			best, least = i, time
		}
	}
	return best
}

func TestEachOfThePapersCasesHasItsWinner(t *testing.T) {
	for want, m := range []Model{caseA, caseB, caseC} {
		for _, instructions := range []float64{1e6, 1e9, 1e10} {
			if got := winner(m, instructions); got != want {
				t.Errorf("case %c with L = %g: %v wins", 'a'+want, instructions, procedures[got])
			}
		}
	}
}

func TestFigure2HasThreeRegions(t *testing.T) {
	for want, coverage := range []float64{0.99, 0.01, 1e-9} {
		if got := winner(paper(5e-11, 0.1, coverage, 1e8, 2.5e9, 5e8), 5e9); got != want {
			t.Errorf("at coverage %g, %v wins", coverage, procedures[got])
		}
	}
}

func TestTheBestSettingsBeatTheirNeighbours(t *testing.T) {
	best, _ := caseA.Best(procedures[0], true, true)
	at, _ := caseA.Solve(best)
	for _, p := range []Procedure{
		{best.Retries - 1, 1, 0, best.Interval}, {best.Retries + 1, 1, 0, best.Interval},
		{best.Retries, 1, 0, best.Interval * 1.01}, {best.Retries, 1, 0, best.Interval * 0.99},
	} {
		if r, _ := caseA.Solve(p); r.TimePerInstruction < at.TimePerInstruction {
			t.Errorf("%+v beats %+v", p, best)
		}
	}
	if ratio := at.IntervalEstimate / best.Interval; ratio < 1 || ratio > 1.5 {
		t.Errorf("equation 3.20 gives %g, and the search %g", at.IntervalEstimate, best.Interval)
	}
}

func TestAProgramTooLongForTheFormulaIsAnError(t *testing.T) {
	m := caseA
	m.Instructions = 1e12
	if _, err := m.Solve(Procedure{10, 1, 0, 1e9}); err == nil || !strings.Contains(err.Error(), "no meaning") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		_, _ = caseA.Solve(Procedure{10, 1, 1, 1e9})
	}
}

func BenchmarkBest(b *testing.B) {
	for b.Loop() {
		_, _ = caseC.Best(procedures[2], true, true)
	}
}
