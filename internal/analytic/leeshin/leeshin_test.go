package leeshin

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
)

func rate(r float64) dist.Dist { return dist.Exponential{Rate: r} }

var (
	exponential = Model{rate(0.8), 0.6, 0.3, 0.1, rate(15), rate(10), rate(5), 1, 0.1, Background{}}
	weibull     = Model{dist.Weibull{Shape: 1.5, Scale: 1.2}, 0.5, 0.35, 0.15, dist.Gamma{Shape: 0.6, Scale: 0.15},
		dist.Weibull{Shape: 0.5, Scale: 0.06}, dist.Gamma{Shape: 2, Scale: 0.1}, 1, 0.1, Background{}}
)

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want) && !math.IsInf(want, 0)
}

func TestCompletionTimesMatchIndependentSolutions(t *testing.T) {
	lockstep := Model{Arrival: dist.Constant{Value: 0.25}, TransientShare: 1, TransientActive: dist.Constant{Value: 0.5}, Work: 1}
	for _, c := range []struct {
		model Model
		rule  Rule
		want  float64
	}{
		{exponential, LeastCompletion, 1.17345646302}, {exponential, Fixed(0.1), 1.32239587492},
		{exponential, Fixed(0), (1/0.8 + 0.1) * math.Expm1(0.8)},
		{weibull, LeastCompletion, 1.21654674067}, {weibull, Fixed(0.1), 1.33386904776}, {weibull, Fixed(0), 1.73271073337},
		{lockstep, Fixed(0.5), 2.5}, {lockstep, LeastCompletion, 2.5},
		{Model{Arrival: rate(10), TransientShare: 1, TransientActive: rate(0.2), Work: 30, Reconfigure: 10}, LeastCompletion, 1530},
	} {
		s, err := c.model.Solve(c.rule)
		if err != nil {
			t.Fatal(err)
		}
		parts := c.model.Work + s.LostWork.Value + s.Retrying.Value + s.Reconfigurations.Value*c.model.Reconfigure
		if !near(s.CompletionTime.Value, c.want, 1e-5) || !near(parts, c.want, 1e-5) {
			t.Errorf("%+v: got %+v with parts %.9g, want %.9g", c.rule, s.CompletionTime, parts, c.want)
		}
	}
}

func TestTheShortcutHasThePapersClosedForms(t *testing.T) {
	const restart, threshold = 1.1, 10.0 / 15 * (1.1 - 0.1)
	s := exponential.Shortcut(LeastCompletion)
	for _, x := range []float64{0.2, 0.66, 0.68, 0.8} {
		v4, r2 := 1.5*x, math.Inf(1)
		if x > threshold {
			v4, r2 = restart+0.2-math.Exp(-5*(x-threshold))*0.3, 0
		}
		first, repeat := s.Decisions(x)
		slope := 0.1 + 0.6*math.Exp(-15*first)*(1-(restart-x)*15) + 0.3*math.Exp(-10*first)*(1-(restart-v4)*10)
		if _, benign := s.Remaining(x); !near(benign, v4, 1e-5) || repeat != r2 || math.Abs(slope) > 1e-5 {
			t.Errorf("at %g: V4 %g, want %g; r2 %g, want %g; dV2/dr1 %g", x, benign, v4, repeat, r2, slope)
		}
	}
}

func TestAFallingHazardEndsTheRetryOfAReturningFault(t *testing.T) {
	s, _ := weibull.Solve(LeastCompletion)
	if first, repeat := s.Decisions(0.5); !near(first, 0.319757548326, 1e-3) || !near(repeat, 1.24543037449, 1e-3) {
		t.Errorf("got %g and %g", first, repeat)
	}
	once, _ := weibull.Solve(LeastOverhead)
	if _, repeat := once.Decisions(0.5); repeat != 0 || once.CompletionTime.Value <= s.CompletionTime.Value {
		t.Errorf("the least overhead has r2 = %g and takes %g", repeat, once.CompletionTime.Value)
	}
}

func TestAHopelessTaskIsAnError(t *testing.T) {
	if _, err := (Model{Arrival: rate(1), PermanentShare: 1, Work: 1000}).Solve(LeastCompletion); !errors.Is(err, analytic.ErrHopeless) {
		t.Errorf("got %v", err)
	}
}

func TestBackwardInductionMatchesAnIndependentSolution(t *testing.T) {
	m := Model{Arrival: rate(1e-9), IntermittentShare: 1, Benign: rate(5), Work: 1, Reconfigure: 0.1}
	prior := []float64{0.2, 0.8}
	h := m.Weigh([]dist.Dist{rate(5), rate(10)}, prior)
	for left, want := range map[float64]float64{0.4: math.Inf(1), 0.5: 0.602858872223, 0.56: 0.359658872223, 0.6: 0.204858872223, 0.7: 0} {
		repeat, first := h.Retry(left, true, prior), h.Retry(left, false, prior)
		// With only intermittent faults, the first retry is the same decision, on a coarser grid.
		if !near(repeat, want, 0.005) || want < 1 && !near(first, want, 0.02) {
			t.Errorf("at %g: got %g and %g, want %g", left, first, repeat, want)
		}
	}
	if a := h.Approximate(0, []float64{0.5, 0.5}, 0.95); !near(a.WrongVerdict, 0.05, 1e-12) || a.Faults[1] >= a.Faults[0] {
		t.Errorf("got %+v", a)
	}
}

func BenchmarkSolveThreePolicies(b *testing.B) {
	for name, m := range map[string]Model{"exponential": exponential, "weibull": weibull} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for _, rule := range []Rule{LeastCompletion, Fixed(0.1), Fixed(0)} {
					if _, err := m.Solve(rule); err != nil {
						b.Fatal(err)
					}
					m.Shortcut(rule)
				}
			}
		})
	}
}
