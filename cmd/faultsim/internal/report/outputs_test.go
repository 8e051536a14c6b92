package report_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
)

func TestSummariesShowOutputs(t *testing.T) {
	const job = `faultsim: 1
study: task
unit: h
modules: [{kind: cpu, arrival: {mean: 50}, permanent: {share: 1}}]
workload: {work: 10}
costs: {checkpoint: 0.01, restore: 0.1, reconfigure: 0.1}
policies: [{type: checkpoint, interval: 30min}]
outputs: {half: interval / 2, mttf: 10h / interval}
`
	for sweep, want := range map[string]string{
		"":                                 `half +mttf\ncheckpoint +15 min +20\n`,
		"sweep: {costs.restore: [0.1, 1]}": `half +mttf.*\n.* 15 min +20\b *[^h ]`,
	} {
		s, err := scenarios.Open(scenarios.Source{File: "job.yaml", Text: []byte(job + sweep)})
		if err != nil {
			t.Fatal(err)
		}
		r, err := s.Solve(t.Context(), scenarios.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var text strings.Builder
		if err := report.Summary(&text, r); err != nil {
			t.Fatal(err)
		}
		if !regexp.MustCompile(want).MatchString(text.String()) {
			t.Errorf("no %s in\n%s", want, &text)
		}
	}
}
