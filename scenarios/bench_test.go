//go:build unix

package scenarios

import (
	"fmt"
	"runtime"
	"strings"
	"syscall"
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
	onePolicy := "policies=[{type: checkpoint, interval: 1.2}]"
	weibull := "modules.0.arrival={dist: weibull, shape: 0.7, scale: 3e7}"
	shrinking := []string{
		"sweep=null", "modules.server.spares=4", "costs.rejoin=3min",
		"policies=[{type: checkpoint, interval: 0.5, min_copies: 1536, rejoin: 4}]",
	}
	mission := []string{"study=mission", "objective=null", "workload.period=25", "modules.cpu.spares=1", "at=[10h, 1y]"}
	for _, c := range []struct {
		name, scenario string
		replications   float64
		settings       []string
	}{
		{"retry", "retry-hou-shin-2", 4e6, nil},
		{"task", "task-exponential", 1e6, nil},
		{"tmr", "tmr-harsh", 3e5, nil},
		{"cluster", "rollback-cluster", 1e5, []string{onePolicy}},
		{"ageing", "rollback-cluster", 5e4, []string{onePolicy, weibull, "modules.0.count=1e5"}},
		{"levels", "job-checkpoints", 1e4, nil},
		{"shrinking", "job-spares", 5e3, shrinking},
		{"rare", "realtime-controller", 3e5, nil},
		{"mission", "realtime-controller", 1e5, mission},
		{"koren", "rollback-koren-b", 5e4, nil},
		{"lifetime", "lifetime-duplex", 2e5, nil},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := mustLoad(b, c.scenario, append(c.settings, fmt.Sprint("run.replications=", c.replications))...)
			for b.Loop() {
				timeRun(b, s, 1)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/c.replications, "ns/replication")
		})
	}
}

func BenchmarkTwoWorkers(b *testing.B) {
	s := mustLoad(b, "task-exponential", "run.replications=2e6")
	var one, two time.Duration
	for b.Loop() {
		one, two = one+timeRun(b, s, 1), two+timeRun(b, s, 2)
	}
	b.ReportMetric(float64(one)/float64(two), "x-one-worker")
}

func BenchmarkSweepOf10000Points(b *testing.B) {
	cpu := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := cpu()
	for b.Loop() {
		timeRun(b, mustLoad(b, "retry-hou-shin-1", "run.replications=1000",
			"sweep.modules.cpu.arrival.rate={from: 1e-4, to: 0.1, points: 100}", "sweep.modules.io.transient.active.rate={from: 0.1, to: 1, points: 100}"), 2)
	}
	b.ReportMetric(float64(cpu()-before)/float64(b.Elapsed()), "cores-busy")
}

// BenchmarkTenTimesTheInput reads and solves a chain of 10,000 states, and one of 100,000.
func BenchmarkTenTimesTheInput(b *testing.B) {
	var took, allocated [2]float64
	for b.Loop() {
		for i, states := range []int{1e4, 1e5} {
			var text strings.Builder
			fmt.Fprintf(&text, "study: lifetime\nchain:\n  start: s0\n  failed: s%d\n  transitions:\n", states)
			for s := range states {
				fmt.Fprintf(&text, "  - {from: s%d, to: s%d, rate: 1}\n  - {from: s%[2]d, to: s%[1]d, rate: 0.9}\n", s, s+1)
			}
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			start := time.Now()
			if _, err := mustOpen(b, text.String()).Solve(b.Context(), Options{}); err != nil {
				b.Fatal(err)
			}
			runtime.ReadMemStats(&after)
			took[i], allocated[i] = took[i]+time.Since(start).Seconds(), allocated[i]+float64(after.TotalAlloc-before.TotalAlloc)
		}
	}
	b.ReportMetric(took[1]/took[0], "x-time")
	b.ReportMetric(allocated[1]/allocated[0], "x-memory")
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
