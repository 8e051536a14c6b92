package sweep_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

func TestASweepFindsTheCrossoverAndKeepsEachPointsEstimates(t *testing.T) {
	run := func(values string) *result.Result {
		return try.Run(t, try.Load(t, "task-exponential", "policies.optimal=null", "run.replications=20000", "sweep.policies.fixed.duration="+values))
	}
	one, many := run("[1]"), run("{from: 0.01, to: 100, points: 5, scale: log}")
	i := slices.IndexFunc(many.Rows, func(row result.Row) bool { return *row.Point[0].Number == 1 })
	if *many.Rows[i].Estimate != *one.Rows[0].Estimate || *many.Rows[i].StdError != *one.Rows[0].StdError {
		t.Error("a point's estimate depends on the other points")
	}
	if want := "the best policy changes from fixed to never between policies.fixed.duration = 1 and 10"; many.Findings[0] != want || !strings.Contains(many.Findings[2], "off by over 5%") {
		t.Error(many.Findings)
	}
}

func TestARangeOverAnyWholeKeyIsRounded(t *testing.T) {
	for _, path := range []string{"run.max_events", "run.max_replications", "modules.cpu.count", "workload.tasks"} {
		s := try.Load(t, "task-exponential", "sweep."+path+"={from: 100, to: 1000, points: 3, scale: log}")
		if middle := s.Point(1)[0].Text; middle != "316" {
			t.Errorf("%s passes through %s", path, middle)
		}
	}
}

// At 172 servers the fixed interval is as good as the best, and on either side it is behind: the lead never changes.
func TestASweepOverlooksGapsWithinTheIndifference(t *testing.T) {
	settings := []string{"sweep.modules.*.count=[64, 172, 464]", "workload.deadline=null", "quantiles=[]"}
	r := try.Solve(t, try.Load(t, "rollback-cluster", settings...))
	if len(r.Findings) > 0 || !strings.Contains(r.Conclusion, "optimal is best, or within 0.1% of it, at all 3 points") {
		t.Error(r.Findings, r.Conclusion)
	}
}

func TestASweepsConclusionClaimsOnlyWhatItKnows(t *testing.T) {
	onePolicy := []string{"workload.deadline=100", "policies.restart=null", "policies.retry=null", "sweep.policies.rollback.interval=[0.1, 1, 10]"}
	for want, s := range map[string]*scenarios.Scenario{
		"Of the 2 points, 1 gave a value":       try.Load(t, "memory-server"),
		"(2.8 nines) at array.scrub = 1 min":    try.Load(t, "memory-orbit"),
		"none of the settings tried is clearly": try.Load(t, "realtime-controller", onePolicy...),
		"under one at policies.one.votes = 5":   try.Load(t, "tmr-votes", "sweep.policies.one.votes=[1, 5, 80]"),
	} {
		r := try.Solve(t, s)
		if said := strings.Join(r.Findings, "\n") + r.Conclusion; !strings.Contains(said, want) {
			t.Errorf("%q lacks %q", said, want)
		}
	}
}
