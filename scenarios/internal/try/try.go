// Package try runs scenarios for the tests of the studies.
package try

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Load reads an embedded scenario.
func Load(t testing.TB, name string, settings ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(name, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func source(text string, settings []string) scenarios.Source {
	return scenarios.Source{File: "test.yaml", Text: []byte("faultsim: 1\n" + text), Settings: settings}
}

// Open reads a scenario that lacks its version.
func Open(t testing.TB, text string, settings ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Open(source(text, settings))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Refusal returns why such a scenario is refused.
func Refusal(t testing.TB, text string, settings ...string) string {
	t.Helper()
	_, err := scenarios.Open(source(text, settings))
	if err == nil {
		t.Fatalf("the scenario with %q is accepted", settings)
	}
	return err.Error()
}

// Run runs a scenario.
func Run(t testing.TB, s *scenarios.Scenario) *result.Result {
	t.Helper()
	r, err := s.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// Solve solves a scenario.
func Solve(t testing.TB, s *scenarios.Scenario) *result.Result {
	t.Helper()
	r, err := s.Solve(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// JSON writes a value for a test's message.
func JSON[T any](t testing.TB, value T) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Near reports whether a number is there, and within a relative tolerance.
func Near(got *result.Number, want, tolerance float64) bool {
	return got != nil && math.Abs(float64(*got)-want) <= tolerance*want
}

// Fits reports whether an estimate is within 4.5 standard errors of a closed form.
func Fits(row *result.Row, want float64) bool {
	return row.StdError != nil && *row.StdError > 0 && math.Abs(float64(*row.Estimate)-want) <= 4.5*float64(*row.StdError)
}
