package rundir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios"
)

// halfway returns a run of two points, and the saver of a process that has got through the first.
func halfway(t *testing.T) (d *Dir, stale *saver, works []*shard.Work) {
	whole := finished(t, 1, "sweep.workload.work=[1, 2]")
	for _, line := range must(whole.readShard(whole.shardPath(0))).lines {
		works = append(works, must(decodeWork(line)))
	}
	d = must(stock.Create(t.TempDir(), whole.Scenario, 1))
	if err := os.Mkdir(filepath.Join(d.Path, "shards"), 0o777); err != nil {
		t.Fatal(err)
	}
	stale = d.newSaver(0, new(shardFile))
	stale.keep(works[0])
	return d, stale, works
}

func TestAStaleWriterLeavesAFinishedShardAlone(t *testing.T) {
	d, stale, _ := halfway(t)
	if err := d.RunShard(t.Context(), 0, scenarios.Options{}); err != nil {
		t.Fatal(err)
	}
	if err := stale.close(); !errors.Is(err, errFinishedElsewhere) || must(d.Survey()).Share() != 1 {
		t.Errorf("got %v, and %g done", err, must(d.Survey()).Share())
	}
	if left := must(os.ReadDir(filepath.Join(d.Path, "shards"))); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestAWriterThatStallsJustBeforeItsRenameLosesItsDraft(t *testing.T) {
	d, stale, _ := halfway(t)
	rename := replace
	t.Cleanup(func() { replace = rename })
	replace = func(from, to string) error {
		replace = rename
		if err := d.RunShard(t.Context(), 0, scenarios.Options{}); err != nil {
			t.Error(err)
		}
		return os.Rename(from, to)
	}
	if err := stale.close(); !errors.Is(err, errFinishedElsewhere) || must(d.Survey()).Share() != 1 {
		t.Errorf("got %v, and %g done", err, must(d.Survey()).Share())
	}
}

func TestTwoWritersKeepEachOthersPoints(t *testing.T) {
	d, first, works := halfway(t)
	second := d.newSaver(0, new(shardFile))
	second.keep(works[1])
	if err := errors.Join(first.close(), second.close()); err != nil || must(d.Survey()).Share() != 1 {
		t.Errorf("got %v, and %g done", err, must(d.Survey()).Share())
	}
}

func TestAReplacedFileKeepsItsPermissions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.html")
	for _, mode := range []fs.FileMode{0o600, 0o666} {
		if err := errors.Join(os.WriteFile(path, nil, mode), os.Chmod(path, mode), WriteFile(path, 0o644, Bytes([]byte("new")))); err != nil {
			t.Fatal(err)
		}
		if got := must(os.Stat(path)).Mode().Perm(); got != mode {
			t.Errorf("%v became %v", mode, got)
		}
	}
}
