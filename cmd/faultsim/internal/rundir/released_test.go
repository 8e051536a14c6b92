package rundir

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
	"github.com/rogpeppe/go-internal/txtar"
)

// The runs in testdata were saved by releases, and must merge to what those reported in every later one.

func TestEmbeddedScenariosOfTheFirstReleaseStillMerge(t *testing.T) {
	folders := must(filepath.Glob("testdata/format-1/*"))
	for _, folder := range folders {
		var want struct {
			Results []struct {
				Policy, Measure string
				At, Estimate    *result.Number
			}
		}
		if err := json.Unmarshal(must(os.ReadFile(filepath.Join(folder, "result.json"))), &want); err != nil {
			t.Fatal(err)
		}
		got := must(merged(must(stock.Open(folder)), false))
		for _, row := range want.Results {
			var at []float64
			if row.At != nil {
				at = append(at, float64(*row.At))
			}
			now := got.Row(row.Policy, row.Measure, at...)
			if now == nil || row.Estimate != nil && now.Estimate.Rounded(0, 9) != row.Estimate.Rounded(0, 9) {
				t.Errorf("%s: %s %s was %s, and is %+v", folder, row.Policy, row.Measure, row.Estimate, now)
			}
		}
	}
	if len(folders) == 0 {
		t.Error("there are no saved runs")
	}
}

// unpacked returns a folder with the runs that one release saved.
func unpacked(t *testing.T, format int) string {
	folder := t.TempDir()
	if err := txtar.Write(must(txtar.ParseFile(fmt.Sprintf("testdata/format-%d.txtar", format))), folder); err != nil {
		t.Fatal(err)
	}
	return folder
}

// caveats are the runs that get no exact values, or a word on their release, with a part of the note that says so.
var caveats = map[string]struct {
	note     string
	unsolved bool
}{
	"1/log":             {"may have read log.csv otherwise", true},
	"2/log":             {"may have read log.csv otherwise", true},
	"1/refused-log":     {"may have read log.csv otherwise", true},
	"1/refused-table":   {"may have read t.csv otherwise", true},
	"1/idle-module":     {"strike modules that cannot fail", true},
	"1/several-modules": {"planned the retries of some policies worse", false},
	"1/cycles":          {"could miss long outages", false},
	"2/forced":          {"could miss the likeliest way to fail", false},
	"2/weibull-repair":  {"could miss the likeliest way to fail", false},
	"2/task-array":      {"never biased a memory array", false},
}

func TestEachWayOfSamplingStillMerges(t *testing.T) {
	for format := 1; format <= 2; format++ {
		folder := unpacked(t, format)
		for _, run := range must(os.ReadDir(folder)) {
			name := fmt.Sprint(format, "/", run.Name())
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				r := must(merged(must(stock.Open(filepath.Join(folder, run.Name()))), false))
				reported := must(csv.NewReader(bytes.NewReader(must(os.ReadFile(filepath.Join(folder, run.Name(), "reported"))))).ReadAll())
				checkEstimates(t, r.Rows, reported, format == 2)
				checkCaveats(t, r, caveats[name].note, caveats[name].unsolved)
			})
		}
	}
}

// checkEstimates finds the reported rows in their order. The first release's intervals have been corrected since.
func checkEstimates(t *testing.T, rows []result.Row, reported [][]string, withIntervals bool) {
	near := func(got *result.Number, want string) bool {
		if got == nil || want == "" {
			return got == nil && want == ""
		}
		x := must(strconv.ParseFloat(want, 64))
		return float64(*got) == x || math.Abs(float64(*got)-x) <= 1e-9*math.Abs(x)
	}
	for _, want := range reported {
		i := slices.IndexFunc(rows, func(row result.Row) bool {
			return string(row.Policy) == want[0] && row.Measure == want[1] && near(row.At, want[2])
		})
		if i < 0 {
			t.Fatalf("%q is missing", want)
		}
		row := rows[i]
		rows = slices.Delete(slices.Clone(rows), i, i+1)
		sameInterval := near(row.Low, want[4]) && near(row.High, want[5])
		gainedInterval := want[3] != "" && want[5] == "" && row.Method != "" // a few weights carry it
		if !near(row.Estimate, want[3]) || !sameInterval && !gainedInterval && (withIntervals || want[3] == "") {
			t.Errorf("%q is now %v (%v to %v)", want, row.Estimate, row.Low, row.High)
		}
	}
}

func checkCaveats(t *testing.T, r *result.Result, want string, unsolved bool) {
	notes := slices.Clone(r.Notes)
	for _, row := range r.Rows {
		notes = append(notes, row.Notes...)
		if row.Verdict == stats.Disagrees || unsolved && row.Estimate != nil && cmp.Or(row.Exact, row.Approximate) != nil {
			t.Errorf("%s %s has the exact value %v, and %s", row.Policy, row.Measure, row.Exact, row.Verdict)
		}
	}
	all := strings.Join(notes, "\n")
	if !strings.Contains(all, want) || want == "" && strings.Contains(all, "the release that saved") {
		t.Errorf("the notes are:\n%s", all)
	}
}

func TestAReleasedRunIsReadByItsOwnRulesWhenItsCommandIsGivenAgain(t *testing.T) {
	folder := filepath.Join(unpacked(t, 1), "many-units")
	source := must(stock.Open(folder)).Scenario.Source()
	d := must(stock.Create(folder, must(scenarios.Open(scenarios.Source{File: source.File, Text: source.Text})), 1))
	if got := must(merged(d, false)).Row("", "mttf").Estimate; got.Rounded(0, 9) != "59.2322601" {
		t.Errorf("the MTTF is %v", got)
	}
	if err := os.Remove(d.shardPath(0)); err != nil {
		t.Fatal(err)
	}
	if err := d.RunShard(t.Context(), 0, scenarios.Options{}); err == nil || !strings.Contains(err.Error(), "another build") {
		t.Errorf("adding to it gives %v", err)
	}
}
