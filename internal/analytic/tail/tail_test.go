package tail

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/checkpoint"
)

func restarting(rate, work, reconfigure float64) Model {
	return Model{Module: analytic.Module{ArrivalRate: rate}, Work: work, Pauses: []Pause{{1, reconfigure}}}
}

func cluster(rate, work, interval float64) Model {
	m := restarting(rate, work, 0.4)
	m.Interval, m.Checkpoint, m.Restore = interval, 0.05, 0.2
	return m
}

func retrying() Model {
	m := restarting(0.05, 10, 1.5)
	m.Retry = 0.5
	m.Module = analytic.Module{ArrivalRate: 0.05, TransientShare: 0.7, IntermittentShare: 0.25, PermanentShare: 0.05,
		VanishRate: 10, CalmRate: 1 / 0.15, ReappearRate: 1.0 / 3}
	return m
}

func solve(t testing.TB, m Model) analytic.Distribution {
	t.Helper()
	d, err := New(m)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// checkSurvival holds a chance to its stated error, and that error to a share of the chance.
func checkSurvival(t *testing.T, d analytic.Distribution, at, want, share float64) {
	t.Helper()
	got, err := d.Survival(at)
	if err != nil || !(math.Abs(got.Value-want) <= got.Error) || got.Error > share*want {
		t.Errorf("at %g: got %v, %v; want %.12g", at, got, err, want)
	}
}

// With free restarts, a task is done once a gap between faults is as long as its work.
func noLongGap(rate, work, t float64) float64 {
	var done float64
	for k := 1.0; k*work <= t; k++ {
		x := rate * (t - k*work)
		done += math.Pow(-x, k-1) / math.Gamma(k) * math.Exp(-k*rate*work) * (1 + x/k)
	}
	return 1 - done
}

func TestRestartsFollowTheLawOfTheLongestGap(t *testing.T) {
	for _, rate := range []float64{0.1, 1, 3} {
		d := solve(t, restarting(rate, 1, 0))
		for step := 100; step <= 500; step++ { // on and beside the kinks too
			at := float64(step) / 100
			checkSurvival(t, d, at, noLongGap(rate, 1, at), 1e-3)
		}
	}
}

func TestRareFaultsDoNotCancel(t *testing.T) {
	const rate = 1e-16
	d := solve(t, cluster(rate, 1e6, 1))
	// One fault comes, and costs 0.6 and a uniform share of a piece.
	for _, lost := range []float64{0.1, 0.5, 0.9} {
		checkSurvival(t, d, 1e6+999999*0.05+0.6+lost, rate*(999999*(1.05-lost)+1-lost), 1e-4)
	}
}

func TestEndlessRetriesAddUpToGammas(t *testing.T) {
	for _, faults := range []float64{0.5, 5000} {
		m := restarting(faults, 1, 0)
		m.Retry, m.Module.TransientShare, m.Module.VanishRate = math.Inf(1), 1, 1
		d := solve(t, m)
		for _, deviations := range []float64{0, 2, 5} {
			delay := faults + deviations*math.Sqrt(2*faults)
			var want float64
			for n := 1.0; n < 2*faults+50; n++ {
				want += distuv.Poisson{Lambda: faults}.Prob(n) * distuv.Gamma{Alpha: n, Beta: 1}.Survival(delay)
			}
			checkSurvival(t, d, 1+delay, want, 1e-3)
		}
	}
}

func TestStairsAreNotSmoothedAway(t *testing.T) {
	m := restarting(1, 300, 1)
	m.Interval = 1e-6 // so that a fault costs little but its reconfiguration
	d := solve(t, m)
	for _, delay := range []float64{280.2, 300.5, 300.9, 390.1} {
		// Each piece fails a geometric number of times, which is Poisson but for a part in 1e6.
		want := distuv.Poisson{Lambda: 300}.Survival(math.Floor(delay))
		got, err := d.Survival(300 + delay)
		if err != nil || math.Abs(got.Value/want-1) > 1e-4 {
			t.Errorf("at %g: got %v, %v; want %g", delay, got, err, want)
		}
	}
}

func TestTheAreaUnderALongJobsCurveIsItsMean(t *testing.T) {
	d := solve(t, cluster(0.01, 1e6, 1))
	want := checkpoint.Model{FaultRate: 0.01, Work: 1e6, Checkpoint: 0.05, Restore: 0.2, Reconfigure: 0.4}.Solve(1).CompletionTime.Value
	const width = 20
	from := want - 1507
	area := from
	for at := from + width/2; at < want+1500; at += width {
		chance, err := d.Survival(at)
		if err != nil {
			t.Fatal(err)
		}
		area += width * chance.Value
	}
	if math.Abs(area-want) > 1e-3 {
		t.Errorf("the area is %.4f, want %.4f", area, want)
	}
}

func TestTheFaultFreeTimeIsAnAtom(t *testing.T) {
	d := solve(t, cluster(0.1, 0.9, 0.3))
	checkSurvival(t, d, 1, -math.Expm1(-0.1), 1e-11)
	checkSurvival(t, d, 1-1e-9, 1, 0)
	got, err := d.Quantile(0.9)
	if err != nil || math.Abs(got.Value-1) > 1e-15 {
		t.Errorf("the quantile is %v, %v; want 1", got, err)
	}
	checkSurvival(t, solve(t, cluster(0, 0.9, 0.3)), 2, 0, 0)
}

func TestQuantilesInvertTheClosedForm(t *testing.T) {
	d := solve(t, restarting(0.3, 1, 0))
	for _, want := range []float64{1.001, 1.5, 2, 3.3, 6} {
		got, err := d.Quantile(1 - noLongGap(0.3, 1, want))
		if err != nil || math.Abs(got.Value-want) > got.Error || got.Error > 1e-3 {
			t.Errorf("got %v, %v; want %g", got, err, want)
		}
	}
}

func TestWhatIsTooLargeIsDeclined(t *testing.T) {
	if _, err := New(cluster(1, 1e10, 1)); !errors.Is(err, errTooManyEvents) {
		t.Errorf("many faults: %v", err)
	}
	if _, err := New(cluster(1, 1, 1e-20)); !errors.Is(err, errTooManyPieces) {
		t.Errorf("many pieces: %v", err)
	}
	if _, err := solve(t, restarting(100, 1, 0)).Quantile(0.5); !errors.Is(err, errTooManyEvents) {
		t.Errorf("a hopeless task: %v", err)
	}
}

func BenchmarkDistribution(b *testing.B) {
	models := map[string]Model{"checkpoint": cluster(0.03, 400, 1.3), "retry": retrying(), "million-pieces": cluster(0.01, 1e6, 1)}
	for name, m := range models {
		last, _ := solve(b, m).Quantile(0.9999)
		b.Run(name+"/one-chance", func(b *testing.B) {
			for b.Loop() {
				_, _ = solve(b, m).Survival(last.Value)
			}
		})
		b.Run(name+"/report", func(b *testing.B) {
			for b.Loop() {
				d := solve(b, m)
				for _, level := range []float64{0.5, 0.9, 0.99} {
					_, _ = d.Quantile(level)
				}
				for point := range 60 {
					_, _ = d.Survival(m.Work + (last.Value-m.Work)*float64(point)/60)
				}
			}
		})
	}
}
