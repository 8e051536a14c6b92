package report

import (
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func run(t *testing.T, name string, settings ...string) *result.Result {
	t.Helper()
	s, err := scenarios.Load(name, append(settings, "run.replications=200")...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestASummaryShowsADisagreementThatItWouldLeaveOut(t *testing.T) {
	r := run(t, "tmr-gain", "sweep.costs.vote={from: 0.01, to: 1, points: 8}")
	hidden := &r.Rows[len(r.Rows)/2]
	hidden.Measure = "a_minor_measure"
	if text := written(t, Summary, r); strings.Contains(text, hidden.Measure) || strings.Count(text, "\n") > screen {
		t.Fatal(text)
	}
	hidden.Verdict = stats.Disagrees
	wantWords(t, written(t, Summary, r), hidden.Measure, hidden.Point.String(), " of the 64 points", "1 disagree")
}

func TestANoteOnEveryRowIsSaidOnce(t *testing.T) {
	text := written(t, Summary, run(t, "realtime-controller"))
	if strings.Count(text, "importance sampling") != 1 || !strings.Contains(text, "Note: importance sampling") {
		t.Error(text)
	}
}

func TestASummaryWordsTimesAndSettings(t *testing.T) {
	text := written(t, Summary, run(t, "job-checkpoints", "policies.multi-level.interval=0.1"))
	wantWords(t, text, "interval = 6 min", "goodput", "lost work", "best")
}

func TestManyMissionTimesAreThinned(t *testing.T) {
	times := "1"
	for range 60 {
		times += ", " + Count(int64(len(times)))
	}
	text := written(t, Summary, run(t, "lifetime-duplex", "at=["+times+", 87600]"))
	wantWords(t, text, "unreliability at 1 h", "unreliability at 10 y", "mttf")
	if strings.Count(text, "\n") > screen {
		t.Error(text)
	}
}

func TestASummaryDropsOnlyLesserNotesAndFindings(t *testing.T) {
	lines := strings.Fields("w1 w2 w3 w4 w5 w6 w7 lesser1 lesser2")
	text := written(t, Summary, &result.Result{Notes: lines, LesserNotes: 2, Findings: lines, LesserFindings: 2})
	wantWords(t, text, "Note: w7", "- w7", "2 more such lines")
	if strings.Contains(text, "lesser") {
		t.Error(text)
	}
}
