package scenarios_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// oneMemory is replaced at its first error, which makes the task late.
const oneMemory = `faultsim: 1
study: task
modules:
  - {name: ram, kind: memory, permanent: {share: 1}}
  - {name: cpu, kind: cpu, arrival: {rate: 0}, permanent: {share: 1}}
workload: {work: 3, deadline: 3.5}
costs: {reconfigure: 1}
policies: [{name: replace, type: reconfigure}]
run: {replications: 20000}
`

// runOneMemory can replay hourly.csv, a log with a fault in the middle of each of 20 units of time.
func runOneMemory(t *testing.T, settings ...string) *result.Result {
	t.Helper()
	var log strings.Builder
	log.WriteString("module,start,end\n")
	for hour := range 20 {
		fmt.Fprintf(&log, "a,%d.5,%d.5001\n", hour, hour)
	}
	scenario, err := scenarios.Open(scenarios.Source{
		File:     "memory.yaml",
		Text:     []byte(oneMemory),
		Settings: settings,
		Files:    map[string][]byte{"hourly.csv": []byte(log.String())},
	})
	if err != nil {
		t.Fatal(err)
	}
	r, err := scenario.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func estimateOf(t *testing.T, r *result.Result, measure string, at ...float64) float64 {
	t.Helper()
	row := r.Row("replace", measure, at...)
	if row == nil || row.Estimate == nil {
		t.Fatalf("no estimate of %s. %s", measure, r.Unfinished())
	}
	return float64(*row.Estimate)
}

// A task is on time if all its N faults are dropped, which has the chance E[dropped^N].
func TestECCAndMixDropFaultsOfAnyArrival(t *testing.T) {
	threeFaults := func(dropped float64) float64 { return math.Pow(dropped, 3) }
	// Every second event of a Poisson process, of which a task expects 3, is a fault.
	erlangFaults := func(dropped float64) float64 {
		root := math.Sqrt(dropped)
		return math.Exp(-3) * (math.Cosh(3*root) + math.Sinh(3*root)/root)
	}
	arrivals := []struct {
		name, setting string
		onTime        func(dropped float64) float64
	}{
		{"constant", "modules.ram.arrival={dist: constant, value: 0.9}", threeFaults},
		{"gamma", "modules.ram.arrival={dist: gamma, shape: 2, scale: 1}", erlangFaults},
		{"logged", "modules.ram.log={file: hourly.csv, from: 0, until: 20}", threeFaults},
	}

	const ecc = "modules.ram.ecc=0.6"
	// The loads are half of the instructions, but a quarter of the time.
	const mix = `workload={instructions: 1500, deadline: 3.5, mix: [
		{name: load, share: 0.5, time: 0.001, uses: [ram]}, {name: add, share: 0.5, time: 0.003, uses: [cpu]}]}`
	filters := []struct {
		name     string
		settings []string
		dropped  float64
	}{
		{"ecc", []string{ecc}, 0.6},
		{"mix", []string{mix}, 0.75},
		{"both", []string{ecc, mix}, 1 - 0.4*0.25},
	}

	for _, arrival := range arrivals {
		for _, filter := range filters {
			t.Run(arrival.name+"/"+filter.name, func(t *testing.T) {
				r := runOneMemory(t, append([]string{arrival.setting}, filter.settings...)...)
				got := estimateOf(t, r, "deadline_miss")
				want := 1 - arrival.onTime(filter.dropped)
				stdError := math.Sqrt(want * (1 - want) / float64(r.Replications))
				if math.Abs(got-want) > 4*stdError {
					t.Errorf("deadline_miss is %.4f, want %.4f ± %.4f", got, want, 4*stdError)
				}
			})
		}
	}
}

// Of four tasks, only the third meets a fault: it loses 0.5, waits 1 for a new module, and starts again.
func TestQuantilesAreOfAllTasksAlike(t *testing.T) {
	r := runOneMemory(t,
		"modules.ram.arrival={dist: constant, value: 2.5}",
		"workload={work: 1, tasks: 4}",
		"quantiles=[0.7, 0.8]")
	const resolution = 0.004 // of the histogram, as docs/statistics.md gives it
	for level, want := range map[float64]float64{0.7: 1, 0.8: 2.5} {
		got := estimateOf(t, r, "completion_quantile", level)
		if math.Abs(got/want-1) > resolution {
			t.Errorf("the %g quantile is %g, want %g", level, got, want)
		}
	}
}
