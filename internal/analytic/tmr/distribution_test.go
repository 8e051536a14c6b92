package tmr

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/faultsim/faultsim/analytic"
)

func distributionOf(t testing.TB, m Model, votes, times, tasks int) (*Solver, analytic.Distribution) {
	t.Helper()
	s := m.New(votes, 0.7)
	d, err := s.Distribution(times, tasks)
	if err != nil {
		t.Fatal(err)
	}
	return s, d
}

func TestVoterFaultsGiveAGeometricTail(t *testing.T) {
	m := Model{Module: analytic.Module{PermanentShare: 1}, VoterRate: 0.01, Work: 10, Reconfigure: 3}
	_, d := distributionOf(t, m, 1, 1, 4)
	_, single := distributionOf(t, m, 1, 1, 1)
	fails := -math.Expm1(-0.1)
	for failures, time := range []float64{10, 20.7, 33.7, 44.4, 57.4, 68.1, 81.1, 91.8} {
		want := math.Pow(fails, float64(failures+1))
		got, _ := single.Survival(time)
		quantile, _ := single.Quantile(1 - 2*want)
		withinError := math.Abs(got.Value-want) <= got.Error && got.Error <= precision*want+pruning
		if !withinError || !near(quantile.Value, time, 1e-12) || quantile.Error > 1e-9 {
			t.Errorf("at %g: %v, want %g; quantile %v", time, got, want, quantile)
		}
	}
	if got, _ := d.Survival(10); !near(got.Value, fails, 1e-9) {
		t.Errorf("several tasks: %v, want %g", got, fails)
	}
	if edge, _ := single.Quantile(1 - fails); !near(edge.Value+edge.Error, 20.7, 1e-9) || edge.Value != 10 {
		t.Errorf("a level at a step's edge gave %v", edge)
	}
}

func TestRareFaultsKeepTheirDigits(t *testing.T) {
	for _, rate := range []float64{1e-4, 1e-10} {
		m := Model{Module: analytic.Module{ArrivalRate: rate, PermanentShare: 1}, Work: 10, Reconfigure: 3}
		_, d := distributionOf(t, m, 5, 0, 1)
		wrong := -math.Expm1(-10 * rate)
		want := wrong * wrong * (3 - 2*wrong)
		if got, _ := d.Survival(10); !near(got.Value, want, 1e-9) || got.Error > 1e-8*want {
			t.Errorf("rate %g: %v, want %g", rate, got, want)
		}
	}
}

func TestTheAtomsAddUpToOneAndToTheMean(t *testing.T) {
	triple := harsh
	triple.VoterRate = 0.002
	pair := triple
	pair.Replicas = 2
	pair.ArrivalRate = 0.004
	five := Model{Module: analytic.Module{ArrivalRate: 0.02, TransientShare: 0.8, PermanentShare: 0.2, VanishRate: 0.3}, Replicas: 5,
		Work: 50, Reconfigure: 25, Common: &analytic.Module{ArrivalRate: 0.002, TransientShare: 1, VanishRate: 0.5}}
	for _, m := range []Model{triple, rollingBack(triple), rollingBack(pair), five, rollingBack(five)} {
		checkAtoms(t, m)
	}
}

func rollingBack(m Model) Model {
	m.Rollback = true
	m.Save = 0.9
	m.Restore = 1.3
	return m
}

func TestInstantFaultsGiveNegativeBinomialFailures(t *testing.T) {
	const votes, work = 17, 1000.0
	for _, rate := range []float64{1e-3, 1e-12} {
		instant := analytic.Module{ArrivalRate: rate, TransientShare: 1, VanishRate: math.Inf(1)}
		s, d := distributionOf(t, rollingBack(Model{Module: instant, Replicas: 2, Work: work, Reconfigure: 1000}), votes, 30, 2)
		fails := -math.Expm1(-2 * rate * work / votes)
		const faultFree, repeat = work + (votes-1)*0.9, 0.7 + 1.3 + work/votes
		for failures := range 12 {
			want := mathext.RegIncBeta(float64(failures+1), votes, fails)
			got, err := d.Survival(faultFree + float64(failures)*repeat)
			if err != nil || math.Abs(got.Value-want) > got.Error || got.Error > 2*precision*want+pruning*votes*fails {
				t.Errorf("rate %g, over %d failures: %v, %v; want %g", rate, failures, got, err, want)
			}
		}
		means, _ := s.Reexecute(30, 2)
		if want := votes * fails / (1 - fails) * 1.3; !near(means.Restoring.Value, want, 1e-9) {
			t.Errorf("rate %g: restoring %v, want %g", rate, means.Restoring, want)
		}
		if want := (work/votes+0.9)/fails - 0.9; !near(s.Failures().MTTF, want, 1e-9) {
			t.Errorf("rate %g: MTTF %g, want %g", rate, s.Failures().MTTF, want)
		}
	}
}

func TestRareFailuresOfAnyReplicasAreBinomial(t *testing.T) {
	wrong := -math.Expm1(-1e-9)
	for replicas, want := range map[int]float64{2: 2 * wrong, 5: 10 * math.Pow(wrong, 3), 7: 35 * math.Pow(wrong, 4)} {
		m := harsh
		m.Replicas = replicas
		m.ArrivalRate = 1e-9 / (m.Work + m.Vote)
		if got := m.New(1, 0).attempt.fails[0]; !near(got, want, 1e-8) {
			t.Errorf("%d replicas: %g, want %g", replicas, got, want)
		}
	}
}

func checkAtoms(t *testing.T, m Model) {
	t.Helper()
	for _, c := range [][3]int{{1, 0, 1}, {3, 0, 5}, {2, 1, 1}, {4, 3, 1}, {5, 2, 3}, {3, 2, 1000}} {
		s, d := distributionOf(t, m, c[0], c[1], c[2])
		a, _ := d.(distribution).atoms()
		var time, mean float64
		for at := a.cutAt(0); at.beyond > 1e-12; at = a.cutAt(time) {
			mean += at.beyond * (at.next - time)
			time = at.next
		}
		want, _ := s.Reexecute(c[1], c[2])
		total := a.cutAt(0).beyond
		if !near(total, 1, 1e-10) || !near(mean, want.CompletionTime.Value, 1e-9) || a.pruned > 1e-14 {
			t.Errorf("%v: total %g, pruned %g, mean %g, want %v", c, total, a.pruned, mean, want.CompletionTime)
		}
	}
}

func TestTooManyAtomsAreDeclined(t *testing.T) {
	for _, c := range [][2]int{{1e6, 1}, {3, 1e9}} {
		s := harsh.New(c[0], 0)
		if _, err := s.Distribution(c[1], 1); !errors.Is(err, errTooManyAtoms) {
			t.Errorf("%v: %v", c, err)
		}
	}
}

func BenchmarkDistribution(b *testing.B) {
	for _, c := range [][3]int{{4, 2, 1}, {4, 2, 100}, {20, 10, 1}, {100, 2, 1}, {300, 0, 1}} {
		b.Run(fmt.Sprintf("votes=%d,times=%d,tasks=%d", c[0], c[1], c[2]), func(b *testing.B) {
			for b.Loop() {
				_, d := distributionOf(b, harsh, c[0], c[1], c[2])
				for _, level := range []float64{0.5, 0.99, 0.999999} {
					if _, err := d.Quantile(level); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(d.Effort(), "effort")
			}
		})
	}
}
