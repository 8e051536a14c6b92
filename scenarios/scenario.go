// Package scenarios reads scenario files and runs them: it simulates, solves,
// and judges the one against the other.
package scenarios

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/faults/table"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// An InputError is a fault in what the user gave, with its file, line and key.
type InputError = table.Error

// A Source is all that a scenario is made from, so that it can be stored and opened again.
type Source struct {
	File     string   // its name in messages
	Text     []byte   // YAML or JSON
	Settings []string // path=value, applied in order
	// Files holds the files that the scenario names, by the names that it gives them.
	Files map[string][]byte
}

// A Scenario has been checked at every point of its sweep, and is ready to run.
type Scenario struct {
	Name, Description, Study, Unit string

	source Source
	files  *files
	root   *node // with the settings applied
	axes   []axis
	extra  []policySpec
	first  *pointSpec
}

// Load reads a scenario file, or else the embedded scenario of that name, and
// applies settings of the form path=value.
func Load(name string, settings ...string) (*Scenario, error) {
	text, err := readFile(name, format.MaxBytes)
	if info, _ := os.Stat(name); errors.Is(err, fs.ErrNotExist) || info != nil && info.IsDir() {
		if text, err = Embedded(name); err != nil {
			return nil, err
		}
	} else if err != nil {
		return nil, &InputError{File: name, Message: err.Error()}
	}
	return open(Source{File: name, Text: text, Settings: settings}, filepath.Dir(name))
}

// Open reads a scenario from memory. It touches no files.
func Open(source Source) (*Scenario, error) { return open(source, "") }

func open(source Source, folder string) (*Scenario, error) {
	s := &Scenario{source: source, files: newFiles(folder, source.Files)}
	var err error
	if s.root, err = format.Parse(source.File, source.Text); err != nil {
		return nil, err
	}
	if !s.root.IsMapping() {
		return nil, s.root.Errorf("this is no scenario; start from one of those that `faultsim list` names")
	}
	if version := s.root.Get("faultsim"); version != nil {
		if v, err := version.Check(whole(0, 1e9), "faultsim", 0); err == nil && v.Or(0) > FormatVersion {
			return nil, v.Errorf("format %s needs a newer faultsim; this one reads format %d", v.Text, FormatVersion)
		}
	}
	for _, setting := range source.Settings {
		if err := s.apply(setting); err != nil {
			return nil, err
		}
	}
	stem := strings.TrimSuffix(filepath.Base(source.File), filepath.Ext(source.File))
	s.Name, s.Description = s.root.Get("name").TextOr(stem), s.root.Get("description").TextOr("")
	s.Study, s.Unit = strings.ToLower(s.root.Get("study").TextOr("")), s.root.Get("unit").TextOr("")
	if format.Seconds(s.Unit) > 0 {
		s.Unit = strings.ToLower(s.Unit)
	}
	if s.axes, err = readSweep(s.root.Get("sweep"), format.Seconds(s.Unit)); err != nil {
		return nil, err
	}
	if s.first, err = s.compile(0); err != nil {
		return nil, err
	}
	if err := s.checkPoints(); err != nil {
		return nil, err
	}
	return s, nil
}

// checkPoints gives each core a stretch of the points, and returns the first error.
func (s *Scenario) checkPoints() error {
	errs := make([]error, runtime.GOMAXPROCS(0))
	var checking sync.WaitGroup
	for part := range errs {
		checking.Go(func() {
			for i := part * s.Points() / len(errs); i < (part+1)*s.Points()/len(errs) && errs[part] == nil; i++ {
				_, errs[part] = s.spec(i)
			}
		})
	}
	checking.Wait()
	return cmp.Or(errs...)
}

func (s *Scenario) apply(setting string) error {
	origin := "--set " + setting
	path, text, ok := strings.Cut(setting, "=")
	if path = strings.TrimSpace(path); !ok || path == "" {
		return &InputError{File: origin, Message: "write path=value, such as costs.reconfigure=2"}
	}
	value, err := format.ParseValue(origin, text)
	if err != nil {
		return err
	}
	sweep := s.root.Get("sweep")
	if swept, ok := strings.CutPrefix(path, "sweep."); ok {
		s.root = s.root.With("sweep", cmp.Or(sweep, value.Scalar("")).With(swept, value))
		return nil
	}
	if sweep.Get(path) != nil { // or the sweep would override it
		s.root = s.root.With("sweep", sweep.With(path, nil))
	}
	s.root, err = s.root.Set(path, value)
	return err
}

// AddPolicy adds a policy of the caller's own to a task study. At each point of
// the sweep, build is given the machine that the policy will run on.
func (s *Scenario) AddPolicy(name string, build func(modules.Machine) (modules.Policy, error)) error {
	study, ok := s.first.study.(*taskStudy)
	if !ok {
		return fmt.Errorf("policies need study: task, and %s is a %s study", s.Name, s.Study)
	}
	if name == "" || slices.ContainsFunc(study.policies, func(p policySpec) bool { return strings.EqualFold(p.name, name) }) {
		return fmt.Errorf("the policy needs a name of its own, not %q", name)
	}
	spec := policySpec{name: name, build: func(m modules.Machine, _ settings) (modules.Policy, error) { return build(m) }}
	s.extra, study.policies = append(s.extra, spec), append(study.policies, spec)
	return nil
}

// Source returns what the scenario was made from, with the files that it names.
func (s *Scenario) Source() Source {
	source := s.source
	source.Files = s.files.contents
	return source
}

// Digest identifies the scenario with its settings, seed and files. Comments and layout do not count.
func (s *Scenario) Digest() string {
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %s", s.Name, s.root)
	for _, name := range slices.Sorted(maps.Keys(s.files.contents)) {
		_, _ = fmt.Fprintf(hash, " %x", sha256.Sum256(s.files.contents[name]))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// Seed returns the seed of the random numbers.
func (s *Scenario) Seed() uint64 { return s.first.run.seed }

// A pointSpec is the scenario at one point of its sweep.
type pointSpec struct {
	point Point
	run   runSpec
	study study
}

type runSpec struct {
	seed                          uint64
	replications, maxReplications int64
	precision                     float64
	maxEvents                     int64 // 0 for the study's default
}

func (s *Scenario) spec(index int) (*pointSpec, error) {
	if index == 0 {
		return s.first, nil
	}
	return s.compile(index)
}

func (s *Scenario) compile(index int) (p *pointSpec, err error) {
	p = &pointSpec{point: s.Point(index)}
	defer func() {
		if input := (*InputError)(nil); p.point != nil && errors.As(err, &input) {
			input.Message += fmt.Sprintf(" (at the sweep's point %s)", p.point)
		}
	}()
	root, err := s.treeAt(index)
	if err == nil {
		root, err = root.Check(aScenario, "", format.Seconds(s.Unit))
	}
	if err != nil {
		return p, err
	}
	run := root.Get("run")
	p.run = runSpec{
		seed: uint64(run.Get("seed").Or(1)), replications: int64(run.Get("replications").Or(100_000)),
		maxReplications: int64(run.Get("max_replications").Or(1e8)), precision: run.Get("precision").Or(0), maxEvents: int64(run.Get("max_events").Or(0)),
	}
	r := &reader{files: s.files, unit: format.Seconds(s.Unit)}
	at := root.Get("at").Numbers()
	slices.Sort(at)
	at = slices.Compact(at)
	switch s.Study {
	case "task":
		p.study = r.taskStudy(root, p.run, at, s.extra)
	case "retry":
		p.study = r.retryStudy(root, p.run, at)
	default:
		p.study = r.lifetimeStudy(root, p.run, at)
	}
	return p, r.err
}
