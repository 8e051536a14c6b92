package mission_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios"
)

// Any fault is fatal here, so the failure rate is that of the faults, but for the last idle time.
const fragile = `
faultsim: 1
study: mission
unit: ms
modules: [{kind: cpu, arrival: {rate: 0.001}, permanent: {share: 1}, spares: 0}]
workload: {work: 10, period: 25}
costs: {reconfigure: 8, checkpoint: 1, restore: 1}
policies: [{type: reconfigure}, {name: hopeless, type: checkpoint, interval: 0.1}]
at: [25, 500]
outputs: {hourly: failure_rate * 1h}
run: {replications: 4000}
`

func open(settings ...string) (*scenarios.Scenario, error) {
	return scenarios.Open(scenarios.Source{File: "fragile.yaml", Text: []byte(fragile), Settings: settings})
}

func TestBadInputIsExplained(t *testing.T) {
	for setting, want := range map[string]string{
		"workload.period=0":                  "workload.period",
		"workload.deadline=26":               "is past the period",
		"workload.tasks=2":                   "tasks",
		"at=[]":                              "give the lengths of the mission",
		"at=[0, 25]":                         "holds no task",
		"at=[1e20]":                          "a mission may hold",
		"outputs.hourly=unreliability(1000)": "add it to at",
	} {
		_, err := open(setting)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
}

func TestFailureRateOfAFragileMachine(t *testing.T) {
	s, err := open()
	if err != nil {
		t.Fatal(err)
	}
	err = s.AddPolicy("own", func(modules.Machine) (modules.Policy, error) { return policies.Reconfigure{}, nil })
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var checked int
	for _, row := range r.Rows {
		if row.Measure != "failure_rate" || *row.At != 500 {
			continue
		}
		checked++
		if row.Policy == "hopeless" {
			if !math.IsInf(float64(*row.Exact), 1) {
				t.Errorf("a hopeless policy has the rate %v", *row.Exact)
			}
			continue
		}
		const want = 0.001 * 485 / 500
		if math.Abs(float64(*row.Estimate)-want) > 4*float64(*row.StdError) {
			t.Errorf("%s: got %v, want %v", row.Policy, *row.Estimate, want)
		}
	}
	if checked != 3 {
		t.Errorf("%d policies have a failure rate, want 3", checked)
	}
}

func TestATraceOfRareFaultsShowsSome(t *testing.T) {
	s, err := open("modules.cpu.arrival.rate=1e-12")
	if err != nil {
		t.Fatal(err)
	}
	traces, err := s.Trace(t.Context(), 0, 0, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	isFault := func(e scenarios.Event) bool { return e.Kind == modules.EventFault }
	if !slices.ContainsFunc(traces[0].Events, isFault) {
		t.Errorf("no fault among %v", traces[0].Events)
	}
}

func TestTheConclusionGivesTheLengthAndAFactor(t *testing.T) {
	s, err := open("modules.cpu.arrival.rate=1e-5")
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Solve(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// The hopeless policy always fails, and the other with a chance of 1 - exp(-485e-5).
	const want = "at 500 ms, it fails 210 times less often than hopeless"
	if got := r.Conclusion; !strings.Contains(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAMissionNeedsItsLengths(t *testing.T) {
	text := strings.Replace(fragile, "at: [25, 500]\n", "", 1)
	_, err := scenarios.Open(scenarios.Source{File: "fragile.yaml", Text: []byte(text)})
	if err == nil || !strings.Contains(err.Error(), "a mission needs at") {
		t.Errorf("got %v", err)
	}
}
