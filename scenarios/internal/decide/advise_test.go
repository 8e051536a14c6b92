package decide_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

// unsolved makes twoIntervals a scenario that no solver covers.
const unsolved = "modules.node.arrival={dist: weibull, shape: 0.9, scale: 43}"

func standings(a result.Advice) (text string) {
	for _, option := range a.Options {
		text += fmt.Sprint(option.Policy, ":", option.Standing, " ")
	}
	return strings.TrimSpace(text)
}

func TestPoliciesWithinTheIndifferenceAreEquallyGood(t *testing.T) {
	for indifference, want := range map[string]string{
		"null": "every-4h:behind young:equally_good daly:equally_good optimal:advised",
		"1e-4": "every-4h:behind young:behind daly:equally_good optimal:advised",
		"15%":  "every-4h:equally_good young:equally_good daly:equally_good optimal:advised",
	} {
		s := try.Load(t, "rollback-cluster", "run.replications=200", "workload.deadline=null", "quantiles=[]", "indifference="+indifference)
		for _, r := range []*result.Result{try.Run(t, s), try.Solve(t, s)} {
			advice := r.Advice[0]
			if standings(advice) != want || advice.Replications != nil || !strings.Contains(r.Conclusion, "Use optimal with interval = 1.18 h") {
				t.Errorf("with %s: %s\n%s", indifference, standings(advice), r.Conclusion)
			}
		}
	}
}

func TestReplicationsAreAskedForOnlyWhereTheChoiceCouldMatter(t *testing.T) {
	run := func(settings ...string) *result.Result {
		return try.Run(t, try.Open(t, twoIntervals, append(settings, unsolved, "policies.a.interval=4.8", "policies.b.interval=5.2")...))
	}
	few := run("run.replications=40")
	needed := few.Advice[0].Replications
	if needed == nil || !strings.Contains(few.Conclusion, "replications would do it") || *needed > *few.Decisions[0].ReplicationsNeeded {
		t.Fatal(try.JSON(t, few.Advice), few.Conclusion)
	}
	for _, r := range []*result.Result{run(fmt.Sprint("run.replications=", 4**needed)), run("run.replications=40", "indifference=5%")} {
		if r.Advice[0].Replications != nil || strings.Contains(r.Conclusion, "replications") {
			t.Error(try.JSON(t, r.Advice), r.Conclusion)
		}
	}
}

// The gap is 0.2%, twice the indifference, so any claim that the two are equally good is false.
func TestAGapThatMattersIsSeldomCalledEquallyGood(t *testing.T) {
	const seeds, allowed = 200, 10
	nearlyExponential := "modules.node.arrival={dist: weibull, shape: 1.000001, scale: 45}"
	exact := try.Solve(t, try.Open(t, twoIntervals, "policies.a.interval=4", "quantiles=[]")).Advice[0].Options[0].Gap
	if *exact < 0.0015 || *exact > 0.004 {
		t.Fatalf("the true gap is %v", *exact)
	}
	var wrong, covered int
	for seed := range seeds {
		r := try.Run(t, try.Open(t, twoIntervals, nearlyExponential, "policies.a.interval=4", "run.replications=300", fmt.Sprint("run.seed=", seed)))
		a := r.Advice[0].Options[0]
		if a.Standing != result.Behind && a.Standing != result.NoBetter && a.Standing != result.Undecided {
			wrong++
		}
		if a.Low != nil && *a.Low <= *exact && *exact <= *a.High {
			covered++
		}
	}
	if wrong > allowed || covered < 180 {
		t.Errorf("of %d seeds, %d call it as good, and %d cover the gap", seeds, wrong, covered)
	}
}

func TestTheMeanTimeChoosesAmongPoliciesThatNeverMiss(t *testing.T) {
	r := try.Solve(t, try.Open(t, twoIntervals, "objective=deadline", "workload.deadline=7000"))
	if got := standings(r.Advice[0]); got != "a:undecided b:advised" {
		t.Error(got)
	}
}

// With equal pieces of length w, the job takes (720/w) exp(0.3/45) 45.8 (exp((w+0.3)/45) - 1), less one checkpoint.
func TestTheRangeOfAnOptimalKeyEndsAtOnePercent(t *testing.T) {
	meanTime := func(w float64) float64 { return 720 / w * math.Exp(0.3/45) * 45.8 * math.Expm1((w+0.3)/45) }
	for name, arrival := range map[string]string{"solved": "{mean: 45}", "simulated": "{dist: weibull, shape: 1.000001, scale: 45}"} {
		r := try.Run(t, try.Open(t, twoIntervals, "policies.b.interval=optimal", "modules.node.arrival="+arrival))
		setting := r.Advice[0].Options[1].Settings[0]
		p := setting.Profile
		if p == nil || p.Simulated != (name == "simulated") || len(p.Values) < 5 {
			t.Fatal(name, try.JSON(t, setting))
		}
		for _, end := range []result.Number{p.Low, p.High} {
			if excess := meanTime(float64(end))/meanTime(5) - 1; excess < 0.006 || excess > 0.012 {
				t.Errorf("%s: the interval %v costs %.4f more", name, end, excess)
			}
		}
	}
}

// Two pieces are best. An interval just short of half the work pays for a second checkpoint, which costs over 1%.
func TestARangeStopsAtTheSawtoothsEdge(t *testing.T) {
	r := try.Solve(t, try.Open(t, twoIntervals, "policies.b.interval=optimal", "workload={work: 10}"))
	setting := r.Advice[0].Options[1].Settings[0]
	if setting.Value != 5 || setting.Profile.Low != 5 || setting.Profile.High < 6 || setting.Profile.High > 10 {
		t.Error(try.JSON(t, setting))
	}
}

func TestAChanceNearZeroOrOneGetsNoRange(t *testing.T) {
	for deadline, want := range map[string]string{"700": "Every policy misses the deadline", "7000": "cannot be told apart"} {
		r := try.Solve(t, try.Open(t, twoIntervals, "policies.b.interval=optimal", "objective=deadline", "workload.deadline="+deadline))
		if !strings.Contains(r.Conclusion, want) || r.Advice[0].Options[1].Settings[0].Profile != nil {
			t.Error(r.Conclusion, try.JSON(t, r.Advice))
		}
	}
}

func TestAdviceWarnsOfCorruptResults(t *testing.T) {
	r := try.Run(t, try.Load(t, "job-verification", "run.replications=200"))
	if caveat := string(r.Advice[0].Caveat); !strings.Contains(caveat, "corrupt") || !strings.HasSuffix(r.Conclusion, caveat) {
		t.Error(caveat, r.Conclusion)
	}
}
