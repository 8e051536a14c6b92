package sethlipsky

import (
	"math"
	"runtime"
	"testing"

	"github.com/faultsim/faultsim/internal/analytic/markov"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-11*want }

func arc(from, to int, rate float64) markov.Transition {
	return markov.Transition{From: from, To: to, Rate: rate}
}

func TestTheDuplexFollowsEquations17And18(t *testing.T) {
	const failure = 1e-3
	for _, d := range []float64{1, 0.01, 1e-12} {
		for _, q := range []float64{0, 1.0 / 128, 1} {
			m, err := Redundant(2, 1, 1, failure, failure/d, 1-q).Moments()
			first := (1 + 3*d - 2*d*q) / (2 * (q + d)) / failure
			second := (1 + 6*d + 7*d*d - 2*d*q*(2+3*d)) / (2 * (q + d) * (q + d)) / failure / failure
			if err != nil || !near(m.MTTF, first) || !near(m.Second, second) || !near(m.MRL, second/2/first) {
				t.Errorf("delta %g, q %g: got %+v, %v; want %g and %g", d, q, m, err, first, second)
			}
		}
	}
}

func TestStagesInSeriesHaveErlangsMoments(t *testing.T) {
	m, _ := System{0, []bool{false, false, false, true}, []markov.Transition{arc(0, 1, 2), arc(1, 2, 2), arc(2, 3, 2)}}.Moments()
	if !near(m.Third, 7.5) || !near(m.Variation, math.Sqrt(1.0/3)) ||
		!near(m.ResidualVariation, math.Sqrt(2.0/3)) || !near(m.TimeIn[1], 0.5) {
		t.Errorf("got %+v", m)
	}
}

func TestADeadEndMakesTheMTTFInfinite(t *testing.T) {
	s := System{0, []bool{false, true, false}, []markov.Transition{arc(0, 1, 1), arc(0, 2, 1)}}
	m, _ := s.Moments()
	failure, _ := s.Failure()
	if late, _ := failure.At(1e9); !math.IsInf(m.MTTF, 1) || m.Trap != 2 || m.EverFails != 0.5 || !near(late.Reached, 0.5) {
		t.Errorf("got %+v and %+v", m, late)
	}
	if m, err := Redundant(2, 1, 1, 0, 1, 1).Moments(); err != nil || !math.IsInf(m.MTTF, 1) || m.EverFails != 0 {
		t.Errorf("at rate 0: got %+v, %v", m, err)
	}
}

func TestTheLongRunAveragesOverClosedSets(t *testing.T) {
	s := System{0, []bool{false, false, true, false}, []markov.Transition{arc(0, 1, 1), arc(0, 3, 3), arc(1, 2, 1e-9), arc(2, 1, 1e3)}}
	down := 0.25 * 1e-9 / (1e3 + 1e-9)
	if run, err := s.LongRun(); err != nil || !s.Repairable() || !near(run.Unavailability, down) || !near(run.MTBF, 1/(down*1e3)) {
		t.Errorf("got %+v, %v", run, err)
	}
}

// BenchmarkGrid solves two queues side by side, 100,489 states in all.
func BenchmarkGrid(b *testing.B) {
	const side = 317
	s := System{Failed: make([]bool, side*side)}
	for state := range s.Failed {
		s.Failed[state] = state == side*side-1
		for _, step := range []int{1, side} {
			if state/step%side < side-1 {
				s.Transitions = append(s.Transitions, arc(state, state+step, 0.9), arc(state+step, state, 1))
			}
		}
	}
	for b.Loop() {
		if _, err := s.Moments(); err != nil {
			b.Fatal(err)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}
