package tmr

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

func distributionOf(t testing.TB, m Model, votes, times, tasks int) (*Solver, analytic.Distribution) {
	t.Helper()
	s, err := m.New(votes, 0.7)
	if err != nil {
		t.Fatal(err)
	}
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
	m := harsh
	m.VoterRate = 0.002
	for _, c := range [][3]int{{1, 0, 1}, {3, 0, 5}, {2, 1, 1}, {4, 3, 1}, {5, 2, 3}, {3, 2, 1000}} {
		s, d := distributionOf(t, m, c[0], c[1], c[2])
		a := d.(distribution).atoms()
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
		s, _ := harsh.New(c[0], 0)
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
