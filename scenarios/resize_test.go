package scenarios_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

// loggedJob lasts 30, and its log has two faults in 100.
func loggedJob(count string, settings ...string) scenarios.Source {
	log := []byte("module,start,end\na,10,11\nb,60,61\n")
	files := map[string][]byte{"log.csv": log, "./log.csv": log, "other.csv": log}
	return scenarios.Source{File: "test.yaml", Settings: settings, Files: files,
		Text: fmt.Appendf(nil, `{faultsim: 1, study: task, workload: {work: 30}, run: {replications: 2000},
  costs: {checkpoint: 0, restore: 0, reconfigure: 0},
  modules: [{kind: cpu, %s log: {file: log.csv, until: 100}, permanent: {share: 1}}],
  policies: [{type: checkpoint, interval: 0.001}]}`, count)}
}

func openSource(t *testing.T, source scenarios.Source) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Open(source)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestALogIsScaledToACountThatIsSetOrSwept(t *testing.T) {
	const renamed = "{name: big, kind: cpu, count: 40, log: {file: ./log.csv, until: 100}, permanent: {share: 1}}"
	for name, c := range map[string]struct {
		source scenarios.Source
		faults []float64
	}{
		"as written":   {loggedJob("count: 4,"), []float64{0.6}},
		"no count":     {loggedJob(""), []float64{0.6}},
		"by name":      {loggedJob("count: 4,", "modules.cpu.count=40"), []float64{6}},
		"by index":     {loggedJob("count: 4,", "modules.0.count=1"), []float64{0.15}},
		"swept":        {loggedJob("count: 4,", "sweep.modules.*.count=[2, 40]"), []float64{0.3, 6}},
		"a new module": {loggedJob("count: 4,", "modules.0="+renamed), []float64{6}},
		"a new list":   {loggedJob("count: 4,", "modules=["+renamed+"]"), []float64{6}},
		"another log":  {loggedJob("count: 4,", "modules.0.log.file=other.csv"), []float64{0.6}},
		"log.modules":  {loggedJob("count: 4,", "modules.0.count=40", "modules.0.log.modules=8"), []float64{3}},
	} {
		r := try.Run(t, openSource(t, c.source))
		rows := slices.DeleteFunc(r.Rows, func(row result.Row) bool { return row.Measure != "reconfigurations" })
		if !slices.EqualFunc(rows, c.faults, func(row result.Row, want float64) bool { return try.Fits(&row, want) }) {
			t.Errorf("%s: got %s, want %v", name, try.JSON(t, rows), c.faults)
		}
	}
}

func TestACountIsRefusedWhereTheSizeOfTheRecordIsUnknown(t *testing.T) {
	for _, source := range []scenarios.Source{
		loggedJob("", "modules.cpu.count=40"),
		loggedJob("", "sweep.modules.cpu.count=[2, 40]"),
		loggedJob("count: nodes,", "modules.cpu.count=40"),
		loggedJob("count: 4,", "modules.cpu.count=40", "modules.cpu.log.file=other.csv"),
	} {
		if _, err := scenarios.Open(source); err == nil || !strings.Contains(err.Error(), "log.modules") {
			t.Errorf("%q: got %v", source.Settings, err)
		}
	}
}

func TestTheSizeOfTheRecordIsPartOfTheDigest(t *testing.T) {
	small := openSource(t, loggedJob("count: 4,", "modules.cpu.count=40"))
	large := openSource(t, loggedJob("count: 8,", "modules.cpu.count=40"))
	if small.Digest() == large.Digest() {
		t.Error("records of 4 and of 8 modules have one digest")
	}
}
