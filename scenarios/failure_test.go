package scenarios_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios"
)

func TestAPolicyThatFailsIsNamedAndTraced(t *testing.T) {
	for want, policy := range map[string]modules.PolicyFunc{
		"failure_test.go:": func(*modules.Incident) modules.Action { panic("oops") },
		"cannot do":        func(*modules.Incident) modules.Action { return modules.RetryFor(-1) },
	} {
		s, err := scenarios.Load("task-exponential", "run.replications=2000")
		if err != nil {
			t.Fatal(err)
		}
		build := func(modules.Machine) (modules.Policy, error) { return policy, nil }
		if err := s.AddPolicy("mine", build); err != nil {
			t.Fatal(err)
		}
		_, err = s.Run(t.Context(), scenarios.Options{Workers: 2})
		failure, failed := errors.AsType[*scenarios.PolicyFailure](err)
		if !failed || failure.Policy != "mine" || failure.Incident == nil || failure.Trace == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want a failure with %q", err, want)
		}
		t.Log(err, failure.Trace)
		traces, repeated := s.Trace(t.Context(), 0, failure.Replication, scenarios.Options{})
		if repeated == nil || repeated.Error() != err.Error() {
			t.Fatalf("the trace ends with %v, not %v", repeated, err)
		}
		events := traces[len(traces)-1].Events
		if last := events[len(events)-1]; last.Kind != modules.EventError {
			t.Errorf("the trace ends with %+v", last)
		}
	}
}
