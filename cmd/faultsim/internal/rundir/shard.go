package rundir

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// A shard file is a line with its format and checksum, then lines of JSON: a header, and a record for each point.
const firstLine = "faultsim-shard %d %s\n"

type header struct {
	identity
	Index      int      `json:"index"`
	Processors []string `json:"processors"`
}

type record struct {
	Point int         `json:"point"`
	Plan  shard.Plan  `json:"plan"`
	Done  batch.Spans `json:"done"`
	Tally []byte      `json:"tally"`
}

type shardFile struct {
	header
	path  string
	stamp string // its first line
	// The works have no tallies or whole plans, which take ten times the room of the lines that hold them.
	works []*shard.Work
	lines [][]byte
	done  float64
}

func (d *Dir) shardPath(index int) string {
	return filepath.Join(d.Path, "shards", fmt.Sprintf("%0*d.shard", len(fmt.Sprint(d.Shards()-1)), index))
}

func encodeWork(w *shard.Work) []byte {
	r := record{Point: w.Point, Plan: w.Plan, Done: w.Done}
	if w.Tally != nil {
		r.Tally, _ = w.Tally.MarshalBinary() // neither encoding can fail
	}
	line, _ := json.Marshal(r)
	return append(line, '\n')
}

var errDamaged = errors.New("is damaged; remove it, and run that shard again")

func decodeShard(data []byte) (*shardFile, error) {
	var version int
	var sum string
	first, body, _ := bytes.Cut(data, []byte("\n"))
	if _, err := fmt.Sscanf(string(first)+"\n", firstLine, &version, &sum); err == nil && version > formatVersion {
		return nil, fmt.Errorf("has format %d, which needs a newer faultsim", version)
	}
	f, lines := &shardFile{stamp: string(first)}, slices.Collect(bytes.Lines(body))
	if version < 1 || sum != checksum(body) || len(lines) == 0 || json.Unmarshal(lines[0], &f.header) != nil || f.Index < 0 ||
		f.Index >= f.Shards {
		return nil, errDamaged
	}
	f.lines = lines[1:]
	for _, line := range f.lines {
		w, err := decodeWork(line)
		if err != nil {
			return nil, err
		}
		w.Tally = nil
		w.Plan = shard.Plan{Replications: w.Plan.Replications, Solved: w.Plan.Solved}
		f.works = append(f.works, w)
	}
	return f, nil
}

func decodeWork(line []byte) (*shard.Work, error) {
	var r record
	if json.Unmarshal(line, &r) != nil {
		return nil, errDamaged
	}
	w := &shard.Work{Point: r.Point, Plan: r.Plan}
	if r.Tally != nil {
		w.Tally = new(stats.Tally)
	}
	for _, span := range r.Done {
		if w.Tally == nil || !w.Done.Add(span) {
			return nil, errDamaged
		}
	}
	if w.Tally != nil && w.Tally.UnmarshalBinary(r.Tally) != nil {
		return nil, errDamaged
	}
	return w, nil
}

// resumable returns the works, with the tallies of those that may have more to come.
func (f *shardFile) resumable() []*shard.Work {
	works := slices.Clone(f.works)
	for i, w := range works {
		if w.Done.Count() < w.Plan.Replications {
			works[i], _ = decodeWork(f.lines[i]) // it has been decoded once already
		}
	}
	return works
}

// A badShard is a refusal that remembers its cause.
type badShard struct{ refusal, cause error }

func (b badShard) Error() string   { return b.refusal.Error() }
func (b badShard) Unwrap() []error { return []error{b.refusal, b.cause} }

func isShardName(name string) bool { return strings.EqualFold(filepath.Ext(name), ".shard") }

// readShard returns an error that names the file unless it is whole and belongs to the run.
func (d *Dir) readShard(path string) (*shardFile, error) {
	if info, err := os.Stat(path); err == nil {
		const withItsPlans = 2
		if err := budget.Check("reading it", withItsPlans*info.Size()); err != nil {
			return nil, refuse(path, "%v", err)
		}
	}
	data, err := reread(path, readWhole)
	if err != nil {
		return nil, err
	}
	f, err := decodeShard(data)
	if err != nil {
		return nil, badShard{refuse(path, "%v", err), err}
	}
	if difference := d.identity.differs(f.identity); difference != "" {
		return nil, refuse(path, "is foreign: it comes from %s; move it out of the folder", difference)
	}
	f.path = path
	if f.done, err = (shard.Shard{Index: f.Index, Count: f.Shards}).Done(d.Scenario.AllPoints(), f.works); err != nil {
		return nil, badShard{refuse(path, "%v", errDamaged), errDamaged}
	}
	return f, nil
}

// RunShard does what is left of one shard, saving as it goes and when it is stopped.
func (d *Dir) RunShard(ctx context.Context, index int, o scenarios.Options) error {
	path := d.shardPath(index)
	saved, err := d.readShard(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		saved = new(shardFile)
	case err != nil:
		return err
	case saved.Index != index:
		return refuse(path, "holds shard %d; give it back its own name", saved.Index)
	case saved.done == 1:
		return nil
	}
	if err := cmp.Or(d.CheckBuild(), os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
		return err
	}
	s := d.newSaver(index, saved)
	err = d.Scenario.Sharded(o).Run(ctx, shard.Shard{Index: index, Count: d.Shards()}, saved.resumable(), s.note)
	err = cmp.Or(s.close(), err)
	if errors.Is(err, errFinishedElsewhere) {
		return nil
	}
	return err
}
