package mission

import (
	"math"
	"testing"
)

func TestSquaringKeepsItsDigits(t *testing.T) {
	const tasks = 1e13 - 1
	for _, failure := range []float64{1e-30, 1e-13, 1e-11, 0.9} {
		// The two states mix all the time, and fail alike.
		p := NewPeriod(2)
		copy(p.Next.Data, []float64{0.7, 0.3, 0.1, 0.9})
		p.Next = p.Next.Scaled(1 - failure)
		p.Fail[Deadline] = []float64{failure, failure}
		got := p.Failure(tasks)
		hazard := -tasks * math.Log1p(-failure)
		if !(math.Abs(got.Hazard/hazard-1) < got.Error && math.Abs(got.Deadline/-math.Expm1(-hazard)-1) < got.Error) {
			t.Errorf("%g a period: %+v, want the hazard %g", failure, got, hazard)
		}
	}
}

func TestSparesRunOutAsAPoissonCount(t *testing.T) {
	const call, tasks = 1e-12, 2e12
	none, one := NewPeriod(1), NewPeriod(1)
	none.Next.Set(0, 0, 1-call)
	one.Next.Set(0, 0, call)
	p, err := WithSpares([]Period{none, one}, 2)
	if err != nil {
		t.Fatal(err)
	}
	want := 1 - math.Exp(-2)*(1+2+2)
	if got := p.Failure(tasks); !(math.Abs(got.Spares-want) < 1e-10) || got.Deadline != 0 {
		t.Errorf("%+v, want %g by spares", got, want)
	}
}
