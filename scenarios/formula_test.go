package scenarios_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A pair without repair lives 1.5 / rate on average.
const pairWithFormulas = `faultsim: 1
study: lifetime
parameters: {rate: 0.001}
redundancy: {units: 2, needed: 1, failure: {rate: rate}}
at: [1, 10, 100, 1000]
`

// No solver takes work of a random length.
const taskWithFormulas = `faultsim: 1
study: task
parameters: {truth: 22 * (expm1(0.5) / 0.5 - 1)}
modules: [{kind: cpu, arrival: {rate: 0.05}, permanent: {share: 1}}]
workload: {work: {dist: uniform, min: 0, max: 10}}
costs: {reconfigure: 2}
policies: [{type: reconfigure}]
outputs: {twice: 2 * completion_time}
run: {replications: 20000}
`

func openWithFormulas(base, formulas string) (*scenarios.Scenario, error) {
	return scenarios.Open(scenarios.Source{File: "f.yaml", Text: []byte(base + "formulas: [" + formulas + "]\n")})
}

func solveWithFormulas(t *testing.T, formulas string, own ...scenarios.Formula) *result.Result {
	t.Helper()
	s, err := openWithFormulas(pairWithFormulas, formulas)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range own {
		if err := s.AddFormula(f); err != nil {
			t.Fatal(err)
		}
	}
	r, err := s.Solve(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheConclusionSaysWhereAFormulaHolds(t *testing.T) {
	for formula, want := range map[string]string{
		`measure: mttf, value: 1.5 / rate, within: 0`:              "f holds exactly.",
		`measure: mttf, value: 1.56 / rate`:                        "f fails: it is 4% high.",
		`measure: mttf, value: 1 / (rate - rate)`:                  "f fails: it has no finite value.",
		`measure: unreliability, value: (rate * at)^2`:             "f holds to 1% at 1, and is 1% high at 10.",
		`measure: unreliability, value: expm1(-rate*at)^2`:         "f holds to 1% at all 4 points.",
		`measure: unreliability, value: (rate * at)^2, within: 2%`: "f holds to 2% up to 10, and is 10% high at 100.",
	} {
		r := solveWithFormulas(t, "{name: f, "+formula+"}")
		scenarios.JudgeFormulas(r)
		if !strings.HasSuffix(r.Conclusion, want) || strings.Count(r.Conclusion, want) != 1 {
			t.Errorf("%s: the conclusion is %q, and should end with %q", formula, r.Conclusion, want)
		}
	}
}

func TestAFormulaAgainstAnEstimate(t *testing.T) {
	s, err := openWithFormulas(taskWithFormulas, `
  {measure: completion_time, value: truth, within: 0}, {measure: completion_time, value: truth * 1.1, within: 0},
  {measure: completion_time, value: truth, within: 10%}, {measure: completion_time, value: truth * 1.1},
  {measure: completion_time, value: truth}, {measure: goodput, value: 5 / truth, within: 5%},
  {measure: twice, value: 2 * truth, within: 10%}`)
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []result.FormulaVerdict{"holds", "fails", "holds", "fails", "undecided", "holds", "holds"} {
		if f := r.Formulas[i]; f.Verdict != want || f.Against != result.AgainstEstimate {
			t.Errorf("%s %s against %s, want %s against an estimate", f.Name, f.Verdict, f.Against, want)
		}
	}
	undecided := r.Formulas[4]
	if undecided.Replications == nil || *undecided.Replications <= 20000 {
		t.Errorf("%v replications would settle it", undecided.Replications)
	}
	// Seven verdicts share 0.1%, which takes 3.80 standard errors in place of 1.96.
	row := r.Row(string(undecided.Policy), "completion_time")
	widening := float64(*undecided.High-*undecided.Low) / float64(*undecided.Value / *row.Low - *undecided.Value / *row.High)
	if math.Abs(widening-3.80/1.96) > 0.02 {
		t.Errorf("the interval is %g times as wide as the row's", widening)
	}
}

func TestAFormulaMayBeAGoFunction(t *testing.T) {
	square := func(in scenarios.FormulaInput) float64 { return math.Pow(math.Expm1(-in.Get("Rate")*in.Get("at")), 2) }
	r := solveWithFormulas(t, "", scenarios.Formula{Name: "own", Measure: "unreliability", Value: square})
	if !strings.HasSuffix(r.Conclusion, "own holds exactly at all 4 points.") {
		t.Error(r.Conclusion)
	}
}

func TestABadFormulaIsRefused(t *testing.T) {
	for formulas, want := range map[string]string{
		`{measure: mtff, value: 1}`:                                              `did you mean "`,
		`{measure: mttf, value: 1 / rat}`:                                        `did you mean "rate"`,
		`{measure: mttf, value: at}`:                                             "have no at",
		`{measure: mttf, value: mttf}`:                                           "is a result",
		`{measure: mttf, value: [1]}`:                                            "give an expression",
		`{measure: mttf, value: 1, policy: p}`:                                   "no policies",
		`{name: a, measure: mttf, value: 1}, {name: a, measure: mttf, value: 2}`: "two formulas",
	} {
		_, err := openWithFormulas(pairWithFormulas, formulas)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "f.yaml:6") {
			t.Errorf("%s gave %v, want %q", formulas, err, want)
		}
	}
}
