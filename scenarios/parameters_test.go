package scenarios

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

func TestOnlyAParameterThatNothingUsesGetsANote(t *testing.T) {
	s, err := Open(Source{File: "s.yaml", Text: []byte(`
faultsim: 1
study: lifetime
unit: h
parameters: {life: 2 * half, half: 500h, later: 1e-3, idle: 3}
redundancy: {units: 1, needed: 1, failure: {rate: 1 / life}}
sweep: {redundancy.failure.rate: [1 / life, 2 * later]}
`)})
	if err != nil {
		t.Fatal(err)
	}
	if notes := s.first.notes; len(notes) != 1 || !strings.Contains(notes[0], "parameter idle,") {
		t.Errorf("got %q", notes)
	}
}

func TestALogsSizeGoesByTheFilesParameters(t *testing.T) {
	root, err := format.Parse("s.yaml", []byte("{parameters: {racks: 5}, modules: [{kind: cpu, count: 8 * racks, log: a.csv}]}"))
	if err != nil {
		t.Fatal(err)
	}
	if got := study.ReadRecordedSizes(root).Logged(); !slices.Equal(got, []int{40}) {
		t.Errorf("got %v, want 40", got)
	}
}
