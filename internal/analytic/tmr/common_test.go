package tmr

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

func TestCommonFaultsAloneFailLikeOneProcessor(t *testing.T) {
	const rate, work, votes = 0.05, 8.0, 4
	m := Model{Work: work, Common: &analytic.Module{ArrivalRate: rate, TransientShare: 1, VanishRate: 0.5}}
	s := m.New(votes, 0)
	failure := s.Failures().Probability
	mttf := work / votes / -math.Expm1(-rate*work/votes)
	if !near(failure, -math.Expm1(-rate*work), 1e-10) || !near(s.Failures().MTTF, mttf, 1e-10) {
		t.Errorf("failure %g, MTTF %g", failure, s.Failures().MTTF)
	}
}

func TestTheBeliefBlamesACommonFaultAndLetsItPass(t *testing.T) {
	const rate, vanish, work, backoff = 0.05, 0.5, 2.0, 3.0
	m := Model{Work: work, Common: &analytic.Module{ArrivalRate: rate, TransientShare: 1, VanishRate: vanish}}
	s := m.New(1, backoff)
	b, err := s.Belief(0)
	if err != nil {
		t.Fatal(err)
	}
	const steady = rate / (rate + vanish)
	want := steady * math.Expm1(-(rate+vanish)*work) / math.Expm1(-rate*work)
	b.Failed(1)
	if !near(b.CommonActive(), want, 1e-10) || b.Permanent() != 0 {
		t.Errorf("after the vote: active %g, want %g; permanent %g", b.CommonActive(), want, b.Permanent())
	}
	b.BackedOff()
	want = steady + (want-steady)*math.Exp(-(rate+vanish)*backoff)
	if !near(b.CommonActive(), want, 1e-10) {
		t.Errorf("after the backoff: active %g, want %g", b.CommonActive(), want)
	}
	if !near(b.GiveUp(), work*math.Exp(rate*work), 1e-10) {
		t.Errorf("C2 is %g", b.GiveUp())
	}
}
