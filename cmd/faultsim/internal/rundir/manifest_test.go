package rundir

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/faultsim/faultsim/scenarios"
)

const nameless = "faultsim: 1\nstudy: lifetime\nredundancy: {units: 2, needed: 1, failure: {rate: 1}}\nrun: {replications: 100}\n"

// runNamed saves a run of a scenario that has its name from a file.
func runNamed(t *testing.T, file, name string) *Dir {
	s := must(scenarios.Open(scenarios.Source{File: file, Text: []byte(nameless)}))
	s.Name = name
	d := must(stock.Create(t.TempDir(), s, 1))
	if err := d.RunShard(t.Context(), 0, scenarios.Options{}); err != nil {
		t.Fatal(err)
	}
	return d
}

func TestARunMergesWhateverItsScenarioWasCalled(t *testing.T) {
	long := strings.Repeat("長", 60)
	for file, name := range map[string]string{"caf\xe9.yaml": "caf\xe9", `C:\jobs\disks.yaml`: "disks", long + ".yaml": long, `a\b?.yaml`: `a\b?`} {
		d := runNamed(t, file, name)
		if r := must(merged(must(stock.Open(d.Path)), false)); r.Scenario != name {
			t.Errorf("%q is called %q", file, r.Scenario)
		}
		if stored := must(os.ReadDir(filepath.Join(d.Path, "inputs")))[0].Name(); !utf8.ValidString(stored) || strings.ContainsAny(stored, `\:?`) {
			t.Errorf("%q is stored as %q", file, stored)
		}
	}
}

func TestStrayFilesDoNotBlockTheMerge(t *testing.T) {
	d := finished(t, 2)
	shards := filepath.Join(d.Path, "shards")
	if err := errors.Join(os.WriteFile(filepath.Join(shards, "Thumbs.db"), []byte{0xd0, 0xcf}, 0o666), os.Mkdir(filepath.Join(shards, "@eaDir"), 0o777)); err != nil {
		t.Fatal(err)
	}
	if _, err := merged(d, false); err != nil {
		t.Error(err)
	}
}

func TestAFolderBehindALinkIsTheSameRun(t *testing.T) {
	target, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(target, link); err != nil {
		t.Skip(err)
	}
	s := must(scenarios.Load("task-exponential"))
	planned := must(stock.Plan(filepath.Join(link, "run"), s, 2)).ID()
	if made := must(stock.Create(filepath.Join(target, "run"), s, 2)).ID(); made != planned {
		t.Errorf("it has the ids %s and %s", made, planned)
	}
}

func TestOnlyARunWithoutWorkCanBeCutAnew(t *testing.T) {
	s := must(scenarios.Load("task-exponential", "run.replications=100"))
	path := must(stock.Create(t.TempDir(), s, 5)).Path
	d := must(stock.Replan(path, s, 2))
	if err := errors.Join(d.Make(), d.RunShard(t.Context(), 0, scenarios.Options{})); err != nil || must(stock.Open(path)).Shards() != 2 {
		t.Fatal(err)
	}
	if _, err := stock.Replan(path, s, 3); err == nil || !strings.Contains(err.Error(), "another number of shards") {
		t.Errorf("got %v", err)
	}
}
