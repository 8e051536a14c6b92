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
	"slices"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/internal/access"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/released"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/sweep"
	"github.com/faultsim/faultsim/scenarios/internal/table"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
	"github.com/faultsim/faultsim/scenarios/readable"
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
	// Access is how open its files are on disk, and so how open the command leaves what repeats them.
	Access access.Limit
	// Origin is for the command, which sets it where the source comes from a saved run.
	Origin shard.Origin
}

// A Scenario has been checked at every point of its sweep, and is ready to run.
type Scenario struct {
	Name, Description, Study, Unit string

	catalog     *Catalog
	ownTypes    *sync.Map // the names of the types at any point that are not built in
	source      Source
	release     released.Release // by whose rules it is read
	files       *study.Files
	root        *format.Node // with the settings applied
	parser      *format.Parser
	recorded    study.RecordedSizes
	grid        sweep.Grid
	passedOver  passedOver
	set         sweep.Setter
	variants    uncertain.Variants
	inputNotes  []string // on the uncertain inputs
	ownPolicies []catalog.Spec
	ownFormulas []ask.Formula
	first       *pointSpec
}

// Load reads a scenario file, or else the embedded scenario of that name, and
// applies settings of the form path=value.
func (c *Catalog) Load(name string, settings ...string) (*Scenario, error) {
	text, err := study.ReadFile(name, format.MaxBytes)
	info, _ := os.Stat(name)
	var limit access.Limit
	switch {
	case errors.Is(err, fs.ErrNotExist) || info != nil && info.IsDir():
		text, err = Embedded(name)
	case err != nil:
		err = &InputError{File: name, Message: err.Error()}
	default:
		limit = access.Of(name)
	}
	if err != nil {
		return nil, err
	}
	return c.open(Source{File: name, Text: text, Settings: settings, Access: limit}, filepath.Dir(name))
}

// Open reads a scenario from memory. It touches no files.
func (c *Catalog) Open(source Source) (*Scenario, error) { return c.open(source, "") }

func (c *Catalog) open(source Source, folder string) (*Scenario, error) {
	if err := checkProgram(source); err != nil {
		return nil, err
	}
	release := released.Of(source.Origin)
	source.Text = release.Text(source.Text)
	root, err := parse(source)
	if err != nil {
		return nil, err
	}
	s := &Scenario{catalog: c, ownTypes: &sync.Map{}, source: source, release: release, root: root}
	s.files = study.NewFiles(folder, release.Files(source.Files))
	s.recorded = study.ReadRecordedSizes(root)
	for _, setting := range source.Settings {
		if err := s.apply(setting); err != nil {
			return nil, err
		}
	}
	s.root = release.Values(s.root)
	s.readHeading()
	s.parser = &format.Parser{Unit: readable.Seconds(s.Unit)}
	s.set = s.paths().Set
	axes := sweep.Scenario{Root: s.root, Shape: s.catalog.shape, Unit: s.Unit, Paths: s.paths(), Table: s.files.Points}
	s.grid, err = sweep.Read(axes)
	if err != nil {
		return nil, err
	}
	if err := s.passOver(); err != nil {
		return nil, err
	}
	s.first, err = s.spec(0)
	if err != nil {
		return nil, err
	}
	if err := s.checkPoints(); err != nil {
		return nil, err
	}
	if err := s.readInputs(axes); err != nil {
		return nil, err
	}
	if err := s.checkDeclarations(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Scenario) paths() sweep.Paths {
	return sweep.NewPaths(s.catalog.shape, strings.ToLower(s.root.Get("study").TextOr("")), s.release.Set)
}

// parse returns the tree of a scenario in a format that this release reads.
func parse(source Source) (*format.Node, error) {
	root, err := format.Parse(source.File, source.Text)
	if advice := study.ExportAdvice(source.File); advice != "" && root.Get("faultsim") == nil {
		return nil, &InputError{File: source.File, Message: "this is no scenario: " + advice}
	}
	if err != nil {
		return nil, err
	}
	if !root.IsMapping() {
		return nil, root.Errorf("this is no scenario; start from one of those that `faultsim list` names")
	}
	if given := root.Get("faultsim"); given != nil {
		version, err := given.Check(keys.Whole(0, 1e9), "faultsim", 0)
		if err == nil && version.Or(0) > FormatVersion {
			return nil, version.Errorf("format %s needs a newer faultsim; this one reads format %d", version.Text, FormatVersion)
		}
	}
	return root.With(schemaKey, nil), nil
}

// readHeading reads the keys that no sweep can change.
func (s *Scenario) readHeading() {
	file := s.release.File(s.source.File, s.source.Origin)
	stem := strings.TrimSuffix(file, filepath.Ext(file))
	s.Name = cmp.Or(s.source.Origin.Name, s.root.Get("name").TextOr(stem))
	s.Description = s.root.Get("description").TextOr("")
	s.Study = strings.ToLower(s.root.Get("study").TextOr(""))
	s.Unit = s.root.Get("unit").TextOr("")
	if readable.Seconds(s.Unit) > 0 {
		s.Unit = strings.ToLower(s.Unit)
	}
}

func (s *Scenario) apply(setting string) error {
	origin := "--set " + setting
	path, text, ok := strings.Cut(setting, "=")
	path = strings.TrimSpace(path)
	if !ok || path == "" {
		return &InputError{File: origin, Message: "write path=value, such as costs.reconfigure=2"}
	}
	value, err := format.ParseValue(origin, text)
	if err != nil {
		return err
	}
	s.root, err = s.paths().Override(s.root, path, value)
	return err
}

// Source returns what the scenario was made from, with the files that it names.
func (s *Scenario) Source() Source {
	source := s.source
	source.Files = s.files.Contents()
	source.Access = source.Access.And(s.files.Access())
	return source
}

// Digest identifies the scenario with its settings, seed, files and own types of policy. Comments and layout do not count.
func (s *Scenario) Digest() string {
	if s.release.Earlier() { // its text has been rewritten
		return s.source.Origin.Digest
	}
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %s", s.Name, s.root)
	if sizes := s.recorded.Logged(); !slices.Equal(sizes, study.ReadRecordedSizes(s.root).Logged()) { // a setting hides them
		_, _ = fmt.Fprint(hash, " recorded ", sizes)
	}
	if program := s.Program(); program.Path != "" {
		_, _ = fmt.Fprintf(hash, " %q %s", program.Path, program.Declarations)
	}
	for _, name := range slices.Sorted(maps.Keys(s.files.Contents())) {
		_, _ = fmt.Fprintf(hash, " %x", sha256.Sum256(s.files.Contents()[name]))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// Seed returns the seed of the random numbers.
func (s *Scenario) Seed() uint64 { return s.first.run.Seed }
