package rundir

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/gonum/floats"
)

// A Survey is what a run directory holds.
type Survey struct {
	Done     []float64 // the share of each shard
	Problems []error   // one for each file that is damaged or foreign
	Notes    []string

	paths      []string // of the file that counts for each shard
	processors []string
}

// Survey reads every shard file, here and in the run's other folders. Of two
// files for one shard, the one that has got further counts.
func (d *Dir) Survey(others ...string) (*Survey, error) {
	s := &Survey{Done: make([]float64, d.Shards()), paths: make([]string, d.Shards())}
	if d.recut { // what the folder has is of the old shards, and no work
		return s, nil
	}
	for i, folder := range append([]string{d.Path}, others...) {
		entries, err := os.ReadDir(filepath.Join(folder, "shards"))
		if err != nil && (i > 0 || !errors.Is(err, fs.ErrNotExist)) {
			return nil, refuse(folder, "its shards cannot be read: %v", errors.Unwrap(err))
		}
		for _, entry := range entries {
			path := filepath.Join(folder, "shards", entry.Name())
			if isStray(path) {
				continue
			}
			f, err := d.readShard(path)
			if err != nil {
				s.Problems = append(s.Problems, err)
				continue
			}
			s.add(f)
		}
	}
	return s, nil
}

// isStray reports what a file manager or a backup has left: it is hidden, or has neither a shard's name nor its first word.
func isStray(path string) bool {
	name := filepath.Base(path)
	if strings.HasPrefix(name, ".") {
		return true
	}
	if isShardName(name) {
		return false
	}
	info, err := os.Stat(path)
	return err != nil || !info.Mode().IsRegular() || !strings.HasPrefix(stampOf(path), "faultsim-shard ")
}

func (s *Survey) add(f *shardFile) {
	if earlier := s.paths[f.Index]; earlier != "" {
		s.Notes = append(s.Notes, fmt.Sprintf("%s and %s both hold shard %d, which counts once", earlier, f.path, f.Index))
		if f.done <= s.Done[f.Index] {
			return
		}
	}
	s.paths[f.Index], s.Done[f.Index] = f.path, f.done
	for _, p := range f.Processors {
		if !slices.Contains(s.processors, p) {
			s.processors = append(s.processors, p)
		}
	}
}

// Shards returns the shards whose share done meets a condition.
func (s *Survey) Shards(where func(done float64) bool) (shards []int) {
	for i, done := range s.Done {
		if where(done) {
			shards = append(shards, i)
		}
	}
	return shards
}

// Left returns the shards that are not done.
func (s *Survey) Left() []int { return s.Shards(func(done float64) bool { return done < 1 }) }

// Ranges writes sorted numbers as Slurm does: 0-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		parts = append(parts, fmt.Sprint(numbers[first]))
		if last > first {
			parts[len(parts)-1] += fmt.Sprint("-", numbers[last])
		}
		first = last + 1
	}
	return strings.Join(parts, ",")
}

// Merge adds up the surveyed shards. Unless partial is set, all must be there and sound.
func (d *Dir) Merge(ctx context.Context, s *Survey, partial bool, o scenarios.Options) (*result.Result, error) {
	problems := slices.Clone(s.Problems)
	if left := s.Left(); left != nil {
		problems = append(problems,
			refuse(d.Path, "of its %d shards, these are missing or unfinished: %s; run them, or give --partial", d.Shards(), Ranges(left)))
	}
	if problems != nil && !partial {
		return nil, errors.Join(problems...)
	}
	if len(s.Shards(func(done float64) bool { return done > 0 })) == 0 {
		return nil, refuse(d.Path, "no shard has saved any work yet")
	}
	lines, err := d.addUp(s)
	if err != nil {
		return nil, err
	}
	load := func(point int) (*shard.Work, error) {
		if lines[point] == nil {
			return nil, nil
		}
		return decodeWork(lines[point])
	}
	r, err := d.Scenario.Sharded(o).Report(ctx, load)
	if err != nil {
		return nil, err
	}
	if left := s.Left(); left != nil {
		r.Notes = slices.Insert(r.Notes, 0, "these shards are missing or unfinished: "+Ranges(left))
	}
	if len(s.processors) > 1 {
		r.Notes = append(r.Notes,
			"the shards ran on processors whose arithmetic differs in the last bit, so a single run may not give these very digits")
		r.LesserNotes++
	}
	return r, nil
}

// addUp returns the work at each point, encoded. It reads the files again, so that memory does not grow with the shards.
func (d *Dir) addUp(s *Survey) (lines [][]byte, err error) {
	lines = make([][]byte, d.Scenario.AllPoints())
	var shared *shard.Work // the latest point that several shards have a part of
	closeShared := func() {
		if shared != nil {
			lines[shared.Point] = encodeWork(shared)
		}
	}
	for _, path := range s.paths {
		if path == "" {
			continue
		}
		f, err := d.readShard(path)
		if err != nil {
			return nil, err
		}
		for i, w := range f.works {
			if lines[w.Point] == nil {
				lines[w.Point] = f.lines[i]
				continue
			}
			// Both lines have been decoded once already.
			if shared == nil || shared.Point != w.Point {
				closeShared()
				shared, _ = decodeWork(lines[w.Point])
			}
			more, _ := decodeWork(f.lines[i])
			if err := shared.Add(more); err != nil {
				return nil, refuse(path, "cannot be merged: %v", err)
			}
		}
	}
	closeShared()
	return lines, nil
}

// Share returns how much of the whole run is done.
func (s *Survey) Share() float64 { return floats.Sum(s.Done) / float64(len(s.Done)) }
