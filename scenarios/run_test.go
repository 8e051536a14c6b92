package scenarios

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/faultsim/faultsim/sim/stats"
)

func near(got *Number, want, tolerance float64) bool {
	return got != nil && math.Abs(float64(*got)-want) <= tolerance*want
}

// fits reports whether an estimate is within 4.5 standard errors of a closed form.
func fits(row *Row, want float64) bool {
	return row.StdError != nil && *row.StdError > 0 && math.Abs(float64(*row.Estimate)-want) <= 4.5*float64(*row.StdError)
}

func TestWorkersAndShardsChangeNoByte(t *testing.T) {
	for name, settings := range map[string][]string{
		"task-weibull": {"objective={quantile: 0.9}", "policies.best-fixed=null"}, "task-server": nil, "learning-retry": nil, "tmr-gain": nil,
		"retry-hou-shin-4": {"run.precision=0.02"}, "lifetime-rare": nil, "lifetime-tmr": nil,
	} {
		s := mustLoad(t, name, append(settings, "run.replications=1003")...)
		var results []string
		for _, workers := range []int{1, 5} {
			r, err := s.Run(t.Context(), Options{Workers: workers})
			if err != nil {
				t.Fatal(err)
			}
			results = append(results, asJSON(t, r))
		}
		var mu sync.Mutex
		merged := map[int]*Work{}
		for _, index := range []int{2, 0, 1} {
			if err := s.RunShard(t.Context(), Shard{index, 3}, nil, func(w *Work, last bool) error {
				mu.Lock()
				defer mu.Unlock()
				if last && merged[w.Point] != nil {
					return merged[w.Point].Add(w)
				} else if last {
					merged[w.Point] = w
				}
				return nil
			}, Options{}); err != nil {
				t.Fatal(err)
			}
		}
		r, err := s.Report(t.Context(), slices.Collect(maps.Values(merged)), Options{})
		if err != nil || results[0] != results[1] || results[0] != asJSON(t, r) {
			t.Errorf("%s: the results differ; %v", name, err)
		}
	}
}

func TestShardsSplitEvenly(t *testing.T) {
	for _, c := range [][2]int{{1, 7}, {10, 3}, {3, 10}, {1000, 64}} {
		points, count := c[0], c[1]
		for index := range count {
			var size int64
			first, end := Shard{index, count}.points(points)
			for point := first; point < end; point++ {
				span := Shard{index, count}.span(point, points, 10000)
				size += span.To - span.From
			}
			if math.Abs(float64(size)-10000*float64(points)/float64(count)) > stats.BlockSize {
				t.Errorf("of %d points, shard %d/%d has %d replications", points, index, count, size)
			}
		}
	}
}

func TestRateZeroIsCertainAndValidJSON(t *testing.T) {
	time := mustRun(t, mustOpen(t, small[12:], "modules.cpu.arrival.rate=0")).Row("fixed", "completion_time")
	if *time.Estimate != 1 || *time.Low != 1 || *time.High != 1 || time.Verdict != stats.Agrees {
		t.Error(asJSON(t, time))
	}
	mttf := asJSON(t, mustRun(t, mustLoad(t, "lifetime-duplex", "redundancy.failure.rate=0")).Row("", "mttf"))
	if !strings.Contains(mttf, `"exact":"inf"`) || !strings.Contains(mttf, "never fails") {
		t.Error(mttf)
	}
}

func TestFaultsTooRareToSeeGiveNoInterval(t *testing.T) {
	r := mustRun(t, mustOpen(t, small[12:], "modules.cpu.arrival.rate=1e-9", "workload.deadline=2"))
	if time := r.Row("fixed", "completion_time"); time.Low != nil || time.Verdict != stats.Inconclusive || !near(r.Row("fixed", "deadline_miss").High, 0.003682084, 1e-6) {
		t.Error(asJSON(t, r.Rows))
	}
}

func TestAHopelessPolicyGetsNoMeanAndTheOthersDo(t *testing.T) {
	r := mustRun(t, mustLoad(t, "rollback-cluster", "policies.every-4h={name: restart, type: reconfigure}", "run={replications: 100, max_events: 1e5}"))
	if r.Row("restart", "completion_time").Estimate != nil || !strings.HasPrefix(r.Unfinished(), "restart: no estimate") || r.Row("daly", "completion_time").Estimate == nil {
		t.Error(asJSON(t, r.Rows[0]))
	}
}

func TestSilentCorruptionFollowsItsClosedForm(t *testing.T) {
	r := mustRun(t, mustOpen(t, small[12:], "run.replications=1e5", "modules.cpu={kind: memory, arrival: {rate: 2}, ecc: 0.75, coverage: 0, latency: {rate: 0}, permanent: {share: 1}}"))
	if row := r.Row("fixed", "silent_corruption"); !fits(row, 1-math.Exp(-0.5)) {
		t.Error(asJSON(t, row))
	}
}

func TestAScrubAtTheEndOfATaskTiesInAnyUnit(t *testing.T) {
	var first Number
	for _, unit := range []float64{1, 0.1, 0.3, 0.7} {
		r := mustRun(t, mustOpen(t, small[12:], "policies=[{name: p, type: reconfigure}]", "costs.reconfigure=0", fmt.Sprintf("workload.work=%.3g", 3*unit), fmt.Sprintf(
			"modules.cpu={kind: memory, arrival: {mean: %.3g}, coverage: 0, scrub: %g, transient: {share: 1, active: {dist: constant, value: 0}}}", 3*unit, unit)))
		if got := *r.Row("p", "silent_corruption").Estimate; unit == 1 {
			first = got
		} else if got != first {
			t.Errorf("in units of %g: %s, not %s", unit, got, first)
		}
	}
}

func TestAnInfiniteMeanGetsNoUpperBound(t *testing.T) {
	r := mustRun(t, mustOpen(t, small[12:], "workload.work={mean: 1}", "modules.cpu.arrival.rate=1"))
	if row := r.Row("fixed", "completion_time"); !math.IsInf(float64(*row.High), 1) || !strings.Contains(r.Conclusion, "at least") {
		t.Error(asJSON(t, row))
	}
}

func TestABayesPolicyEndsUpAsGoodAsKnowing(t *testing.T) {
	regret := func(tasks, replications int) *Row {
		return mustRun(t, mustLoad(t, "learning-retry", "policies.mle=null", "modules.cpu.arrival.rate=0.8", "policies.bayes.hypotheses.1.rate=1",
			fmt.Sprint("workload.tasks=", tasks), fmt.Sprint("run.replications=", replications))).Row("bayes", "regret")
	}
	if early, late := regret(2, 50000), regret(1000, 200); *early.Low <= 0 || *late.High > 0.002 {
		t.Error(asJSON(t, early), asJSON(t, late))
	}
}

func TestKorensEquationsAreCloseToTheSimulation(t *testing.T) {
	r := mustRun(t, mustLoad(t, "rollback-koren-b", "policies.*.interval=6e7", "run.replications=30000"))
	for _, policy := range []string{"k10", "k20", "k11"} {
		for measure, tolerance := range map[string]float64{"time_per_instruction": 0.015, "event_latent_rollback": 0.03} {
			if row := r.Row(policy, measure); row.Exact != nil || !near(row.Approximate, float64(*row.Estimate), tolerance) {
				t.Error(asJSON(t, row))
			}
		}
	}
}

func TestOptimalKeysMatchIndependentValues(t *testing.T) {
	r, err := mustLoad(t, "tmr-harsh").Solve(t.Context(), Options{})
	if err != nil || *r.Row("tuned", "votes").Exact != 24 || !near(r.Row("tuned", "completion_time").Exact, 96.2837386925, 1e-9) {
		t.Error(asJSON(t, r), err)
	}
}

// A timeout too short to matter keeps the solver from being used, though it still knows the answer.
func TestASearchBySimulationComesCloseToTheTrueOptimum(t *testing.T) {
	base := []string{"policies=[{type: checkpoint, interval: optimal}]", "run.replications=1000"}
	found := mustRun(t, mustLoad(t, "rollback-cluster", append(base, "modules.node.kind=io", "modules.node.timeout=1e-9")...)).Row("checkpoint", "interval")
	at, _ := mustLoad(t, "rollback-cluster", append(base, fmt.Sprint("policies.0.interval=", *found.Estimate))...).Solve(t.Context(), Options{})
	if found.Exact != nil || !near(at.Row("checkpoint", "completion_time").Exact, 892.6502, 2e-4) {
		t.Error(asJSON(t, found), at.Conclusion)
	}
}

func TestTheObjectiveDecides(t *testing.T) {
	for objective, want := range map[string]string{"mean": "replace", "{price: 100}": "twice", "{quantile: 0.9}": "replace", "deadline": "replace"} {
		r := mustRun(t, mustLoad(t, "tmr-harsh", "objective="+objective, "workload.deadline=250", "policies.bayes=null", "policies.tuned=null", "run.replications=50000"))
		if d := r.Decisions[0]; d.Best != want || len(d.Tied) > 0 || *d.Low <= 0 || !strings.HasPrefix(r.Conclusion, want+" is best") {
			t.Errorf("%s: %s", objective, asJSON(t, d))
		}
	}
}

func TestATieSaysHowManyReplicationsWouldBreakIt(t *testing.T) {
	d := mustRun(t, mustLoad(t, "rollback-cluster", "run.replications=200")).Decisions[0]
	if len(d.Tied) == 0 || slices.Contains(d.Tied, "every-4h") || *d.ReplicationsNeeded <= 200 || !strings.Contains(d.Text, "cannot be told apart") {
		t.Error(asJSON(t, d))
	}
}

func TestPrecisionIsReached(t *testing.T) {
	r := mustRun(t, mustOpen(t, smallChance, "run.precision=0.02"))
	if row := r.Row("", "retry_success"); row.HalfWidth() > 0.02*float64(*row.Estimate) || row.HalfWidth() < 0.012*float64(*row.Estimate) {
		t.Error(asJSON(t, row))
	}
}

func TestARareSideMeasureDoesNotSetTheReplications(t *testing.T) {
	r := mustRun(t, mustOpen(t, twoIntervals, "run.precision=0.01", "run.max_replications=1e5"))
	if r.Replications > 2000 || *r.Row("a", "deadline_miss").Estimate > 0.001 || !strings.HasPrefix(r.Notes[0], "completion_time needed") {
		t.Errorf("%d replications, with the notes %q", r.Replications, r.Notes)
	}
}

func TestASweepFindsTheCrossoverAndKeepsEachPointsEstimates(t *testing.T) {
	run := func(values string) *Result {
		return mustRun(t, mustLoad(t, "task-exponential", "policies.optimal=null", "run.replications=20000", "sweep.policies.fixed.duration="+values))
	}
	one, many := run("[1]"), run("{from: 0.01, to: 100, points: 5, scale: log}")
	i := slices.IndexFunc(many.Rows, func(row Row) bool { return *row.Point[0].Number == 1 })
	if *many.Rows[i].Estimate != *one.Rows[0].Estimate || *many.Rows[i].StdError != *one.Rows[0].StdError {
		t.Error("a point's estimate depends on the other points")
	}
	if want := "the best policy changes from fixed to never between policies.fixed.duration = 1 and 10"; many.Findings[0] != want || !strings.Contains(many.Findings[1], "off by over 5%") {
		t.Error(many.Findings)
	}
}

func TestATraceIsTheReplicationThatWasRun(t *testing.T) {
	s := mustLoad(t, "task-exponential", "run.replications=16")
	var total float64
	for replication := range uint64(16) {
		traces, err := s.Trace(t.Context(), 0, replication, Options{})
		if err != nil {
			t.Fatal(err)
		}
		total += traces[1].Events[len(traces[1].Events)-1].Time / 16
	}
	if row := mustRun(t, s).Row("fixed", "completion_time"); !near(row.Estimate, total, 1e-12) || total == 1 {
		t.Errorf("the traces take %g, the run %s", total, row.Estimate)
	}
}

func TestPastTheSolversLimitARetryIsStillSimulated(t *testing.T) {
	row := mustRun(t, mustLoad(t, "retry-hou-shin-1", "modules.*.count=100", "modules.cpu.arrival.rate=2e-4", "run.replications=1000")).Row("", "retry_success", 4)
	if row.Estimate == nil || row.Verdict != stats.Unchecked || !strings.Contains(row.Notes[0], "beyond the solver's limits") {
		t.Error(asJSON(t, row))
	}
}

func TestASystemThatMayNeverFailEnds(t *testing.T) {
	r := mustRun(t, mustOpen(t, "study: lifetime\nat: [1e9]\nchain: {start: a, failed: b, transitions: [{from: a, to: b, rate: 1}, {from: a, to: c, rate: 1}]}"))
	if !math.IsInf(float64(*r.Row("", "mttf").Exact), 1) || !fits(r.Row("", "unreliability"), 0.5) || r.Count(stats.Agrees) != 3 {
		t.Error(asJSON(t, r))
	}
}

func TestAMisspeltStateIsPointedOut(t *testing.T) {
	r := mustRun(t, mustOpen(t, `study: lifetime
chain: {start: ok, failed: down, transitions: [{from: ok, to: worn, rate: 1}, {from: wron, to: ok, rate: 9}, {from: worn, to: down, rate: 1}]}`))
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], `"wron"`) {
		t.Errorf("the notes are %q", r.Notes)
	}
}

func TestRareFailuresReachFivePercent(t *testing.T) {
	r := mustRun(t, mustLoad(t, "lifetime-rare", "run.replications=2000"))
	for row, want := range map[*Row]float64{r.Row("", "mttf"): 1.66667333335e17, r.Row("", "unreliability", 10): 4.80030888397e-17, r.Row("", "unreliability", 87600): 5.25585897662e-13} {
		if !fits(row, want) || float64(*row.StdError) > 0.05*want || !near(row.Exact, want, 1e-9) || !strings.HasPrefix(row.Method, "importance sampling") {
			t.Error(asJSON(t, row))
		}
	}
}

func TestAFixedRepairTimeFollowsItsClosedForm(t *testing.T) {
	r := mustRun(t, mustLoad(t, "lifetime-duplex", "redundancy={units: 2, needed: 1, failure: {rate: 1}, repair: {dist: constant, value: 0.5}}", "at=[]"))
	if row := r.Row("", "mttf"); !fits(row, 1+1/(2*(1-math.Exp(-0.5)))) || row.Verdict != stats.Unchecked {
		t.Error(asJSON(t, row))
	}
}

func TestALifeTooLongToSimulateGivesABound(t *testing.T) {
	r := mustRun(t, mustLoad(t, "lifetime-rare", "redundancy.repair={dist: constant, value: 1}", "run.replications=4"))
	if row := r.Row("", "mttf"); row.Estimate != nil || !(*row.Low > 0 && *row.Low < 1e17) || !strings.Contains(row.Notes[0], "lower bound") || *r.Row("", "unreliability").High == 0 {
		t.Error(asJSON(t, r))
	}
}

func TestDigitsFollowTheUncertainty(t *testing.T) {
	for want, row := range map[string]Row{
		"1.3231 ± 0.0026":    {Estimate: known(1.323149), Low: known(1.3205), High: known(1.3257)},
		"(1.664 ± 0.076)e17": {Estimate: known(1.66391e17), Low: known(1.588e17), High: known(1.74e17)},
		"25800 ± 110":        {Estimate: known(25803), Low: known(25690), High: known(25910)},
		"at most 0.0037":     {Estimate: known(0), Low: known(0), High: known(0.00368)},
	} {
		if got := row.Phrase(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
