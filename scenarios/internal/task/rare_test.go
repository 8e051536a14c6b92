package task_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/stat/distuv"
)

const seldom = `study: task
modules: [{name: m, kind: cpu, arrival: {rate: 1e-6}, permanent: {share: 1}}]
workload: {work: 1, deadline: 1.5}
costs: {reconfigure: 1}
policies: [{name: p, type: reconfigure}]
run: {replications: 50000}
`

func weighted(row *result.Row) bool { return strings.HasPrefix(row.Method, "importance sampling") }

func TestRareMissesFollowTheirClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		settings []string
		want     float64
	}{
		"one fault": {nil, 1e-6},
		// Each fault costs from 1 to 2, so that three always miss and two never do.
		"three faults":   {[]string{"costs.reconfigure=10", "workload.deadline=25"}, 1e-18},
		"Weibull":        {[]string{"modules.m.arrival={dist: weibull, shape: 0.5, scale: 1e14}", "modules.m.count=3"}, 3e-7},
		"lognormal":      {[]string{"modules.m.arrival={dist: lognormal, mu: 6, sigma: 1}"}, 9.8658764503770e-10},
		"in service":     {[]string{"modules.m.arrival={dist: weibull, shape: 2, scale: 1e8}", "modules.m.age=in-service"}, 1e-8 / math.Gamma(1.5)},
		"common faults":  {[]string{"modules.m.count=4", "modules.m.common={arrival: {rate: 1e-5}, size: 2}"}, 2.4e-5},
		"several tasks":  {[]string{"workload.tasks=5"}, 1e-6},
		"random work":    {[]string{"workload.work={dist: uniform, min: 0.6, max: 1}"}, 0.8e-6},
		"a rare kind":    {[]string{"modules.m={name: m, kind: cpu, arrival: {rate: 3}, transient: {share: 0.99999999, active: {mean: 1e-6}}, permanent: {share: 1e-8}}", "policies.p={name: p, type: fixed-retry, duration: 1e-3}"}, 3e-8},
		"among frequent": {[]string{"modules=[{kind: io, arrival: {rate: 1e-9}, permanent: {share: 1}}, {kind: cpu, arrival: {rate: 3}, transient: {share: 1, active: {mean: 1e-6}}}]", "policies.p={name: p, type: fixed-retry, duration: 1e-3}"}, 1e-9},
	} {
		r := try.Run(t, try.Open(t, seldom, c.settings...))
		row := r.Row("p", "deadline_miss")
		if !weighted(row) || !try.Fits(row, c.want) || float64(*row.StdError) > 0.05*c.want || r.Count(stats.Disagrees) > 0 {
			t.Errorf("%s: want %g, got %s", name, c.want, try.JSON(t, row))
		}
	}
}

func TestWeightsAgreeWithPlainSamplingWhereBothWork(t *testing.T) {
	const plainRuns = 2_000_000
	s := try.Open(t, seldom, "modules.m={name: m, kind: cpu, arrival: {dist: weibull, shape: 0.7, scale: 1000}, "+
		"intermittent: {share: 0.8, active: {mean: 0.1}, benign: {mean: 0.2}}, permanent: {share: 0.2}}")
	own := policies.FixedRetry{Duration: 0.15}
	var machine modules.Machine
	err := s.AddPolicy("own", func(m modules.Machine) (modules.Policy, error) {
		machine = m
		return own, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	row := try.Run(t, s).Row("own", "deadline_miss")
	simulator, _ := modules.NewSimulator(machine, own, sim.NewKey(2))
	plain := stats.Proportion{N: plainRuns}
	for i := range uint64(plainRuns) {
		simulator.Reset(i)
		if task, _ := simulator.RunTask(); task.Time > 1.5 {
			plain.Hits++
		}
	}
	if gap := math.Abs(float64(*row.Estimate) - plain.Value()); !weighted(row) || gap > 4.5*math.Hypot(plain.StdError(), float64(*row.StdError)) {
		t.Errorf("plain sampling gives %g, and weights %s", plain.Value(), try.JSON(t, row))
	}
}

// A retry longer than 0.5 misses the deadline by itself, and a shorter one gives up on more faults.
func TestRareFaultsStillChooseSettingsAndAWinner(t *testing.T) {
	for _, active := range []string{"{mean: 0.2}", "{dist: weibull, shape: 1.01, scale: 0.2}"} {
		r := try.Run(t, try.Open(t, seldom, "objective=deadline", "modules.m={name: m, kind: cpu, arrival: {rate: 1e-10}, transient: {share: 1, active: "+active+"}}",
			"policies=[{name: never, type: reconfigure}, {name: p, type: fixed-retry, duration: optimal}]"))
		least := 1e-10 * math.Exp(-2.5)
		if miss := r.Row("p", "deadline_miss"); float64(*miss.Estimate) > 1.1*least || r.Decisions[0].Best != "p" || len(r.Decisions[0].Tied) > 0 {
			t.Error(try.JSON(t, miss), r.Conclusion)
		}
	}
}

func TestAFewWeightsGiveAWideIntervalOrABound(t *testing.T) {
	row := try.Run(t, try.Open(t, seldom, "costs.reconfigure=10", "workload.deadline=25", "run.replications=100")).Row("p", "deadline_miss")
	if float64(*row.Low) > 1e-18 || float64(*row.High) < 2e-18 || !strings.Contains(row.Notes[0], "few") || row.Verdict == stats.Agrees {
		t.Error(try.JSON(t, row))
	}
}

func TestEveryWayToFailIsFound(t *testing.T) {
	const tmr = "modules=[{kind: tmr, arrival: {mean: 1000}, transient: {share: 1, active: {dist: constant, value: 1e-6}}, " +
		"common: {arrival: {rate: 1e-8}}}]"
	voting := func(votes string) []string {
		return []string{tmr, "workload={work: 6, deadline: 7}", "costs={vote: 0, reconfigure: 2}",
			"policies.p={name: p, type: tmr-reexecute, reexecutions: 0, votes: " + votes + "}"}
	}
	// The hazards of a worn unit and of a new one, over the work.
	worn, fresh := 1e-9/math.Gamma(3), math.Sqrt(1e-9)
	for name, c := range map[string]struct {
		settings []string
		want     float64
	}{
		// Two of three replicas fail between two votes, or all at once.
		"a pair among common faults": {voting("30"), 3e-6*6*0.2 + 6e-8},
		"a pair in a short piece":    {voting("600"), 3e-6*6*0.01 + 6e-8},
		// It takes two faults to miss the deadline.
		"a worn unit and then a new one": {[]string{"modules.m.arrival={dist: weibull, shape: 0.5, scale: 1e9}", "modules.m.age=in-service",
			"costs.reconfigure=10", "workload.deadline=15"}, worn * fresh},
		// Each fault costs 1, and next to no work. So this is the chance of more than 50, where 20 are expected.
		"many usual faults": {[]string{"modules.m.arrival.rate=20", "workload.deadline=51.5", "costs={reconfigure: 1, checkpoint: 0, restore: 0}",
			"policies.p={name: p, type: checkpoint, interval: 1e-6}", "run.replications=40000"}, distuv.Poisson{Lambda: 20}.Survival(50)},
	} {
		row := try.Run(t, try.Open(t, seldom, c.settings...)).Row("p", "deadline_miss")
		if !weighted(row) || !try.Fits(row, c.want) || float64(*row.StdError) > 0.08*c.want {
			t.Errorf("%s: want %g, got %s", name, c.want, try.JSON(t, row))
		}
	}
}

func TestARareMissLeavesTheMeansPlain(t *testing.T) {
	often := []string{"modules.m.arrival.rate=0.1", "run.replications=5000"}
	rare := try.Run(t, try.Open(t, seldom, append(often, "workload.deadline=7")...))
	common := try.Run(t, try.Open(t, seldom, often...))
	if !weighted(rare.Row("p", "deadline_miss")) || weighted(common.Row("p", "deadline_miss")) {
		t.Error("only the rare miss should be weighted")
	}
	got, want := rare.Row("p", "completion_time"), common.Row("p", "completion_time")
	if weighted(got) || !try.Near(got.Estimate, float64(*want.Estimate), 1e-12) || !try.Near(got.StdError, float64(*want.StdError), 1e-9) {
		t.Errorf("got %s, want %s", try.JSON(t, got), try.JSON(t, want))
	}
}

func TestAMissThatIsNeverSeenIsBounded(t *testing.T) {
	row := try.Run(t, try.Open(t, seldom, "workload.deadline=1000", "run.replications=1000")).Row("p", "deadline_miss")
	if row.High == nil || *row.Low != 0 || *row.High <= 0 || *row.High > 1e-6 {
		t.Error(try.JSON(t, row))
	}
}

func BenchmarkRareTask(b *testing.B) {
	for b.Loop() {
		try.Run(b, try.Open(b, seldom, "run.replications=200000"))
	}
}

func TestARunToAPrecisionFocusesItsBiasOnlyWhereOneFaultIsEnough(t *testing.T) {
	const kinds = "modules.m={name: m, kind: cpu, arrival: {rate: 1e-6}, " +
		"transient: {share: 0.9, active: {mean: 1e-6}}, permanent: {share: 0.1}}"
	for name, c := range map[string]struct {
		settings []string
		want     float64
		// The variance of one replication, over the square of its mean, is at most this.
		variance float64
	}{
		"one fault":    {[]string{kinds, "policies.p={name: p, type: fixed-retry, duration: 1e-3}"}, 1e-7, 9},
		"three faults": {[]string{"costs.reconfigure=10", "workload.deadline=25"}, 1e-18, 25},
	} {
		r := try.Run(t, try.Open(t, seldom, append(c.settings, "run={precision: 0.05}")...))
		row := r.Row("p", "deadline_miss")
		variance := float64(r.Replications) * math.Pow(float64(*row.StdError)/c.want, 2)
		t.Log(name, variance)
		if !try.Fits(row, c.want) || variance > c.variance || r.Count(stats.Disagrees) > 0 {
			t.Errorf("%s: want %g, got a variance of %g in %s", name, c.want, variance, try.JSON(t, row))
		}
	}
}

// idleLearner learns nothing. Being a learner, it has each of its plain replications run in full.
type idleLearner struct{ policies.FixedRetry }

func (l idleLearner) Clone() modules.Learner { return l }
func (idleLearner) Forget()                  {}
func (idleLearner) Observe(modules.Outcome)  {}

func TestCopyingQuietReplicationsChangesNoBit(t *testing.T) {
	for _, arrival := range []string{"{rate: 1e-9}", "{rate: 5e-4}", "{dist: weibull, shape: 0.7, scale: 1e5}"} {
		s := try.Open(t, seldom, "run.replications=20000",
			"modules.m={name: m, kind: cpu, arrival: "+arrival+", transient: {share: 0.8, active: {mean: 0.1}}, permanent: {share: 0.2}}")
		retry := policies.FixedRetry{Duration: 0.15}
		for name, policy := range map[string]modules.Policy{"copied": retry, "full": idleLearner{retry}} {
			if err := s.AddPolicy(name, func(modules.Machine) (modules.Policy, error) { return policy, nil }); err != nil {
				t.Fatal(err)
			}
		}
		r := try.Run(t, s)
		for _, measure := range []string{"deadline_miss", "completion_time", "reconfigurations"} {
			copied, full := r.Row("copied", measure), r.Row("full", measure)
			if !weighted(copied) || *copied.Estimate != *full.Estimate || *copied.StdError != *full.StdError {
				t.Errorf("%s: %s against %s", arrival, try.JSON(t, copied), try.JSON(t, full))
			}
		}
	}
}
