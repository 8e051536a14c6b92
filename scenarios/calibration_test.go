package scenarios

import (
	"context"
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/stat/distuv"
)

var seeds = flag.Int("seeds", 200, "seeds for each case of TestCalibration; from 10000 on, coverage must be from 94% to 96%")

// A target is an interval whose coverage is measured.
type target struct {
	policy, measure string
	at              float64 // -1 for none
	truth           float64 // 0 to take the solver's
	conservative    bool    // by design
	difference      bool
}

// unlike is a 1-of-3 system whose units' rates differ by orders of magnitude. A state lists those that are down.
func unlike() string {
	text := "study: lifetime\nat: [0.5, 2000]\nchain:\n  start: s0\n  failed: [s7]\n  transitions:\n"
	for state := range 8 {
		for unit, rates := range [][2]float64{{1e-2, 10}, {1e-5, 0.1}, {1e-9, 1}} {
			text += fmt.Sprintf("  - {from: s%d, to: s%d, rate: %g}\n", state, state^1<<unit, rates[state>>unit&1])
		}
	}
	return text
}

// Half of the down time lies in outages that turn into a long one, in three rare steps.
const longOutage = `study: lifetime
chain:
  start: up
  failed: [down, worse, worst, lost]
  transitions: [{from: up, to: degraded, rate: 2e-4}, {from: degraded, to: up, rate: 0.5}, {from: degraded, to: down, rate: 1e-9},
    {from: down, to: up, rate: 60}, {from: down, to: worse, rate: 0.06}, {from: worse, to: up, rate: 60}, {from: worse, to: worst, rate: 0.06},
    {from: worst, to: up, rate: 60}, {from: worst, to: lost, rate: 0.06}, {from: lost, to: up, rate: 6e-8}]
`

// Half of the time lies in a working state that five rare steps lead to.
const longDetour = `study: lifetime
chain:
  start: up
  failed: [down]
  transitions: [{from: up, to: a, rate: 1}, {from: a, to: down, rate: 1e-16}, {from: down, to: up, rate: 1},
    {from: a, to: up, rate: 100}, {from: b, to: up, rate: 100}, {from: c, to: up, rate: 100}, {from: d, to: up, rate: 100}, {from: e, to: up, rate: 100},
    {from: a, to: b, rate: 1}, {from: b, to: c, rate: 1}, {from: c, to: d, rate: 1}, {from: d, to: e, rate: 1},
    {from: e, to: shelved, rate: 1}, {from: shelved, to: up, rate: 1e-10}]
`

// Under "short" a task has no checkpoint; under "long" it takes one if its work is above 1.
const randomWork = `study: task
modules: [{kind: cpu, arrival: {rate: 0}, permanent: {share: 1}}]
workload: {work: {mean: 1}, deadline: 3}
costs: {reconfigure: 0, restore: 0, checkpoint: 0.5}
policies: [{name: short, type: reconfigure}, {name: long, type: checkpoint, interval: 1}]
`

// No fault strikes 37% of the tasks, so the 0.3 quantile lies on an atom.
const checkpointedJob = `study: task
modules: [{kind: cpu, arrival: {rate: 0.1}, permanent: {share: 1}}]
workload: {work: 10, deadline: 14}
costs: {reconfigure: 0.5, restore: 0.1, checkpoint: 0.1}
policies: [{type: checkpoint, interval: 2}, {type: reconfigure}]
quantiles: [0.3, 0.9]
`

const jobWithSpares = `study: task
modules: [{kind: cpu, count: 8, arrival: {mean: 20}, permanent: {share: 1}, spares: 1, repair: {mean: 2}}]
workload: {work: 6, tasks: 2}
costs: {reconfigure: 0.2, restore: 0.1, checkpoint: 0.1}
policies: [{type: checkpoint, interval: 1}]
`

const jobWithLemons = `study: task
modules: [{kind: cpu, count: 3, arrival: {mean: 50}, permanent: {share: 1}, spares: 2, repair: {mean: 3},
  lemons: {share: 0.5, factor: 15, cure: 0.3}}]
workload: {work: 12, tasks: 2}
costs: {checkpoint: 0.15, restore: 0.2, reconfigure: 0.5}
policies: [{type: checkpoint, interval: 1, retire_after: 1}]
`

const smallChance = `study: retry
modules: [{kind: cpu, arrival: {rate: 0}, transient: {share: 0.02, active: {rate: 1e6}}, permanent: {share: 0.98}}]
at: [1]
run: {precision: 0.2}
`

const erasureCode = `study: lifetime
redundancy: {units: 20, needed: 17, crews: all, failure: {rate: 0.00405}, repair: {dist: constant, value: 0.01780821917808219}}
at: [1]
measures: [unreliability]
`

const longRepairs = `study: lifetime
redundancy: {units: 8, needed: 5, failure: {rate: 2e-6}, repair: {dist: weibull, shape: 0.5, scale: 10}}
`

const overlappingRepairs = `study: lifetime
redundancy: {units: 20, needed: 15, crews: all, failure: {rate: 1e-7}, repair: {dist: weibull, shape: 0.5, scale: 5}}
at: [1e6]
measures: [unreliability]
`

const wearingOut = `study: lifetime
redundancy: {units: 7, needed: 4, failure: {dist: weibull, shape: 1.6, scale: 2e5}}
at: [1000]
measures: [unreliability]
`

// The shape is not taken for an exponential, but differs from one by far less than the test can see.
const provenChannel = `study: lifetime
redundancy: {units: 6, needed: 4, failure: {dist: weibull, shape: 1.000001, scale: 1e6}, repair: {mean: 100}, inspection: 5000, hidden: 0.05}
at: [20000]
measures: [unreliability]
`

func provenChannelRisk(t *testing.T) float64 {
	t.Helper()
	solved, err := mustOpen(t, provenChannel, "redundancy.failure={mean: 1e6}").Solve(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return float64(*solved.Rows[0].Exact)
}

// Each scrub renews this array: 36 bits of one word, each upset at a rate of 1e-4.
const scrubbedWord = `study: lifetime
array: {chips: 9, banks: 1, rows: 1, columns: 1, width: 4, code: secded, scrub: 10, faults: {bit: {transient: 4e-4}}}
at: [4, 1004]
`

// wordSurvives is the chance that at most one of those bits is upset in a time.
func wordSurvives(time float64) float64 { return 36*math.Exp(-35e-4*time) - 35*math.Exp(-36e-4*time) }

func scrubbedWordMTTF() float64 {
	lived := -36*math.Expm1(-35e-3)/35e-4 + 35*math.Expm1(-36e-3)/36e-4
	return lived / (1 - wordSurvives(10))
}

const sparedMission = `study: mission
modules: [{kind: cpu, arrival: {rate: 0.002}, transient: {share: 0.8, active: {mean: 2}}, permanent: {share: 0.2}, spares: 1}]
workload: {work: 10, period: 22}
costs: {reconfigure: 8, checkpoint: 0.2, restore: 0.2}
policies: [{type: checkpoint, interval: 5}]
at: [220, 1100]
`

// It fails by a second fault beside one that has long been masked.
const rareVotingMission = `study: mission
modules: [{kind: tmr, arrival: {rate: 3e-11}, transient: {share: 0.9, active: {mean: 1}}, permanent: {share: 0.1}}]
workload: {work: 10, period: 25}
costs: {vote: 0.1, reconfigure: 8}
policies: [{type: tmr-reexecute, votes: 1, reexecutions: 1}]
at: [3.6e7]
`

func TestCalibration(t *testing.T) {
	cases := []struct {
		name     string
		scenario *Scenario
		targets  []target
	}{
		{"task", mustLoad(t, "task-exponential", "run.replications=1000", "policies.never=null"), []target{
			{policy: "optimal", measure: "completion_time", at: -1}, {policy: "optimal", measure: "reconfigurations", at: -1},
			{policy: "fixed", measure: "lost_work", at: -1}, {policy: "fixed", truth: 1.32239587492 - 1.17345646302, difference: true}}},
		{"few faults", mustLoad(t, "task-exponential", "run.replications=4000", "policies=[{type: reconfigure}]", "modules.cpu.arrival.rate=0.02"), []target{
			{policy: "reconfigure", measure: "completion_time", at: -1}}},
		// This shape is not taken for an exponential, but differs from one by far less than the test can see.
		{"many that age", mustLoad(t, "rollback-cluster", "run.replications=200", "policies=[{type: checkpoint, interval: 4}]",
			"modules.node.arrival={dist: weibull, shape: 1.000001, scale: 16000}", "modules.node.age=in-service"), []target{
			{policy: "checkpoint", measure: "completion_time", at: -1, truth: 1020.776}}},
		{"rare task", mustLoad(t, "task-exponential", "run.replications=3000", "policies.optimal=null", "modules.cpu.arrival.rate=1e-9", "workload.deadline=1.8"), []target{
			{policy: "fixed", measure: "overhead", at: -1}, {policy: "fixed", measure: "reconfigurations", at: -1}, {policy: "never", measure: "deadline_miss", at: -1}}},
		{"rare TMR", mustLoad(t, "tmr-harsh", "run.replications=3000", "policies=[{type: tmr-reexecute, votes: 3, reexecutions: 1}]", "modules.0.arrival.rate=1e-9"), []target{
			{policy: "tmr-reexecute", measure: "reconfigurations", at: -1}, {policy: "tmr-reexecute", measure: "tmr_failure", at: -1},
			{policy: "tmr-reexecute", measure: "tmr_failure_time", at: -1}}},
		{"quantile", mustOpen(t, randomWork, "run.replications=1000", "policies.long=null"), []target{
			{policy: "short", measure: "completion_quantile", at: 0.9, truth: math.Log(10), conservative: true},
			{policy: "short", measure: "deadline_miss", at: -1, truth: math.Exp(-3), conservative: true}}},
		{"several tasks", mustOpen(t, randomWork, "run.replications=500", "policies.long=null", "workload.tasks=5"), []target{
			{policy: "short", measure: "completion_quantile", at: 0.5, truth: math.Ln2, conservative: true},
			{policy: "short", measure: "deadline_miss", at: -1, truth: math.Exp(-3)}}},
		{"exact tail", mustOpen(t, checkpointedJob, "run.replications=1000"), []target{
			{policy: "checkpoint", measure: "completion_quantile", at: 0.9, conservative: true},
			{policy: "checkpoint", measure: "deadline_miss", at: -1, conservative: true},
			{policy: "reconfigure", measure: "completion_quantile", at: 0.3, conservative: true},
			{policy: "reconfigure", measure: "completion_quantile", at: 0.9, conservative: true},
			{policy: "reconfigure", measure: "deadline_miss", at: -1, conservative: true}}},
		{"spares", mustOpen(t, jobWithSpares, "run.replications=500"), []target{
			{policy: "checkpoint", measure: "goodput", at: -1}, {policy: "checkpoint", measure: "waiting", at: -1}}},
		// The next two have their truths from exact solutions that were worked out apart from this code.
		{"shrinking", mustOpen(t, fleet, "policies.job.min_copies=3", "policies.job.rejoin=2"), []target{
			{policy: "job", measure: "completion_time", at: -1, truth: 32.2530650754},
			{policy: "job", measure: "slowdown", at: -1, truth: 2.69413591045}}},
		{"lemons", mustOpen(t, jobWithLemons, "run.replications=500"), []target{
			{policy: "checkpoint", measure: "completion_time", at: -1, truth: 17.4074827193},
			{policy: "checkpoint", measure: "retirements", at: -1, truth: 2.93718320759}}},
		// A task takes 1/(e - 1) checkpoints on average.
		{"goodput of random work", mustOpen(t, randomWork, "run.replications=1000", "policies.short=null"), []target{
			{policy: "long", measure: "goodput", at: -1, truth: 1 / (1 + 0.5/(math.E-1))}}},
		{"tmr", mustLoad(t, "tmr-harsh", "run.replications=1000", "policies=[{type: tmr-bayes, votes: 3}]"), []target{
			{policy: "tmr-bayes", measure: "completion_time", at: -1}, {policy: "tmr-bayes", measure: "tmr_failure_time", at: -1}}},
		{"mission", mustOpen(t, sparedMission, "run.replications=500"), []target{
			{policy: "checkpoint", measure: "unreliability", at: 220, conservative: true},
			{policy: "checkpoint", measure: "failure_by_spares", at: 1100, conservative: true},
			{policy: "checkpoint", measure: "failure_rate", at: 1100, conservative: true}}},
		{"rare mission", mustOpen(t, rareVotingMission, "run.replications=2000"), []target{
			{policy: "tmr-reexecute", measure: "unreliability", at: 3.6e7, conservative: true}}},
		{"lockstep", mustLoad(t, "tmr-harsh", "run.replications=1000", "modules.0.kind=lockstep", "costs.checkpoint=1", "costs.restore=2",
			"policies=[{type: tmr-reexecute, votes: 5, reexecutions: 1, rollback: true}]"), []target{
			{policy: "tmr-reexecute", measure: "completion_time", at: -1}, {policy: "tmr-reexecute", measure: "restoring", at: -1}}},
		{"five replicas", mustLoad(t, "tmr-harsh", "run.replications=1000", "modules.0.replicas=5",
			"policies=[{type: tmr-reexecute, votes: 3, reexecutions: 1}]"), []target{
			{policy: "tmr-reexecute", measure: "completion_time", at: -1}, {policy: "tmr-reexecute", measure: "tmr_failure_time", at: -1}}},
		{"retry", mustLoad(t, "retry-hou-shin-2", "run.replications=1000"), []target{
			{measure: "retry_success", at: 16, conservative: true}, {measure: "retry_time", at: 16}, {measure: "clear_time", at: -1}}},
		{"precision", mustOpen(t, smallChance), []target{{measure: "retry_success", at: 1, conservative: true}}},
		{"lifetime", mustLoad(t, "lifetime-duplex", "run.replications=20000", "redundancy.repair=null", "at=[]"), []target{
			{measure: "mttf", at: -1}, {measure: "moment", at: 2}, {measure: "moment", at: 3}, {measure: "mrl", at: -1},
			{measure: "variation", at: -1}, {measure: "residual_variation", at: -1, conservative: true}, {measure: "time_in_state", at: 1}}},
		{"long run", mustLoad(t, "lifetime-duplex", "run.replications=600", "measures=[unavailability, mtbf]",
			"redundancy={units: 3, needed: 2, crews: all, failure: {dist: weibull, shape: 2, scale: 10}, repair: {dist: lognormal, mu: 0, sigma: 0.5}}"), []target{
			{measure: "unavailability", at: -1}, {measure: "mtbf", at: -1}}},
		{"proof tests", mustLoad(t, "lifetime-duplex", "run.replications=600", "measures=[mttf, unavailability]",
			"redundancy={units: 2, needed: 1, failure: {mean: 30}, repair: {mean: 0.5}, common: {arrival: {mean: 200}}, inspection: 5}"), []target{
			{measure: "mttf", at: -1}, {measure: "unavailability", at: -1}}},
		{"memoryless life", mustLoad(t, "lifetime-duplex", "run.replications=20000", "redundancy.units=1", "at=[1000]"), []target{
			{measure: "unreliability", at: 1000, conservative: true}, {measure: "mrl", at: -1}, {measure: "residual_variation", at: -1, conservative: true}}},
		{"rare", mustLoad(t, "lifetime-rare", "run.replications=1000"), []target{
			{measure: "mttf", at: -1}, {measure: "unreliability", at: 10}, {measure: "unreliability", at: 87600}}},
		{"rare and unlike", mustOpen(t, unlike(), "run.replications=1000"), []target{
			{measure: "mttf", at: -1}, {measure: "unreliability", at: 0.5}, {measure: "unreliability", at: 2000},
			{measure: "unavailability", at: -1}, {measure: "mtbf", at: -1}}},
		{"rare with fixed repairs", mustOpen(t, erasureCode, "run.replications=2000"), []target{
			{measure: "unreliability", at: 1, truth: 2.90025208733e-11}}},
		{"rare with long repairs", mustOpen(t, longRepairs, "run.replications=1000"), []target{
			{measure: "mttf", at: -1, truth: 3.11551133071e14}}},
		// The rate of losses is n λ C(n-1, k) (λ r)^k, less the start, where the longest of five elapsed repairs (mean 84) must fit.
		{"rare with overlapping repairs", mustOpen(t, overlappingRepairs, "run.replications=1000"), []target{
			{measure: "unreliability", at: 1e6, truth: 20e-7 * 11628 * 1e-30 * (1e6 - 84)}}},
		{"rare with hidden failures", mustOpen(t, provenChannel, "run.replications=2000"), []target{
			{measure: "unreliability", at: 20000, truth: provenChannelRisk(t)}}},
		{"rare without repair", mustOpen(t, wearingOut, "run.replications=1000"), []target{
			{measure: "unreliability", at: 1000, truth: 6.56263651544e-14}}},
		{"scrubbed array", mustOpen(t, scrubbedWord, "run.replications=1000"), []target{
			{measure: "mttf", at: -1, truth: scrubbedWordMTTF()}, {measure: "unreliability", at: 4, truth: 1 - wordSurvives(4)},
			{measure: "unreliability", at: 1004, truth: 1 - math.Pow(wordSurvives(10), 100)*wordSurvives(4)}}},
		{"unscrubbed array", mustOpen(t, scrubbedWord, "run.replications=1000", "array.scrub=null", "at=[100, 1004]"), []target{
			{measure: "mttf", at: -1, truth: 1/36e-4 + 1/35e-4}, {measure: "unreliability", at: 100, truth: 1 - wordSurvives(100)},
			{measure: "unreliability", at: 1004, truth: 1 - wordSurvives(1004), conservative: true}}},
		{"long outage", mustOpen(t, longOutage, "run.replications=1000"), []target{
			{measure: "unavailability", at: -1}, {measure: "mtbf", at: -1}}},
		{"long detour", mustOpen(t, longDetour, "run.replications=1000"), []target{
			{measure: "mttf", at: -1}, {measure: "unavailability", at: -1}, {measure: "mtbf", at: -1}}},
	}
	checks := len(cases)
	for _, c := range cases {
		checks += len(c.targets)
	}
	// The test as a whole raises a false alarm with probability 0.1%.
	tail, n := 0.001/float64(checks)/2, float64(*seeds)
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			covered, alarms := calibrate(t, c.scenario, c.targets)
			for i, want := range c.targets {
				hits := distuv.Binomial{N: n, P: 0.95}
				low, high := hits.CDF(covered[i]) < tail, hits.Survival(covered[i]-1) < tail
				if n >= 10000 {
					low, high = covered[i] < 0.94*n, covered[i] > 0.96*n
				}
				t.Logf("%s %s %g: %.2f%%", want.policy, want.measure, want.at, 100*covered[i]/n)
				if low || high && !want.conservative {
					t.Errorf("%+v is covered %g times in %g", want, covered[i], n)
				}
			}
			if t.Logf("runs with a false disagrees: %g", alarms); alarms > 0 && (distuv.Binomial{N: n, P: 0.001}).Survival(alarms-1) < 2*tail {
				t.Errorf("%g of %g runs disagree", alarms, n)
			}
		})
	}
}

// calibrate runs a scenario under each seed, but prepares and solves it only once.
func calibrate(t *testing.T, s *Scenario, targets []target) (covered []float64, alarms float64) {
	p := *s.first
	e, err := p.study.Prepare(nil)
	if err != nil {
		t.Fatal(err)
	}
	sampling, err := e.Plan()
	if err != nil {
		t.Fatal(err)
	}
	p.study = prepared{planned{e, sampling}}
	var solved sheet.Sheet
	e.Solve(&solved)
	covered = make([]float64, len(targets))
	for p.run.Seed = range uint64(*seeds) {
		work, estimated := &shard.Work{}, &sheet.Sheet{}
		if _, err := p.simulate(t.Context(), work, allOf, 1, func(float64) error { return nil }); err != nil {
			t.Fatal(err)
		}
		e.Estimate(estimated, work.Tally)
		if judged(estimated, &solved).Count(stats.Disagrees) > 0 {
			alarms++
		}
		for i, want := range targets {
			found, _ := estimated.Find(want.policy, measures.Named(want.measure), want.at)
			row := found.Row
			if want.difference {
				row = &result.Row{Low: estimated.Comparisons[0].Low, High: estimated.Comparisons[0].High}
			}
			truth := result.Number(want.truth)
			if truth == 0 {
				truth = *row.Exact
			}
			covered[i] += study.Indicator(row.Low != nil && *row.Low <= truth && truth <= *row.High)
		}
	}
	return covered, alarms
}

// judged holds one sheet's estimates to another's exact values.
func judged(estimated, solved *sheet.Sheet) *result.Result {
	r := &result.Result{}
	for _, row := range estimated.Rows {
		var at []float64
		if row.At != nil {
			at = append(at, float64(*row.At))
		}
		if exact, found := solved.Find(string(row.Policy), measures.Named(row.Measure), at...); found {
			row.Exact, row.ExactError, row.Jump = exact.Exact, exact.ExactError, exact.Jump
			r.Rows = append(r.Rows, *row.Row)
		}
	}
	result.Judge(r)
	return r
}

func TestAPlantedErrorDisagrees(t *testing.T) {
	for _, c := range []struct{ scenario, plant string }{
		{"task-exponential", "modules.cpu.arrival.rate=0.816"},
		{"task-exponential", "costs.reconfigure=0"},
		{"task-exponential", "modules.cpu.intermittent.benign.rate=0"},
		{"retry-hou-shin-1", "modules.*.transient.active.rate=0.204"},
		{"retry-hou-shin-2", "modules.*.intermittent.benign.rate=0"},
		{"rollback-cluster", "modules.node.arrival.mean=16320"},
		{"rollback-cluster", "costs.restore=0"},
		{"tmr-shin-kim", "costs.vote=0"},
		{"lifetime-duplex", "redundancy.failure.rate=0.00102"},
		{"lifetime-rare", "redundancy.repair.rate=1.02"},
	} {
		var estimated, solved sheet.Sheet
		work, sound := &shard.Work{}, mustLoad(t, c.scenario).first.study
		planted, err := mustLoad(t, c.scenario, c.plant).first.simulate(t.Context(), work, allOf, 2, func(float64) error { return nil })
		if err != nil {
			t.Fatal(err)
		}
		planted.Estimate(&estimated, work.Tally)
		solver, _ := sound.Prepare(work.Plan.Choices)
		solver.Solve(&solved)
		if judged(&estimated, &solved).Count(stats.Disagrees) == 0 {
			t.Errorf("%s: simulating with %s went undetected", c.scenario, c.plant)
		}
	}
}

// planned is an experiment whose trial runs are done.
type planned struct {
	study.Experiment
	sampling study.Sampling
}

func (p planned) Plan() (study.Sampling, error) { return p.sampling, nil }

// prepared is a study that is ready.
type prepared struct{ experiment study.Experiment }

func (prepared) Choose(context.Context, int) ([]result.Choice, error) { return nil, nil }

func (p prepared) Prepare([]result.Choice) (study.Experiment, error) {
	return p.experiment, nil
}
