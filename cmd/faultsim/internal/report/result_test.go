package report

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func sampleResult() *result.Result {
	return &result.Result{
		Version: 1, Scenario: "pumps", Unit: "h", Seed: 77, Replications: 20000,
		Rows: []result.Row{{
			Policy: "rollback", Measure: "completion_time",
			Estimate: number(123.456789012), StdError: number(0.125), Low: number(123.2), High: number(123.7),
			Exact: number(123.5), Verdict: stats.Agrees, Method: "splitting", Notes: []string{`a "heavy", long tail`},
		}},
		Comparisons: []result.Comparison{{
			Policy: "restart", Baseline: "rollback", Measure: "completion_time",
			Estimate: number(-8.25), Low: number(-8.5), High: number(-8),
		}},
		Notes:      []string{"Repairs are instant."},
		Findings:   []string{"The gap is clear."},
		Conclusion: "Choose restart.",
	}
}

func written[T any](t *testing.T, write func(io.Writer, T) error, value T) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out, value); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is not in\n%s", word, text)
		}
	}
}

// wantCSV checks the first row by column name, as columns may be added.
func wantCSV(t *testing.T, r *result.Result, want map[string]string) {
	t.Helper()
	lines, err := csv.NewReader(strings.NewReader(written(t, CSV, r))).ReadAll()
	if err != nil || len(lines) != 1+len(r.Rows) {
		t.Fatalf("got %q, %v", lines, err)
	}
	cells := map[string]string{}
	for i, column := range lines[0] {
		cells[column] = lines[1][i]
	}
	for column, cell := range want {
		got, present := cells[column]
		if !present || got != cell {
			t.Errorf("%s: got %q, want %q", column, got, cell)
		}
	}
}

func TestTheFullTableLeavesNothingOut(t *testing.T) {
	wantWords(t, written(t, All, sampleResult()),
		"pumps", "20,000", "77", "rollback", "completion_time", "123.46", "123.5", "agrees",
		"splitting", "long tail", "-8.25", "Repairs are instant.", "The gap is clear.", "Choose restart.")
}

func TestCSVKeepsEveryDigit(t *testing.T) {
	wantCSV(t, sampleResult(), map[string]string{
		"faultsim": "1", "scenario": "pumps", "policy": "rollback", "measure": "completion_time", "at": "",
		"estimate": "123.456789012", "std_error": "0.125", "low": "123.2", "high": "123.7",
		"exact": "123.5", "approximate": "", "verdict": "agrees", "notes": `splitting; a "heavy", long tail`,
	})
}

func TestCSVKeepsTextAsTextAndNumbersAsNumbers(t *testing.T) {
	r := &result.Result{Scenario: "=1+1", Rows: []result.Row{{
		Policy: "@home", State: "-down", Notes: []string{"+1"}, Estimate: number(-2),
		Point: result.Point{{Path: "mu", Text: "-3", Number: new(-3.0)}, {Path: "name", Text: "-x"}},
	}}}
	wantCSV(t, r, map[string]string{
		"scenario": "'=1+1", "policy": "'@home", "state": "'-down", "notes": "'+1", "name": "'-x",
		"estimate": "-2", "mu": "-3",
	})
}

func TestAPartialResultSaysSo(t *testing.T) {
	r := sampleResult()
	r.Partial = true
	wantWords(t, strings.ToLower(written(t, All, r)), "partial")
	wantWords(t, written(t, CSV, r), "partial")
}

func TestAFailedWriteIsReported(t *testing.T) {
	reader, closed := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	for name, err := range map[string]error{
		"table":      All(closed, sampleResult()),
		"CSV":        CSV(closed, sampleResult()),
		"JSON":       JSON(closed, sampleResult()),
		"fit":        Fit(closed, sampleFitting()),
		"trace":      Trace(closed, sampleTraces()),
		"JSON trace": TraceJSON(closed, sampleTraces()),
	} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
