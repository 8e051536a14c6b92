package scenarios

import (
	"math"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func near(got *result.Number, want, tolerance float64) bool {
	return got != nil && math.Abs(float64(*got)-want) <= tolerance*want
}

func TestWorkersAndShardsChangeNoByte(t *testing.T) {
	for name, settings := range map[string][]string{
		"task-weibull": {"objective={quantile: 0.9}", "policies.best-fixed=null"}, "task-server": nil, "tmr-harsh": {"modules.0.arrival.rate=1e-9", "policies.tuned=null"}, "learning-retry": nil, "tmr-gain": nil,
		"retry-hou-shin-4": {"run.precision=0.02"}, "lifetime-rare": nil, "lifetime-tmr": nil,
		"job-checkpoints": {"workload={work: 12, tasks: 2}", "modules.server.spares=16", "modules.server.repair={mean: 24}"},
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
		merged := map[int]*shard.Work{}
		for _, index := range []int{2, 0, 1} {
			if err := s.Sharded(Options{}).Run(t.Context(), shard.Shard{Index: index, Count: 3}, nil, func(w *shard.Work, last bool) error {
				mu.Lock()
				defer mu.Unlock()
				if last && merged[w.Point] != nil {
					return merged[w.Point].Add(w)
				} else if last {
					merged[w.Point] = w
				}
				return nil
			}); err != nil {
				t.Fatal(err)
			}
		}
		r, err := s.Sharded(Options{}).Report(t.Context(), func(point int) (*shard.Work, error) { return merged[point], nil })
		if err != nil || results[0] != results[1] || results[0] != asJSON(t, r) {
			t.Errorf("%s: the results differ; %v", name, err)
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

const twoIntervals = `study: task
modules: [{name: node, kind: cpu, arrival: {mean: 45}, permanent: {share: 1}}]
workload: {work: 720, deadline: 900}
costs: {checkpoint: 0.3, restore: 0.3, reconfigure: 0.8}
policies: [{name: a, type: checkpoint, interval: 4.5}, {name: b, type: checkpoint, interval: 5}]
run: {replications: 2000}
`

func TestAPrecisionRunsEnoughToCompareAQuantile(t *testing.T) {
	if r := mustRun(t, mustOpen(t, twoIntervals, "objective={quantile: 0.99}", "run.precision=0.2")); r.Comparisons[0].Low == nil {
		t.Errorf("%d replications give no interval: %s", r.Replications, r.Conclusion)
	}
}

func TestSavedWorkIsReadByItsOwnPlan(t *testing.T) {
	s := mustOpen(t, "study: lifetime\nredundancy: {units: 2, needed: 1, failure: {rate: 1}}\nrun: {replications: 64}")
	report := func(change func(*shard.Plan)) (*result.Result, error) {
		var work *shard.Work
		err := s.Sharded(Options{}).Run(t.Context(), shard.Shard{Count: 1}, nil, func(w *shard.Work, _ bool) error {
			work = w
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		change(&work.Plan)
		return s.Sharded(Options{}).Report(t.Context(), func(int) (*shard.Work, error) { return work, nil })
	}
	// A pilot that ran again would find the true scale.
	scale := regexp.MustCompile(`("scale":[\d.]+)`)
	r, err := report(func(p *shard.Plan) { p.Sampling = scale.ReplaceAll(p.Sampling, []byte("${1}e1")) })
	if err != nil || math.Abs(float64(*r.Row("", "mttf").Estimate / *mustRun(t, s).Row("", "mttf").Estimate)-10) > 1e-9 {
		t.Errorf("the saved scale is not used: %v", err)
	}
	for _, change := range []func(*shard.Plan){
		func(p *shard.Plan) { p.Columns[0] = "a later release's" },
		func(p *shard.Plan) { p.Sampling = []byte(`"a later release's"`) },
	} {
		if _, err := report(change); err == nil || !strings.Contains(err.Error(), "cannot follow the saved plan") {
			t.Errorf("the report gives %v", err)
		}
	}
}
