package scenarios

import (
	"fmt"
	"testing"
	"time"
)

func timeRun(b *testing.B, s *Scenario, workers int) time.Duration {
	start := time.Now()
	if _, err := s.Run(b.Context(), Options{Workers: workers}); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

// BenchmarkReplications is also what cmd/faultsim/default.pgo is a profile of.
func BenchmarkReplications(b *testing.B) {
	for name, replications := range map[string]float64{
		"retry-hou-shin-2": 4e6, "task-exponential": 1e6, "tmr-harsh": 3e5, "rollback-koren-b": 5e4, "lifetime-duplex": 2e5,
	} {
		b.Run(name, func(b *testing.B) {
			s := mustLoad(b, name, fmt.Sprint("run.replications=", replications))
			for b.Loop() {
				timeRun(b, s, 1)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/replications, "ns/replication")
		})
	}
}

func BenchmarkTwoWorkers(b *testing.B) {
	for name, s := range map[string]*Scenario{
		"one-point": mustLoad(b, "task-exponential", "run.replications=2e6"),
		"10000-points": mustLoad(b, "retry-hou-shin-1", "run.replications=1000",
			"sweep.modules.cpu.arrival.rate={from: 1e-4, to: 0.1, points: 100}", "sweep.modules.io.transient.active.rate={from: 0.1, to: 1, points: 100}"),
	} {
		b.Run(name, func(b *testing.B) {
			var one, two time.Duration
			for b.Loop() {
				one, two = one+timeRun(b, s, 1), two+timeRun(b, s, 2)
			}
			b.ReportMetric(float64(one)/float64(two), "x-one-worker")
		})
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, name := range []string{"task-exponential", "task-weibull"} {
		b.Run(name, func(b *testing.B) {
			s := mustLoad(b, name, "policies.1.duration=0.1")
			for b.Loop() {
				if _, err := s.Solve(b.Context(), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
