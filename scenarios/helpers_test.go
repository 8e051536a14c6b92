package scenarios

import (
	"encoding/json"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

func mustLoad(t testing.TB, name string, settings ...string) *Scenario {
	t.Helper()
	s, err := Load(name, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustOpen(t testing.TB, text string, settings ...string) *Scenario {
	t.Helper()
	s, err := Open(Source{File: "test.yaml", Text: []byte("faultsim: 1\n" + text), Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustRun(t testing.TB, s *Scenario) *result.Result {
	t.Helper()
	r, err := s.Run(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func asJSON[T any](t testing.TB, value T) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
