package decide_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

const twoIntervals = `study: task
modules: [{name: node, kind: cpu, arrival: {mean: 45}, permanent: {share: 1}}]
workload: {work: 720, deadline: 900}
costs: {checkpoint: 0.3, restore: 0.3, reconfigure: 0.8}
policies: [{name: a, type: checkpoint, interval: 4.5}, {name: b, type: checkpoint, interval: 5}]
run: {replications: 2000}
`

func TestAnUndecidedRunSaysWhy(t *testing.T) {
	for want, settings := range map[string][]string{
		"too few replications to compare the 0.99 quantile; run at least 10000": {"objective={quantile: 0.99}"},
		"too few replications to compare mean completion time":                  {"run.replications=1"},
		"No policy met the deadline":                                            {"objective=deadline", "workload.deadline=700"},
		"they met the deadline in every replication":                            {"objective=deadline", "workload.deadline=7000"},
		"a and b are equally good":                                              {"policies.b.interval=4.5"},
		"no fault in this run changed the gap":                                  {"modules.node.arrival={dist: constant, value: 1e40}"},
	} {
		if r := try.Run(t, try.Open(t, twoIntervals, append([]string{unsolved}, settings...)...)); !strings.Contains(r.Conclusion, want) || len(r.Decisions[0].Tied) != 1 {
			t.Errorf("with %q the conclusion is %q", settings, r.Conclusion)
		}
	}
}

func TestAGapThatNoFaultMovedGetsNoIntervalAtAnyReplications(t *testing.T) {
	for _, n := range []int{decide.Sections - 1, decide.Sections, decide.Sections + 1} {
		r := try.Run(t, try.Open(t, twoIntervals, "objective={quantile: 0.9}", "modules.node.arrival.mean=1e20", fmt.Sprint("run.replications=", n)))
		if c := r.Comparisons[1]; c.Measure != "completion_time" || c.Low != nil {
			t.Errorf("%d replications give %s", n, try.JSON(t, c))
		}
	}
}

func TestAdviceOnATieFollowsTheExactGap(t *testing.T) {
	var needed []result.Number
	for seed := range 10 {
		r := try.Run(t, try.Open(t, twoIntervals, "policies.b.interval=4.51", "run.replications=300", fmt.Sprint("run.seed=", seed)))
		if n := r.Decisions[0].ReplicationsNeeded; n != nil {
			needed = append(needed, *n)
		}
	}
	if len(needed) < 5 || slices.Max(needed) > 2*slices.Min(needed) {
		t.Errorf("the advice is %v", needed)
	}
}

func TestTheWinnersSettingsAreNamed(t *testing.T) {
	r := try.Run(t, try.Open(t, twoIntervals, "policies.a.interval=50", "policies.b.interval=young"))
	if want := fmt.Sprintf("Run it with interval = %.4g.", math.Sqrt(2*0.3*45)); !strings.HasSuffix(r.Conclusion, want) {
		t.Errorf("the conclusion is %q, without %q", r.Conclusion, want)
	}
}

var records = flag.Int("records", 60, "logs that the calibration of record intervals draws for each case")

// drawLog returns the faults of one module, in bursts of the given mean size, at a mean distance of 45.
func drawLog(random *rand.Rand, until, burst float64) []byte {
	log := []byte("module,start,end\n")
	gap := func() float64 {
		if random.Float64() < 1/burst {
			return (45*burst - 5*(burst-1)) * random.ExpFloat64()
		}
		return 5 * random.ExpFloat64()
	}
	for at := gap(); at < until; at += gap() {
		log = fmt.Appendf(log, "n,%.6f,%.6[1]f\n", at)
	}
	return log
}

func replay(t *testing.T, log []byte, until float64, settings ...string) *result.Result {
	t.Helper()
	settings = append(settings, fmt.Sprintf("modules.node.log={file: log.csv, modules: 1, until: %g}", until), "modules.node.count=1")
	s, err := scenarios.Open(scenarios.Source{File: "test.yaml", Text: []byte("faultsim: 1\n" + twoIntervals), Files: map[string][]byte{"log.csv": log}, Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	return try.Run(t, s)
}

func TestRecordIntervalsCoverTheHardwaresGap(t *testing.T) {
	const long = 1e6
	for _, c := range []struct{ until, burst float64 }{{1000, 1}, {8760, 1}, {8760, 3}} {
		random := rand.New(rand.NewPCG(1, uint64(c.until)))
		truth := *replay(t, drawLog(random, long, c.burst), long, "policies.b.interval=9", "run.replications=20000", "workload.deadline=null").Comparisons[0].Estimate
		var covered float64
		for i := range *records {
			got := replay(t, drawLog(random, c.until, c.burst), c.until, "policies.b.interval=9", "run.replications=1300", fmt.Sprint("run.seed=", i)).Comparisons[0]
			if *got.RecordLow <= truth && truth <= *got.RecordHigh {
				covered++
			}
		}
		t.Logf("%+v: %.1f%%", c, 100*covered/float64(*records))
		if (distuv.Binomial{N: float64(*records), P: 0.95}).CDF(covered) < 0.001/3 {
			t.Errorf("%+v: %g of %d records cover %g", c, covered, *records, truth)
		}
	}
}

// The two intervals are as good as equal, so whatever margin a record shows is its own luck.
func TestALuckyRecordNamesNoWinnerButAClearGapDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var lucky, named int
	for range 20 {
		d := replay(t, drawLog(random, 8760, 1), 8760).Decisions[0]
		if *d.Low > 0 && strings.Contains(d.Text, "longer log") {
			lucky++
		}
		if len(d.Tied) == 0 {
			named++
		}
	}
	if lucky < 8 || named > 4 {
		t.Errorf("%d records show a lead that is put down to luck, and %d name a winner", lucky, named)
	}
	if d := replay(t, drawLog(random, 8760, 1), 8760, "policies.b.interval=40").Decisions[0]; len(d.Tied) > 0 || *d.RecordLow <= 0 || *d.RecordLow >= *d.Low {
		t.Error(try.JSON(t, d))
	}
}

const heavyTail = `study: task
modules: [{kind: cpu, arrival: {mean: 10}, permanent: {share: 1}}]
workload: {work: {mean: 6}}
costs: {checkpoint: 0.01, restore: 0.01, reconfigure: 0.1}
policies: [{name: restart, type: reconfigure}, {name: saved, type: checkpoint, interval: 1}]
run: {replications: 5000}
`

// Restarting takes 10.1 x 1.5 on average, and checkpoints about 6.4.
func TestAHeavyTailedLoserLosesOnEverySeed(t *testing.T) {
	for seed := range 20 {
		d := try.Run(t, try.Open(t, heavyTail, fmt.Sprint("run.seed=", seed))).Decisions[0]
		if d.Best != "saved" || len(d.Tied) > 0 || *d.Low <= 0 || *d.Low > 9.5 {
			t.Error(try.JSON(t, d))
		}
	}
}

func TestAnInfiniteMeanUnderKorenIsFlagged(t *testing.T) {
	r := try.Run(t, try.Open(t, heavyTail, "policies.restart={name: restart, type: koren, retries: 0, interval: 1}", "workload.work.mean=10"))
	if row := r.Row("restart", "completion_time"); !math.IsInf(float64(*row.High), 1) {
		t.Error(try.JSON(t, row))
	}
}

// One fault costs b just 0.001 more than a, and the 0.95 quantile is that of a task with one fault.
func TestAGapOfQuantilesAllowsForTheirResolution(t *testing.T) {
	r := try.Run(t, try.Open(t, `study: task
modules: [{kind: cpu, arrival: {mean: 10}, permanent: {share: 1}}]
workload: {work: 1}
costs: {reconfigure: 50}
objective: {quantile: 0.95}
policies: [{name: a, type: reconfigure}, {name: b, type: fixed-retry, duration: 0.001}]
`))
	if c := r.Comparisons[0]; *c.Low > 0.001 || *c.High < 0.001 || r.Decisions[0].ReplicationsNeeded != nil {
		t.Error(try.JSON(t, c), r.Conclusion)
	}
}

func TestTheObjectiveDecides(t *testing.T) {
	for objective, want := range map[string]string{"mean": "replace", "{price: 100}": "twice", "{quantile: 0.9}": "replace", "deadline": "replace"} {
		r := try.Run(t, try.Load(t, "tmr-harsh", "objective="+objective, "workload.deadline=250", "policies.bayes=null", "policies.tuned=null", "run.replications=50000"))
		if d := r.Decisions[0]; d.Best != want || len(d.Tied) > 0 || *d.Low <= 0 || !strings.HasPrefix(r.Conclusion, want+" is best") {
			t.Errorf("%s: %s", objective, try.JSON(t, d))
		}
	}
}

func TestATieSaysHowManyReplicationsWouldBreakIt(t *testing.T) {
	d := try.Run(t, try.Load(t, "rollback-cluster", "run.replications=200")).Decisions[0]
	if len(d.Tied) == 0 || slices.Contains(d.Tied, "every-4h") || *d.ReplicationsNeeded <= 200 {
		t.Error(try.JSON(t, d))
	}
}
