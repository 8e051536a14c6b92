package scenarios_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

func TestASweptCountScalesALogOrIsWarnedOf(t *testing.T) {
	run := func(settings ...string) (r *result.Result, warned bool) {
		s, err := scenarios.Open(scenarios.Source{File: "test.yaml", Settings: settings,
			Files: map[string][]byte{"log.csv": []byte("module,start,end\na,10,11\nb,60,61\n")},
			Text: []byte(`{faultsim: 1, study: task, workload: {work: 30}, run: {replications: 2000},
  costs: {checkpoint: 0, restore: 0, reconfigure: 0},
  modules: [{kind: cpu, log: {file: log.csv, until: 100}, permanent: {share: 1}}],
  policies: [{type: checkpoint, interval: 0.001}], sweep: {modules.cpu.count: [2, 40]}}`)})
		if err != nil {
			t.Fatal(err)
		}
		r = try.Run(t, s)
		return r, slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, "log.modules") })
	}
	if r, warned := run(); !warned {
		t.Errorf("no warning among %q", r.Notes)
	}
	r, warned := run("modules.cpu.log.modules=4")
	rows := slices.DeleteFunc(r.Rows, func(row result.Row) bool { return row.Measure != "reconfigurations" })
	if warned || len(rows) != 2 || !try.Fits(&rows[0], 0.3) || !try.Fits(&rows[1], 6) {
		t.Errorf("got %s, with the notes %q", try.JSON(t, rows), r.Notes)
	}
}
