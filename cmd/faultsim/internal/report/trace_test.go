package report

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
)

func sampleTraces() []*scenarios.Trace {
	return []*scenarios.Trace{
		{Policy: "retry", Events: []scenarios.Event{{Time: 1.5, Kind: "fault", Module: "cpu", Detail: "struck", Reason: "wear"}}, Cut: true},
		{Policy: "restart", Events: []scenarios.Event{{Time: 9.25, Kind: "done"}}},
	}
}

func TestATraceTellsEachEvent(t *testing.T) {
	wantWords(t, written(t, Trace, sampleTraces()), "retry", "1.5", "fault", "cpu", "struck", "wear", "stops", "restart", "9.25")
}

func TestAJSONTraceHasAnEventToALineAndMarksItsCut(t *testing.T) {
	type event struct {
		Faultsim int
		Policy   string
		Time     float64
		Event    string
	}
	var got []event
	for line := range strings.Lines(written(t, TraceJSON, sampleTraces())) {
		var e event
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatal(err)
		}
		got = append(got, e)
	}
	const version = scenarios.FormatVersion
	want := []event{{version, "retry", 1.5, "fault"}, {version, "retry", 1.5, "cut"}, {version, "restart", 9.25, "done"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
