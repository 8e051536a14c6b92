// Package manual_test is a program that uses every Go name which the manual shows. Those names are promised to
// users, so a change that breaks this file breaks their programs.
package manual_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// The task has 1 unit of work, meets permanent faults at the rate 1, and reconfigures in 1.
const (
	task = `
faultsim: 1
study: task
modules: [{kind: cpu, arrival: {rate: 1}, permanent: {share: 1}}]
workload: {work: 1, deadline: 1.5}
costs: {reconfigure: 1, checkpoint: 0.01, restore: 0}
policies: [{type: reconfigure}]
quantiles: [0.2]
run: {replications: 2000}
`
	meanRestarts = math.E - 1
	meanTime     = 2 * meanRestarts
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, settings ...string) *scenarios.Scenario {
	return must(scenarios.Load(write(t, "task.yaml", task), settings...))
}

func write(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// with returns the scenario with a policy that is called own.
func with(t *testing.T, policy modules.Policy, settings ...string) *scenarios.Scenario {
	s := load(t, settings...)
	if err := s.AddPolicy("own", func(modules.Machine) (modules.Policy, error) { return policy, nil }); err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t *testing.T, s *scenarios.Scenario) *result.Result {
	return must(s.Run(t.Context(), scenarios.Options{}))
}

func near(got *result.Number, want, tolerance float64) bool {
	return got != nil && math.Abs(float64(*got)-want) <= tolerance
}

// fits reports an estimate within four standard errors of the truth.
func fits(row *result.Row, want float64) bool {
	return row != nil && row.StdError != nil && near(row.Estimate, want, 4*float64(*row.StdError))
}

type restart struct{}

func (restart) Decide(*modules.Incident) modules.Action { return modules.Reconfigure() }

// stakes retries for a share of the work that a restart would lose.
type stakes struct{ share float64 }

func (p stakes) Decide(i *modules.Incident) modules.Action {
	if i.Last != 0 {
		return modules.Reconfigure()
	}
	return modules.RetryFor(p.share * (i.Work - i.WorkLeft))
}

func (stakes) Explain(*modules.Incident) string { return "much is at stake" }

func TestAPolicyIsSimulatedSolvedAndExplained(t *testing.T) {
	s := with(t, modules.Explainer(stakes{share: 0.5}))
	r := run(t, s)
	const meanLostWork = meanRestarts - 1
	row := r.Row("own", "completion_time")
	if !near(row.Exact, meanTime+0.5*meanLostWork, 1e-3) || row.Verdict != stats.Agrees {
		t.Errorf("%s %s with %s", row.Phrase(), row.Verdict, row.Exact.Rounded(0, 5))
	}
	if !strings.Contains(r.Conclusion, "reconfigure") {
		t.Errorf("the conclusion is %q", r.Conclusion)
	}
	traces := must(with(t, stakes{share: 0.5}, "workload.work=5").Trace(t.Context(), 0, 0, scenarios.Options{}))
	if !slices.ContainsFunc(traces[1].Events, func(e scenarios.Event) bool { return e.Reason == "much is at stake" }) {
		t.Error("the trace gives no reason")
	}
}

type planner struct{ plan modules.Plan }

func (p planner) Plan() modules.Plan { return p.plan }

func (planner) Decide(*modules.Incident) modules.Action {
	return modules.Action{Kind: modules.RollBack, Reconfigure: true}
}

func TestAPlannerKeepsCheckpointsOnLevelsAndVerifies(t *testing.T) {
	levels := modules.Levels{{Name: "memory", Checkpoint: 0.1, LostWith: []modules.Loss{{Module: 0}}}, {Name: "disk", Checkpoint: 1, Every: 2}}
	policy := modules.Planner(planner{modules.Plan{Interval: 0.25, Levels: &levels, Verifies: true, Verification: 0.01}})
	r := run(t, with(t, policy, "modules.cpu.arrival.rate=0"))
	checkpointing, verifying := r.Row("own", "checkpointing").Estimate, r.Row("own", "verifying").Estimate
	if !near(checkpointing, 3*0.1+1, 1e-9) || !near(verifying, 4*0.01, 1e-9) {
		t.Errorf("it spends %v on checkpoints and %v on verifying", checkpointing, verifying)
	}
}

// A learner retries until that has failed twice, and concludes that faults are permanent.
type learner struct{ failedRetries int }

func (l *learner) Clone() modules.Learner { return &learner{} }
func (l *learner) Forget()                { l.failedRetries = 0 }

func (l *learner) Observe(o modules.Outcome) {
	if o.Action.Kind == modules.Retry && !o.Succeeded {
		l.failedRetries++
	}
}

func (l *learner) Decide(*modules.Incident) modules.Action {
	if l.Conclusion().Reached {
		return modules.Reconfigure()
	}
	return modules.RetryFor(1)
}

func (*learner) Oracle(modules.Machine) (string, modules.Policy) { return "restart", restart{} }
func (*learner) Confidence() float64                             { return 0.9 }
func (*learner) Truth(modules.Machine) int                       { return 0 }

func (l *learner) Conclusion() policies.Conclusion {
	return policies.Conclusion{Reached: l.failedRetries == 2, Faults: 1}
}

var (
	_ policies.Apprentice = &learner{}
	_ policies.Concluder  = &learner{}
)

func TestALearnerHasARegretAndAVerdict(t *testing.T) {
	r := run(t, with(t, &learner{}))
	const chanceOfAFault = 1 - 1/math.E
	if regret := r.Row("own", "regret"); !fits(regret, 2*chanceOfAFault) {
		t.Errorf("the regret is %+v", regret)
	}
	if !near(r.Row("own", "faults_to_confidence", 0.9).Estimate, 1, 0) || !near(r.Row("own", "wrong_verdict", 0.9).Estimate, 0, 0) {
		t.Error("its conclusion is not reported")
	}
}

// A scholar restarts, and knows all about it. Its errors are its signature.
type scholar struct{ restart }

const signature = 1.25e-7

func (scholar) Means(modules.Machine) (analytic.Means, error) {
	return analytic.Means{
		CompletionTime:   analytic.Value{Value: meanTime, Error: signature},
		Reconfigurations: analytic.Value{Value: meanRestarts},
		LostWork:         analytic.Value{Value: meanRestarts - 1},
	}, nil
}

func (s scholar) Distribution(modules.Machine) (analytic.Distribution, error) { return s, nil }
func (scholar) Quantile(float64) (analytic.Value, error)                      { return analytic.Value{Value: 1}, nil }
func (scholar) Effort() float64                                               { return 1 }

// Survival holds until a first restart can end.
func (scholar) Survival(float64) (analytic.Value, error) {
	return analytic.Value{Value: 1 - 1/math.E, Error: signature}, nil
}

func (scholar) Figures(modules.Machine, []float64) []policies.Figure {
	return []policies.Figure{{Measure: "patience", Exact: new(7.0)}}
}

func (scholar) Measures(modules.Machine) []policies.Measure {
	return []policies.Measure{{Name: "executions", Of: func(t *modules.Task) float64 { return float64(t.Reconfigurations + 1) }}}
}

var (
	_ policies.Solver      = scholar{}
	_ policies.Distributor = scholar{}
	_ policies.Reporter    = scholar{}
	_ policies.Measurer    = scholar{}
)

func TestAPolicyBringsItsOwnSolversFiguresAndMeasures(t *testing.T) {
	r := run(t, with(t, scholar{}))
	for _, measure := range []string{"completion_time", "deadline_miss"} {
		if row := r.Row("own", measure); !near(row.ExactError, signature, 1e-9) || row.Verdict != stats.Agrees {
			t.Errorf("%s is %+v", measure, row)
		}
	}
	if !near(r.Row("own", "patience").Exact, 7, 0) || !fits(r.Row("own", "executions"), 1+meanRestarts) {
		t.Error("its figure or its measure is wrong")
	}
}

type describer struct {
	restart
	traits policies.Traits
}

func (d describer) Traits() policies.Traits { return d.traits }

var _ policies.Describer = describer{}

func TestADescriberTellsWhetherAMeanCanBeTrusted(t *testing.T) {
	for _, restarts := range []bool{false, true} {
		policy := describer{traits: policies.Traits{Restarts: restarts}}
		high := run(t, with(t, policy, "workload.work={mean: 0.8}")).Row("own", "completion_time").High
		if math.IsInf(float64(*high), 1) != restarts {
			t.Errorf("with Restarts %t, the mean is at most %v", restarts, high)
		}
	}
}

// tuned returns the share that is chosen for a policy. No retry can succeed, so the least is best.
func tuned(t *testing.T, build func(share float64) modules.Policy) *result.Number {
	s := load(t)
	settings := []scenarios.Setting{{Key: "share", Axis: search.Axis{Min: 0.1, Max: 10, Start: 1}}}
	err := s.AddTunedPolicy("own", settings, func(_ modules.Machine, values []float64) (modules.Policy, error) {
		return build(values[0]), nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return must(s.Solve(t.Context(), scenarios.Options{})).Row("own", "share").Exact
}

type optimizer struct{ stakes }

func (optimizer) Optimum(modules.Machine, []string) *policies.Optimum {
	return &policies.Optimum{Values: []float64{3}, How: "its author says so"}
}

// A sketcher claims that a share of 2 is best.
type sketcher struct {
	stakes
	sketched *atomic.Bool
}

func (s sketcher) Means(modules.Machine) (analytic.Means, error) {
	return analytic.Means{CompletionTime: analytic.Value{Value: 5 + math.Pow(math.Log(s.share/2), 2)}}, nil
}

func (s sketcher) Sketch(m modules.Machine) (analytic.Means, error) {
	s.sketched.Store(true)
	return s.Means(m)
}

func TestSettingsAreTuned(t *testing.T) {
	if got := tuned(t, func(share float64) modules.Policy { return stakes{share} }); !near(got, 0.1, 1e-3) {
		t.Errorf("the general solver chooses %v", got)
	}
	var _ policies.Optimizer = optimizer{}
	if got := tuned(t, func(share float64) modules.Policy { return optimizer{stakes{share}} }); !near(got, 3, 0) {
		t.Errorf("its own optimum gives %v", got)
	}
	var _ policies.Sketcher = sketcher{}
	var sketched atomic.Bool
	got := tuned(t, func(share float64) modules.Policy { return sketcher{stakes{share}, &sketched} })
	if !near(got, 2, 0.02) || !sketched.Load() {
		t.Errorf("its own solver chooses %v; sketched: %t", got, sketched.Load())
	}
}

func TestAMachineIsReplicatedWithoutAScenario(t *testing.T) {
	permanent := faults.Process{Arrival: dist.Exponential{Rate: 1}, PermanentShare: 1}
	machine := modules.Machine{
		Modules:  []modules.Module{{Name: "cpu", Kind: modules.CPU, Faults: permanent}},
		Workload: modules.Workload{Work: dist.Constant{Value: 1}},
		Costs:    modules.Costs{Reconfigure: 1},
	}
	model := batch.Model{Layout: stats.Layout{Columns: 1}, NewReplicator: func() batch.Replicator {
		simulator := must(modules.NewSimulator(machine, restart{}, sim.NewKey(1)))
		return func(index uint64, row []float64) error {
			simulator.Reset(index)
			row[0] = must(simulator.RunTask()).Time
			return nil
		}
	}}
	var state batch.State
	if err := batch.Run(t.Context(), model, batch.Span{To: 4000}, &state, batch.Options{Workers: 2}); err != nil {
		t.Fatal(err)
	}
	if mean := state.Tally.Mean(0); mean.N != 4000 || math.Abs(mean.Value-meanTime) > 4*mean.StdError {
		t.Errorf("the mean time is %+v", mean)
	}
}

func TestALogOfModulesInServiceIsFitted(t *testing.T) {
	// Each module fails about every 100 h, and is first met part of the way through such a life.
	log := "module,start,end\n"
	for module := range 20 {
		for time := 3 + 5*module; time < 400; time += 91 + (time*7+module)%21 {
			log += fmt.Sprintf("m%d,%d,%d\n", module, time, time+1)
		}
	}
	path := write(t, "log.csv", log)
	shortLife := func(inService bool) float64 {
		fitting := must(scenarios.Fit(path, scenarios.FitOptions{Log: true, From: "0", Until: "410", InService: inService}))
		return fitting.Arrival.Fits[0].Dist.Quantile(0.05)
	}
	if asNew, inService := shortLife(false), shortLife(true); asNew > 70 || inService < 80 {
		t.Errorf("one life in 20 is below %g if they are new, and %g if in service", asNew, inService)
	}
}
