package tmr

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

var harsh = Model{Module: analytic.Module{ArrivalRate: 0.02, TransientShare: 0.6, IntermittentShare: 0.2, PermanentShare: 0.2,
	VanishRate: 1.0 / 3, CalmRate: 1, ReappearRate: 0.05}, Work: 50, Vote: 0.1, Reconfigure: 25}

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

func TestMeansMatchAnIndependentSolution(t *testing.T) {
	s, _ := harsh.New(3, 0)
	never, _ := s.Reexecute(0, 1)
	twice, _ := s.Reexecute(2, 1)
	bayes, _ := s.Belief()
	weighed, _ := bayes.Solve()
	for want, got := range map[[2]float64]analytic.Means{
		{130.404871627, 1.38600365507}: never, {140.452157929, 0.751471926898}: twice, {129.93258251, 1.17751257236}: weighed,
	} {
		if !near(got.CompletionTime.Value, want[0], 1e-9) || !near(got.Reconfigurations.Value, want[1], 1e-8) {
			t.Errorf("got %+v, want %v", got, want)
		}
	}
}

func TestPermanentFaultsGiveTheTextbookReliability(t *testing.T) {
	const rate, votes = 1e-3, 1000
	s, _ := Model{Module: analytic.Module{ArrivalRate: rate, PermanentShare: 1}, Work: 100}.New(votes, 0)
	r := math.Exp(-rate * 100)
	if failure, _ := s.Failure(); !near(failure, 1-(3*r*r-2*r*r*r), 1e-10) || !near(s.MTTF(), 5/(6*rate)+0.05, 1e-8) {
		t.Errorf("failure %g, MTTF %g", failure, s.MTTF())
	}
}

func TestTablesGiveTheSameBeliefAsVoteByVote(t *testing.T) {
	s, _ := harsh.New(250, 1)
	b, _ := s.Belief()
	want := faultless[Vector]()
	for _, vote := range []int{7, 231, 100} {
		b.Failed(vote)
		for range vote - 1 {
			want = want.times(b.own.tables.solver.pass)
		}
		want = want.times(b.own.tables.solver.fail)
		want.normalize()
		if !near(b.Permanent(), want.at.Permanent(), 1e-10) {
			t.Errorf("after vote %d: got %g, want %g", vote, b.Permanent(), want.at.Permanent())
		}
	}
}

func TestTheErrorOfPoolingHistoriesIsWithinItsEstimate(t *testing.T) {
	m := harsh
	m.Reconfigure = 100
	s, _ := m.New(6, 0)
	b, _ := s.Belief()
	got, _ := b.Solve()
	finer, pooled, _ := b.own.tables.follow(15000)
	if time := got.CompletionTime; !pooled || math.Abs(time.Value-finer.CompletionTime.Value) > time.Error || time.Error > 1e-4*time.Value {
		t.Errorf("pooled %v: %+v against %+v", pooled, time, finer.CompletionTime)
	}
}
