package rundir

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

var stock = must(NewProgram(StockName))

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func finished(t testing.TB, shards int, settings ...string) *Dir {
	s := must(scenarios.Load("task-exponential", append([]string{"policies.optimal=null", "run.replications=2000"}, settings...)...))
	d := must(stock.Create(t.TempDir(), s, shards))
	for i := range shards {
		if err := d.RunShard(t.Context(), i, scenarios.Options{}); err != nil {
			t.Fatal(err)
		}
	}
	return d
}

func merged(d *Dir, partial bool) (*result.Result, error) {
	return d.Merge(context.Background(), must(d.Survey()), partial, scenarios.Options{})
}

// rewrite changes a shard's text, and makes its checksum fit again.
func rewrite(t *testing.T, path, old, replacement string) {
	_, body, _ := strings.Cut(strings.Replace(string(must(os.ReadFile(path))), old, replacement, 1), "\n")
	if err := os.WriteFile(path, fmt.Appendf(nil, firstLine+"%s", formatVersion, checksum([]byte(body)), body), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestABadShardIsRefusedByName(t *testing.T) {
	replaceWith := func(other *Dir) func(string) {
		return func(path string) { _ = os.Rename(other.shardPath(1), path) }
	}
	for want, spoil := range map[string]func(path string){
		"missing or unfinished: 1":                         func(path string) { _ = os.Remove(path) },
		"1.shard: is damaged":                              func(path string) { _ = os.Truncate(path, 500) },
		"comes from another seed":                          replaceWith(finished(t, 3, "run.seed=2")),
		"comes from another scenario":                      replaceWith(finished(t, 3, "costs.reconfigure=1")),
		"comes from another number of":                     replaceWith(finished(t, 4)),
		"1.shard: is foreign: it comes from another build": func(path string) { rewrite(t, path, `"build":"`, `"build":"x`) },
		"1.shard: is damaged; remove":                      func(path string) { rewrite(t, path, `"index":1`, `"index":2`) },
	} {
		d := finished(t, 3)
		spoil(d.shardPath(1))
		if _, err := merged(d, false); !errors.As(err, new(*scenarios.InputError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if r := must(merged(d, true)); !r.Partial || r.Replications != 2000-672 {
			t.Errorf("%s: a partial merge has %d replications", want, r.Replications)
		}
	}
}

func TestACopiedShardCountsOnceAndMixedProcessorsAreNoted(t *testing.T) {
	d := finished(t, 2)
	if err := os.Link(d.shardPath(0), filepath.Join(d.Path, "shards", "0 (copy).shard")); err != nil {
		t.Fatal(err)
	}
	rewrite(t, d.shardPath(1), processor(), "other")
	if r := must(merged(d, false)); r.Replications != 2000 || len(r.Notes) != 1 || !strings.Contains(r.Notes[0], "last bit") {
		t.Errorf("%d replications, with the notes %q", r.Replications, r.Notes)
	}
}

func TestAFailedSaveLeavesTheLastOneWhole(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	full := errors.New("no space left")
	if WriteFile(path, 0o666, Bytes([]byte("old"))) != nil || !errors.Is(WriteFile(path, 0o666, func(io.Writer) error { return full }), full) {
		t.Fatal("the failure was not reported")
	}
	if left := must(os.ReadDir(filepath.Dir(path))); len(left) != 1 || string(must(os.ReadFile(path))) != "old" {
		t.Errorf("the folder holds %v", left)
	}
}

func FuzzShard(f *testing.F) {
	d := finished(f, 1, "run.replications=40")
	_, body, _ := strings.Cut(string(must(os.ReadFile(d.shardPath(0)))), "\n")
	f.Add([]byte(body))
	f.Fuzz(func(t *testing.T, body []byte) {
		// With a checksum that fits, so that the reader gets past it.
		file, err := decodeShard(fmt.Appendf(nil, firstLine+"%s", formatVersion, checksum(body), body))
		if err != nil || file.Shards != 1 {
			return
		}
		if _, err := (shard.Shard{Count: 1}).Done(1, file.works); err != nil || len(file.lines) == 0 {
			return
		}
		load := func(int) (*shard.Work, error) { return decodeWork(file.lines[0]) }
		if r, err := d.Scenario.Sharded(scenarios.Options{}).Report(t.Context(), load); err == nil {
			if _, err := json.Marshal(r); err != nil {
				t.Error(err)
			}
		}
	})
}

func BenchmarkSaving(b *testing.B) {
	s := must(scenarios.Load("task-exponential", "run.replications=1e7"))
	var plain, saved time.Duration
	for b.Loop() {
		start := time.Now()
		must(s.Run(b.Context(), scenarios.Options{}))
		middle := time.Now()
		d := must(stock.Create(b.TempDir(), s, 1))
		if err := d.RunShard(b.Context(), 0, scenarios.Options{}); err != nil {
			b.Fatal(err)
		}
		must(merged(d, false))
		plain, saved = plain+middle.Sub(start), saved+time.Since(middle)
	}
	b.ReportMetric(100*(float64(saved)/float64(plain)-1), "%-slower")
}

func BenchmarkMerging1000Shards(b *testing.B) {
	d := finished(b, 1000, "run.replications=2e7")
	for b.Loop() {
		must(merged(must(stock.Open(d.Path)), false))
	}
}

func BenchmarkShardSize(b *testing.B) {
	for _, replications := range []string{"1e4", "1e6", "1e8"} {
		b.Run(replications, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(must(os.Stat(finished(b, 1, "run.replications="+replications).shardPath(0))).Size()), "bytes")
			}
		})
	}
}
