package task_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

const small = `study: task
modules:
  - name: cpu
    kind: cpu
    arrival: {rate: 1e-1}
    permanent: {share: 1}
workload: {work: 1}
costs: {reconfigure: 2}
policies:
  - {name: fixed, type: fixed-retry, duration: 0.5}
run: {replications: 1e3, seed: 1}
`

// A quantile objective is sampled plainly.
func TestFaultsTooRareToSeeGiveNoInterval(t *testing.T) {
	r := try.Run(t, try.Open(t, small, "modules.cpu.arrival.rate=1e-9", "workload.deadline=2", "objective={quantile: 0.5}"))
	if time := r.Row("fixed", "completion_time"); time.Low != nil || time.Verdict != stats.Inconclusive || !try.Near(r.Row("fixed", "deadline_miss").High, 0.003682084, 1e-6) {
		t.Error(try.JSON(t, r.Rows))
	}
}

func TestAHopelessPolicyGetsNoMeanAndTheOthersDo(t *testing.T) {
	r := try.Run(t, try.Load(t, "rollback-cluster", "policies.every-4h={name: restart, type: reconfigure}", "run={replications: 100, max_events: 1e5}"))
	if r.Row("restart", "completion_time").Estimate != nil || !strings.HasPrefix(r.Unfinished(), "restart: no estimate") || r.Row("daly", "completion_time").Estimate == nil {
		t.Error(try.JSON(t, r.Rows[0]))
	}
}

func TestSilentCorruptionFollowsItsClosedForm(t *testing.T) {
	r := try.Run(t, try.Open(t, small, "run.replications=1e5", "modules.cpu={kind: memory, arrival: {rate: 2}, ecc: 0.75, coverage: 0, latency: {rate: 0}, permanent: {share: 1}}"))
	if row := r.Row("fixed", "silent_corruption"); !try.Fits(row, 1-math.Exp(-0.5)) {
		t.Error(try.JSON(t, row))
	}
}

func TestAScrubAtTheEndOfATaskTiesInAnyUnit(t *testing.T) {
	var first result.Number
	for _, unit := range []float64{1, 0.1, 0.3, 0.7} {
		r := try.Run(t, try.Open(t, small, "policies=[{name: p, type: reconfigure}]", "costs.reconfigure=0", fmt.Sprintf("workload.work=%.3g", 3*unit), fmt.Sprintf(
			"modules.cpu={kind: memory, arrival: {mean: %.3g}, coverage: 0, scrub: %g, transient: {share: 1, active: {dist: constant, value: 0}}}", 3*unit, unit)))
		if got := *r.Row("p", "silent_corruption").Estimate; unit == 1 {
			first = got
		} else if got != first {
			t.Errorf("in units of %g: %s, not %s", unit, got, first)
		}
	}
}

func TestAnInfiniteMeanGetsNoUpperBound(t *testing.T) {
	r := try.Run(t, try.Open(t, small, "workload.work={mean: 1}", "modules.cpu.arrival.rate=1"))
	if row := r.Row("fixed", "completion_time"); !math.IsInf(float64(*row.High), 1) || !strings.Contains(r.Conclusion, "at least") {
		t.Error(try.JSON(t, row))
	}
}

func TestABayesPolicyEndsUpAsGoodAsKnowing(t *testing.T) {
	regret := func(tasks, replications int) *result.Row {
		return try.Run(t, try.Load(t, "learning-retry", "policies.mle=null", "modules.cpu.arrival.rate=0.8", "policies.bayes.hypotheses.1.rate=1",
			fmt.Sprint("workload.tasks=", tasks), fmt.Sprint("run.replications=", replications))).Row("bayes", "regret")
	}
	if early, late := regret(2, 50000), regret(1000, 200); *early.Low <= 0 || *late.High > 0.002 {
		t.Error(try.JSON(t, early), try.JSON(t, late))
	}
}

func TestKorensEquationsAreCloseToTheSimulation(t *testing.T) {
	r := try.Run(t, try.Load(t, "rollback-koren-b", "policies.*.interval=6e7", "run.replications=30000"))
	for _, policy := range []string{"k10", "k20", "k11"} {
		for measure, tolerance := range map[string]float64{"time_per_instruction": 0.015, "event_latent_rollback": 0.03} {
			if row := r.Row(policy, measure); !try.Near(row.Approximate, float64(*row.Estimate), tolerance) {
				t.Error(try.JSON(t, row))
			}
		}
	}
}

func TestAWinnerThatEndsCorruptIsNamedAsSuch(t *testing.T) {
	r := try.Run(t, try.Load(t, "job-verification", "run.replications=2000"))
	if want := "But " + r.Decisions[0].Best + " may end a task silently corrupt (about 5"; !strings.Contains(r.Conclusion, want) {
		t.Error(r.Conclusion)
	}
}
