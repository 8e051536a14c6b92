package command

import (
	"os"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios"
)

// brittle panics at an error that leaves less than some work.
var brittle = scenarios.PolicyType{
	Name: "brittle",
	Help: "Restarts.",
	Keys: []scenarios.PolicyKey{{Name: "below", Kind: scenarios.Time, Required: true, Help: "The work left at which it breaks."}},
	New: func(_ modules.Machine, s scenarios.Settings) (modules.Policy, error) {
		below := s.Time("below")
		return modules.PolicyFunc(func(i *modules.Incident) modules.Action {
			if i.Clock() > 0 && i.WorkLeft < below {
				panic("broken")
			}
			return modules.Reconfigure()
		}), nil
	},
}

const brittleScenario = `faultsim: 1
study: task
modules: [{kind: cpu, arrival: {rate: 1}, permanent: {share: 1}}]
workload: {work: 1}
costs: {reconfigure: 1}
policies: [{name: mine, type: brittle, below: 0}]
sweep: {policies.mine.below: [0, 0.01]}
run: {replications: 2000}
`

func TestAPanicEndsTheRunWithItsTraceAndKeepsTheWork(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("job.yaml", []byte(brittleScenario), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := rundir.NewProgram("own", brittle)
	if err != nil {
		t.Fatal(err)
	}
	expect := func(line string, wantCode int, parts ...string) string {
		t.Helper()
		var output strings.Builder
		code := execute(program, strings.Fields(line), &output, &output)
		for _, part := range parts {
			if code != wantCode || !strings.Contains(output.String(), part) {
				t.Fatalf("%s: want exit code %d and %q, got %d and\n%s", line, wantCode, part, code, &output)
			}
		}
		return output.String()
	}
	offer := "To see it again: " + os.Args[0]
	failure := expect("run job.yaml --workers 1 --out saved", exitFailed, "mine", "broken", "policy_test.go", "seed", offer)
	_, trace, _ := strings.Cut(failure, offer)
	trace, _, _ = strings.Cut(trace, "\n")
	expect(trace, exitFailed, "permanent fault arrives", "broken")
	expect("merge saved --partial --csv", 0, ",0,mine,completion_time,")
}
