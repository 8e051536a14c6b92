package design_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Without repair, n units in parallel are lost by time 1 with the chance (1 - 1/e)^n: 0.63, 0.40, 0.25, 0.16 and 0.10.
const parallel = `
study: lifetime
parameters: {n: 1}
redundancy: {units: n, needed: 1, failure: {rate: 1}}
choose: {n: [1, 2, 3, 4, 5]}
require: unreliability(1) <= 0.3
minimize: n
run: {replications: 500}
`

// Under blind, which is the quicker, a task ends corrupt with the chance 1 - exp(-1/2) = 0.39.
const silent = `
study: task
modules: [{kind: cpu, arrival: {mean: 200}, permanent: {share: 1}, coverage: 0, latency: {rate: 0}}]
workload: {work: 100}
costs: {checkpoint: 0.02, restore: 0.03, reconfigure: 0.1}
policies:
  - {name: blind, type: checkpoint, interval: 5}
  - {name: careful, type: checkpoint, interval: 4, verify: 0.05}
require: silent_corruption <= 5%
run: {replications: 1000}
`

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q lacks %q", got, part)
		}
	}
}

func TestTheBestIsTheCheapestThatMeetsTheRequirements(t *testing.T) {
	for _, c := range []struct{ setting, best, says string }{
		{"require=unreliability(1) <= 0.3", "n = 3", "unreliability(1) is 0.2526 (needs <= 0.3)"},
		{"require=0.2 > unreliability(1)", "n = 4", "(needs < 0.2)"},
		{"require=[unreliability(1) <= 0.3, mttf >= 2.2]", "n = 5", "the end of the range of n"},
		{"require=n >= 2", "n = 2", "Choose n = 2, the least that meets the requirements: n is 2"},
		{"minimize=2 * n", "n = 3", "Choose n = 3, which has the least 2 * n (6) of those that meet the requirements: "},
		{"choose={cases: {pair: {n: 2}, triple: {n: 3}}}", "cases = triple", "Choose triple, which"},
		{"minimize=1 / n", "n = 5", "so a better design may lie beyond"},
		{"minimize=1 + 1e-6 / n", "n = 5", "the end of the range of n, but is no better than its neighbour."},
		{"require=n > 2", "n = 3", "n is 3"},
		{"minimize=floor(n / 3)", "n = 3", "As good within 0.1%: n = 4; n = 5."},
		{"indifference=40%", "n = 3", "As good within 40%: n = 4."},
		{"require=unreliability(1) <= 1%", "", "No candidate meets the requirements. The nearest is n = 5"},
	} {
		r := try.Solve(t, try.Open(t, parallel, c.setting))
		var best string
		if found := r.Choices[0].Best; found != nil {
			best = found.Design.String()
		}
		if best != c.best {
			t.Errorf("%s: the best is %q, not %q", c.setting, best, c.best)
		}
		wantText(t, r.Conclusion, c.says)
	}
}

func TestEachPointOfTheSweepHasItsChoice(t *testing.T) {
	r := try.Solve(t, try.Open(t, parallel, "minimize=null", "maximize=-n", "sweep.redundancy.failure.rate=[0.1, 1, 10]"))
	wantText(t, r.Conclusion, "Choose n = 1 at redundancy.failure.rate = 0.1; n = 3 at redundancy.failure.rate = 1.")
	wantText(t, r.Conclusion, "At 1 of the 3 points, none")
	r = try.Solve(t, try.Open(t, parallel, "sweep.redundancy.failure.rate=[0.1, 0.2, 1]"))
	wantText(t, r.Conclusion, "Choose n = 1 from redundancy.failure.rate = 0.1 to 0.2; n = 3 at")
}

func TestOnlyADesignThatCannotExistIsPassedOver(t *testing.T) {
	r := try.Run(t, try.Open(t, parallel, "redundancy.needed=3", "require=mttf >= 0.5"))
	if c := r.Choices[0]; c.PassedOver != 2 || len(c.Candidates) != 3 || c.Best.Design.String() != "n = 4" {
		t.Errorf("got %s", try.JSON(t, c))
	}
	wantText(t, r.Notes[0], "passed over 2 of the 5", "is more than the 1 units")

	for setting, want := range map[string]string{
		"redundancy.needed=9":                            "is more than",
		"choose.n=[1, tow]":                              "tow",
		"choose.redundancy.needed=[1, 1.5]":              "whole number",
		"choose.cases={a: {}, b: {redundancy.neded: 2}}": `did you mean "redundancy.needed"`,
		"choose.cases={a: {}, b: {require: mtf > 1}}":    `did you mean "mttf"`,
		"minimize=null":                                  "add minimize or maximize",
		"maximize=mttf":                                  "keep one",
		"require=mttf = 3":                               "write a comparison",
	} {
		wantText(t, try.Refusal(t, parallel, setting), want)
	}
	wantText(t, try.Refusal(t, parallel+"sweep: {n: [1, 2]}"), "under sweep too")
	wantText(t, try.Refusal(t, silent, "require=deadline_miss < 1%"), "has no deadline")
	wantText(t, try.Refusal(t, silent, "require=goodput > 89"), "never above 1")
	wantText(t, try.Refusal(t, silent, "unit=h", "require=goodput > 3min"), "both sides alike")
	wantText(t, try.Refusal(t, silent, "require=null", "sweep.cases={a: {}, b: {require: goodput > 0.5}}"), "at every point")
}

func TestTheAdviceNamesAPolicyThatMeetsTheRequirements(t *testing.T) {
	r := try.Run(t, try.Open(t, silent))
	if a := r.Advice[0]; a.Policy != "careful" || a.Caveat != "" || r.Choices[0].Candidates[0].Standing != result.Fails {
		t.Errorf("got %s", try.JSON(t, a))
	}
	r = try.Run(t, try.Open(t, silent, "require=goodput > 1"))
	if a := r.Advice[0]; a.Policy != "blind" || a.Caveat == "" {
		t.Errorf("got %s", try.JSON(t, a))
	}
	r = try.Run(t, try.Open(t, silent, "require=goodput > 0.5"))
	wantText(t, r.Conclusion, "Undecided, and perhaps better: blind", "every replication gave the same goodput")
	r = try.Run(t, try.Open(t, silent, "require=interval > 1"))
	wantText(t, r.Conclusion, "Choose blind", "But blind may end a task silently corrupt")
}

func TestADesignWithoutLatentErrorsIsNeverCorrupt(t *testing.T) {
	r := try.Run(t, try.Open(t, silent, "choose.modules.0.coverage=[0, 1]", "policies=[{type: checkpoint, interval: 5}]"))
	wantText(t, r.Conclusion, "Choose modules.0.coverage = 1")
}

func TestACandidateThatCannotFinishFails(t *testing.T) {
	r := try.Run(t, try.Open(t, silent, "modules.0.coverage=1", "modules.0.arrival.mean=3", "require=null", "minimize=-interval",
		"policies.blind.interval=100", "run={replications: 20, max_events: 2000}"))
	if c := r.Choices[0]; !c.Candidates[0].Unfinished || c.Best.Policy != "careful" {
		t.Errorf("got %s", try.JSON(t, c))
	}
}

func TestJudgingResultsTogetherWidensTheirRequirements(t *testing.T) {
	first := try.Run(t, try.Open(t, silent))
	bound := func() result.Number { return *first.Choices[0].Best.Requirements[0].High }
	alone := bound()
	scenarios.JudgeFormulas(first, try.Run(t, try.Open(t, silent)))
	if bound() <= alone || strings.Count(first.Conclusion, "Choose") != 1 {
		t.Errorf("the bound went from %v to %v: %s", alone, bound(), first.Conclusion)
	}
}

// Under blind, no fault is ever detected, so a task takes 100 and 19 checkpoints, and is corrupt if any fault comes.
func TestACandidateThatIsSaidToMeetARequirementDoes(t *testing.T) {
	const (
		seeds = 100
		limit = 0.39 // just under the truth at a mean of 200
	)
	settings := []string{
		"policies=[{type: checkpoint, interval: 5}]", "choose.modules.0.arrival.mean=[180, 200, 230, 500]",
		fmt.Sprint("require=silent_corruption <= ", limit), "run.replications=300",
	}
	var meeting, settleable int
	for seed := range seeds {
		choice := try.Run(t, try.Open(t, silent, append(settings, fmt.Sprint("run.seed=", seed))...)).Choices[0]
		for _, c := range choice.Candidates {
			if c.Requirements[0].Low == nil {
				t.Fatal("this verdict rests on no estimate")
			}
			truth := -math.Expm1(-100.38 / *c.Design[0].Number)
			if c.Standing == result.Meets && truth > limit || c.Standing == result.Fails && truth <= limit {
				t.Errorf("seed %d: %s %s, but the truth is %g", seed, c.Design, c.Standing, truth)
			}
			if c.Standing == result.Meets {
				meeting++
			}
		}
		if choice.Replications != nil {
			settleable++
		}
	}
	if meeting < seeds*9/10 || settleable < seeds/2 {
		t.Errorf("in %d runs, %d candidates met it, and %d runs said what would settle the others", seeds, meeting, settleable)
	}
}
