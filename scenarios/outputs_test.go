package scenarios

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	oneUnit = "faultsim: 1\nstudy: lifetime\nunit: h\nredundancy: {units: 1, needed: 1, failure: {mean: 1000}}\nrun: {replications: 2000}\n"
	twoWays = `faultsim: 1
study: task
unit: h
modules: [{kind: cpu, arrival: {mean: 50}, permanent: {share: 1}}]
workload: {work: 10}
costs: {checkpoint: 0.01, restore: 0.1, reconfigure: 0.1}
policies: [{name: saves, type: checkpoint, interval: young}, {type: reconfigure}]
run: {replications: 500}
`
)

func runWithOutputs(t *testing.T, text string) *result.Result {
	t.Helper()
	s, err := Open(Source{File: "outputs.yaml", Text: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Run(t.Context(), Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantExactOutput(t *testing.T, row *result.Row, want float64) {
	t.Helper()
	if row == nil || row.Exact == nil || math.Abs(float64(*row.Exact)-want) > 1e-8*math.Abs(want) {
		t.Errorf("got %+v, want exactly %v", row, want)
	}
}

func TestOutputsFindTheRowsThatTheyNeed(t *testing.T) {
	r := runWithOutputs(t, oneUnit+`measures: [mttf]
outputs:
  Fleet: 1 - survives^3
  survives: 1 - unreliability(2 * 50h)
  series: "sum(i, 1, 2, unreliability(i * 1000h))"
  half_life: mttf * ln(2)
  overhead: mttf * 2/d
`)
	wantExactOutput(t, r.Row("", "Fleet"), -math.Expm1(-0.3))
	wantExactOutput(t, r.Row("", "series"), 2-math.Exp(-1)-math.Exp(-2))
	wantExactOutput(t, r.Row("", "overhead"), 1000.0/12)
	survives, fails := r.Row("", "survives"), r.Row("", "unreliability", 100)
	if *survives.Estimate != 1-*fails.Estimate || *survives.Low != 1-*fails.High || *survives.High != 1-*fails.Low || survives.Verdict != "" {
		t.Errorf("%+v is not the mirror of %+v", survives, fails)
	}
	if readable.RowUnit(r.Row("", "half_life"), "h") != "h" || readable.RowUnit(r.Row("", "overhead"), "h") != "" {
		t.Error("only half_life is a time")
	}
}

func TestOutputsUseSettingsAsThePolicyRunsWithThem(t *testing.T) {
	r := runWithOutputs(t, twoWays+"outputs: {pieces: 10h / (interval + retry), tail: completion_quantile(0.75)}")
	wantExactOutput(t, r.Row("saves", "pieces"), 10) // Young's interval is 1, and retry is 0 by default
	lacking := r.Row("reconfigure", "pieces")
	if lacking.Value().HasBest() || !strings.Contains(strings.Join(lacking.Notes, ""), "interval") {
		t.Errorf("a policy without an interval got %+v", lacking)
	}
	if *r.Row("saves", "tail").Estimate != *r.Row("saves", "completion_quantile", 0.75).Estimate {
		t.Error("tail is not the quantile")
	}
}

func TestOutputsFollowTheVerdicts(t *testing.T) {
	r := runWithOutputs(t, oneUnit+"outputs: {twice: 2 * mttf}")
	mttf, twice := r.Row("", "mttf"), r.Row("", "twice")
	right := *mttf.Exact
	*mttf.Exact = 2 * right
	result.Judge(r)
	if twice.Exact != nil || twice.Value().Best != 2**mttf.Estimate || len(twice.Notes) != 1 {
		t.Errorf("beside a solver that disagrees, got %+v", twice)
	}
	*mttf.Exact = right
	result.Judge(r)
	wantExactOutput(t, twice, 2000)
}

func TestAnOutputThatTheSolversErrorSwampsHasNoExactValue(t *testing.T) {
	odds := runWithOutputs(t, oneUnit+"outputs: {odds: 1 / (1 - unreliability(30000h))}").Row("", "odds")
	if odds.Exact != nil || len(odds.Notes) == 0 {
		t.Errorf("got %+v", odds)
	}
}

func TestBadOutputsAreRefusedAsTheyAreRead(t *testing.T) {
	for outputs, want := range map[string]string{
		"{a: 2 * mtff}":             `did you mean "mttf"`,
		"{a: log(mttf - 9) + mtff}": `did you mean "mttf"`,
		"{a: unreliabilty(5)}":      `did you mean "unreliability"`,
		"{a: goodput}":              "of this study",
		"{a: unreliability}":        "needs its mission time",
		"{a: mttf(3)}":              "nothing in brackets",
		"{a: unreliability(mttf)}":  "before the run",
		"{a: unreliability(-1)}":    "is no mission time",
		"{a: b, b: a}":              "circle",
		"{mttf: 1}":                 "name of a measure",
		"{a: 1/0}":                  "zero",
		"{a: [1]}":                  "give an expression",
		"[mttf]":                    "must map",
	} {
		_, err := Open(Source{File: "outputs.yaml", Text: []byte(oneUnit + "outputs: " + outputs)})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "outputs.yaml:6") {
			t.Errorf("%s: got %v, want %s", outputs, err, want)
		}
	}
}
