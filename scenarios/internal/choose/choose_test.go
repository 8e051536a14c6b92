package choose_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/try"
)

func TestOptimalKeysMatchIndependentValues(t *testing.T) {
	r, err := try.Load(t, "tmr-harsh").Solve(t.Context(), scenarios.Options{})
	if err != nil || *r.Row("tuned", "votes").Exact != 24 || !try.Near(r.Row("tuned", "completion_time").Exact, 96.2837386925, 1e-9) {
		t.Error(try.JSON(t, r), err)
	}
}

// Work that varies too little to matter keeps the solvers from being used, though they still know the answer.
func TestASearchBySimulationComesCloseToTheTrueOptimum(t *testing.T) {
	base := []string{"policies=[{type: checkpoint, interval: optimal}]", "run.replications=1000"}
	found := try.Run(t, try.Load(t, "rollback-cluster", append(base, "workload.work={dist: uniform, min: 720, max: 720.000001}")...)).Row("checkpoint", "interval")
	at, _ := try.Load(t, "rollback-cluster", append(base, fmt.Sprint("policies.0.interval=", *found.Estimate))...).Solve(t.Context(), scenarios.Options{})
	if found.Exact != nil || !try.Near(at.Row("checkpoint", "completion_time").Exact, 892.6502, 2e-4) {
		t.Error(try.JSON(t, found), at.Conclusion)
	}
}

func TestManyCheapRetriesCanWin(t *testing.T) {
	r := try.Run(t, try.Open(t, `study: task
unit: h
workload: {work: 24}
costs: {reconfigure: 1}
run: {replications: 500}
modules: [{kind: cpu, count: 2, arrival: {mean: 60}, intermittent: {share: 0.9, active: {mean: 10ms}, benign: {mean: 60s}}, permanent: {share: 0.1}}]
policies: [{name: tuned, type: fixed-retry, duration: optimal}, {name: second, type: fixed-retry, duration: 1s}]`))
	if !try.Near(r.Row("tuned", "completion_time").Estimate, float64(*r.Row("second", "completion_time").Estimate), 0.01) {
		t.Error(r.Conclusion)
	}
}

func TestKorensOptimumIsThatOfTheMachine(t *testing.T) {
	r := try.Run(t, try.Load(t, "koren-figure-2", "sweep=null", "modules.*.coverage=0.99"))
	interval := r.Row("k10", "interval")
	if *r.Row("k10", "completion_time").Estimate > 1.236e10 || interval.Approximate == nil || try.Near(interval.Exact, float64(*interval.Approximate), 1e-6) {
		t.Error(try.JSON(t, interval), r.Conclusion)
	}
}

// The grid meets the same fresh faults as the winner. It may lead by its own luck, which the standard errors allow for.
func TestTheSearchMatchesAGridOnRandomScenarios(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 6 {
		objective := []decide.Objective{{}, {Deadline: true}}[i%2]
		text := fmt.Sprintf(`study: task
objective: %s
workload: {work: 10, deadline: %.2f}
costs: {checkpoint: %.2f, restore: 0.1, reconfigure: 0.3}
run: {replications: 10000}
modules: [{kind: cpu, arrival: {dist: weibull, shape: 0.7, scale: %.1f}, permanent: {share: 1}}]
policies:
  - {name: tuned, type: checkpoint, interval: optimal}
`, []string{"mean", "deadline"}[i%2], 13+2*random.Float64(), 0.1+0.3*random.Float64(), 10+30*random.Float64())
		const grid = 40
		for n := range grid {
			text += fmt.Sprintf("  - {name: g%d, type: checkpoint, interval: %v}\n", n, 10/(1+float64(n)/2))
		}
		r := try.Run(t, try.Open(t, text))
		tuned := r.Row("tuned", objective.Measure().Name)
		for n := range grid {
			if other := r.Row(fmt.Sprint("g", n), objective.Measure().Name); *tuned.Estimate > *other.Estimate+3**tuned.StdError {
				t.Errorf("g%d has %v against %v in\n%s", n, *other.Estimate, *tuned.Estimate, text[:300])
			}
		}
	}
}
