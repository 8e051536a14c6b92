// Package rundir keeps a run in a folder, so that it can be stopped, resumed and
// split into shards. Shards need no contact: each writes one file of its own.
//
//	run.json   the manifest
//	inputs/    the scenario and the files that it names
//	shards/    the work done, a file for each shard
package rundir

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/faultsim/faultsim/internal/access"
	"github.com/faultsim/faultsim/scenarios"
)

// formatVersion is the one that is written. The scenario is told a folder's, and knows what an earlier one leaves unsaid.
const formatVersion = 3

// An identity is what all shards of a run must have in common.
type identity struct {
	Scenario string `json:"scenario"` // its digest
	Seed     uint64 `json:"seed"`
	Build    string `json:"build"`
	Shards   int    `json:"shards"`
}

// differs says what other has that is not ours, or "".
func (id identity) differs(other identity) string {
	switch {
	case other.Seed != id.Seed:
		return fmt.Sprintf("another seed (%d, not %d)", other.Seed, id.Seed)
	case other.Scenario != id.Scenario:
		return "another scenario, or other settings"
	case other.Shards != id.Shards:
		return fmt.Sprintf("another number of shards (%d, not %d)", other.Shards, id.Shards)
	case other.Build != id.Build:
		return "another build of faultsim"
	}
	return ""
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// build identifies the running program.
var build = sync.OnceValue(func() string {
	hash := sha256.New()
	if path, err := os.Executable(); err == nil {
		if f, err := os.Open(path); err == nil {
			_, _ = io.Copy(hash, f)
			_ = f.Close()
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
})

// processor tells apart the machines whose arithmetic differs in the last bit.
func processor() string {
	var bits uint64
	for x := 0.1; x < 20; x += 0.1 {
		bits = bits*31 + math.Float64bits(math.Exp(x)) + math.Float64bits(math.Log(x))
	}
	return fmt.Sprintf("%s-%08x", runtime.GOARCH, uint32(bits))
}

// A Dir is an open run directory.
type Dir struct {
	Path     string
	Program  Program // the one that is running
	Scenario *scenarios.Scenario
	identity identity
	recut    bool // the folder still has another number of shards
}

// Shards returns the number of shards in the run.
func (d *Dir) Shards() int { return d.identity.Shards }

// ID is the same for the same run in the same place, by whatever links that is reached.
func (d *Dir) ID() string {
	return checksum([]byte(realPath(d.Path) + d.identity.Scenario))[:10]
}

// realPath follows the links in as much of a path as exists.
func realPath(path string) string {
	path, _ = filepath.Abs(path)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(realPath(parent), filepath.Base(path))
	}
	return path
}

// Same reports whether two paths lead to one place.
func Same(a, b string) bool { return realPath(a) == realPath(b) }

// Is reports whether path is a run directory.
func Is(path string) bool {
	_, err := os.Stat(filepath.Join(path, manifestName))
	return err == nil
}

// Owns reports whether a path is one of the files that make up some run directory.
func Owns(path string) bool {
	path = realPath(path)
	folder := filepath.Dir(path)
	if name := filepath.Base(folder); name == "shards" || name == "inputs" {
		return Is(filepath.Dir(folder))
	}
	return filepath.Base(path) == manifestName && Is(folder)
}

func refuse(file, format string, args ...any) error {
	return &scenarios.InputError{File: file, Message: fmt.Sprintf(format, args...)}
}

// Plan returns the run that Create would make or find, without writing anything.
func (p Program) Plan(path string, s *scenarios.Scenario, shards int) (*Dir, error) {
	d := &Dir{Path: path, Program: p, Scenario: s, identity: identity{s.Digest(), s.Seed(), build(), shards}}
	if !Is(path) {
		return d, nil
	}
	m, err := readManifest(path)
	if err != nil {
		return nil, err
	}
	d.identity.Build = m.Build // it matters only once there is work to add
	if difference := d.identity.differs(m.identity); difference != "" {
		return nil, refuse(path, "holds a run with %s; choose another folder, or go on with that run: %s run DIR", difference, p.Name)
	}
	if m.Version != formatVersion { // its work must be read by the rules that it was saved under
		return p.open(path, s.Source().Access)
	}
	return d, nil
}

// Replan is like Plan, but also lets a run that has saved no work take another number of shards.
// The caller must see to it that none of the old ones is still to run.
func (p Program) Replan(path string, s *scenarios.Scenario, shards int) (*Dir, error) {
	m, err := readManifest(path)
	if err != nil || m.Shards == shards || m.Version != formatVersion {
		return p.Plan(path, s, shards)
	}
	old, err := p.Plan(path, s, m.Shards)
	if err != nil {
		return nil, err
	}
	survey, err := old.Survey()
	if err != nil || survey.Share() > 0 || survey.Problems != nil {
		return p.Plan(path, s, shards)
	}
	old.identity.Shards = shards
	old.recut = true
	return old, nil
}

// Recut reports that Make will change the folder's number of shards.
func (d *Dir) Recut() bool { return d.recut }

// Make writes a run that was planned, unless it is there.
func (d *Dir) Make() error {
	if Is(d.Path) && !d.recut {
		d.narrow()
		return d.recheck()
	}
	if d.recut { // its files hold no work, but would be taken for another run's
		if err := d.removeShards(); err != nil {
			return err
		}
	}
	if err := d.writeManifest(); err != nil {
		return err
	}
	d.recut = false
	return d.recheck()
}

// recheck allows for another run that got there first.
func (d *Dir) recheck() error {
	found, err := d.Program.Plan(d.Path, d.Scenario, d.Shards())
	if err == nil {
		d.identity = found.identity
	}
	return err
}

func (d *Dir) removeShards() error {
	entries, _ := os.ReadDir(filepath.Join(d.Path, "shards"))
	for _, entry := range entries {
		if !isShardName(entry.Name()) {
			continue
		}
		if err := os.Remove(filepath.Join(d.Path, "shards", entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

// Create makes a run directory, or opens one that holds the same run.
func (p Program) Create(path string, s *scenarios.Scenario, shards int) (*Dir, error) {
	d, err := p.Plan(path, s, shards)
	if err != nil {
		return nil, err
	}
	return d, d.Make()
}

// Open opens a run directory, with the scenario that it holds.
func (p Program) Open(path string) (*Dir, error) { return p.open(path, access.Limit{}) }

// open holds the run to a limit beside that of its copies.
func (p Program) open(path string, limit access.Limit) (*Dir, error) {
	m, err := readManifest(path)
	if err != nil {
		return nil, err
	}
	s, err := m.scenario(p, path, limit)
	return &Dir{Path: path, Program: p, Scenario: s, identity: m.identity}, err
}

// CheckBuild fails unless this program is the one that began the run.
func (d *Dir) CheckBuild() error {
	if d.identity.Build != build() {
		return refuse(d.Path, "was begun by another build of %s, whose replications may differ; finish it with that build, "+
			"report on what is there with merge --partial, or choose another folder", d.Program.Name)
	}
	return nil
}
