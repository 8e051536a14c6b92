package decide_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/sim/stats"
)

func TestAGapThatWasAlwaysZeroAllowsForUnseenEvents(t *testing.T) {
	low, high, trusted := decide.Gap{Mean: stats.Mean{N: 100000}, Reach: 1}.Bounds(0.05)
	if want := math.Log(40) / 100000; !trusted || low != -high || math.Abs(high/want-1) > 1e-4 {
		t.Error(low, high, trusted)
	}
}

func TestValuesUnderTheSolversErrorAreNotCalledEqual(t *testing.T) {
	r := try.Solve(t, try.Open(t, `study: task
modules: [{kind: cpu, arrival: {rate: 3e-11}, permanent: {share: 1}}]
workload: {work: 10, deadline: 25}
costs: {reconfigure: 2, checkpoint: 0.1, restore: 0.2}
objective: deadline
policies: [{name: a, type: checkpoint, interval: 5}, {name: b, type: checkpoint, interval: 2}]
`))
	phrase := r.Row("a", "deadline_miss").Phrase()
	if standings(r.Advice[0]) != "a:advised b:undecided" || !strings.Contains(r.Conclusion, "Use run") || !strings.HasPrefix(phrase, "at most") {
		t.Error(standings(r.Advice[0]), r.Conclusion, phrase)
	}
}

func TestCorruptionStandsInEveryConclusion(t *testing.T) {
	const rareErrors = `study: task
modules: [{name: gpu, kind: cpu, arrival: {mean: 3750}, transient: {share: 1, active: {mean: 0.001}}, coverage: 0, latency: {rate: 0}}]
workload: {work: 24}
costs: {checkpoint: 0.03, restore: 0.03, reconfigure: 0.2}
policies: [{name: plain, type: checkpoint, interval: 6}, {name: verified, type: checkpoint, interval: 6, verify: 0.12}]
run: {replications: 2000}
`
	both := try.Run(t, try.Open(t, rareErrors)).Conclusion
	alone := try.Open(t, rareErrors, "policies.verified=null")
	swept := try.Run(t, try.Open(t, rareErrors+"sweep: {modules.gpu.arrival.mean: [1000, 300]}\n")).Conclusion
	for _, c := range []struct{ conclusion, want string }{
		{both, "interval = 6. But plain may end a task silently corrupt (about 0.6"},
		{both, "verified never does, and costs 2"},
		{try.Run(t, alone).Conclusion, "silently corrupt"},
		{try.Solve(t, alone).Conclusion, "silently corrupt"},
		{swept, "at 2 of the 2 points. At modules.gpu.arrival.mean = 300, plain may end"},
	} {
		if !strings.Contains(c.conclusion, c.want) {
			t.Errorf("%q lacks %q", c.conclusion, c.want)
		}
	}
	if safe := try.Run(t, try.Open(t, rareErrors, "policies.plain=null")).Conclusion; strings.Contains(safe, "corrupt") {
		t.Error(safe)
	}
}
