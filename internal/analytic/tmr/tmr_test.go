package tmr

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
)

var harsh = Model{Module: analytic.Module{ArrivalRate: 0.02, TransientShare: 0.6, IntermittentShare: 0.2, PermanentShare: 0.2,
	VanishRate: 1.0 / 3, CalmRate: 1, ReappearRate: 0.05}, Work: 50, Vote: 0.1, Reconfigure: 25}

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

func TestMeansMatchAnIndependentSolution(t *testing.T) {
	s := harsh.New(3, 0)
	never, _ := s.Reexecute(0, 1)
	twice, _ := s.Reexecute(2, 1)
	bayes, _ := s.Belief(0)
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
	s := Model{Module: analytic.Module{ArrivalRate: rate, PermanentShare: 1}, Work: 100}.New(votes, 0)
	r := math.Exp(-rate * 100)
	if failure := s.Failures().Probability; !near(failure, 1-(3*r*r-2*r*r*r), 1e-10) || !near(s.Failures().MTTF, 5/(6*rate)+0.05, 1e-8) {
		t.Errorf("failure %g, MTTF %g", failure, s.Failures().MTTF)
	}
}

func TestTablesGiveTheSameBeliefAsVoteByVote(t *testing.T) {
	s := harsh.New(250, 1)
	b, _ := s.Belief(0)
	want := faultless(s.states)
	for _, vote := range []int{7, 231, 100} {
		b.Failed(vote)
		for range vote - 1 {
			want = want.times(b.tables.solver.pass)
		}
		want = want.times(b.tables.solver.fail)
		floats.Scale(1/want.sum(), want)
		stepped := Belief{tables: b.tables, chances: want}
		if !near(b.Permanent(), stepped.Permanent(), 1e-10) {
			t.Errorf("after vote %d: got %g, want %g", vote, b.Permanent(), stepped.Permanent())
		}
	}
}

func TestTheErrorOfPoolingHistoriesIsWithinItsEstimate(t *testing.T) {
	m := harsh
	m.Reconfigure = 100
	s := m.New(6, 0)
	b, _ := s.Belief(0)
	got, _ := b.Solve()
	finer, pooled, _ := b.tables.follow(15000)
	if time := got.CompletionTime; !pooled || math.Abs(time.Value-finer.CompletionTime.Value) > time.Error || time.Error > 1e-4*time.Value {
		t.Errorf("pooled %v: %+v against %+v", pooled, time, finer.CompletionTime)
	}
}
