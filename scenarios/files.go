package scenarios

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/faults/table"
	"github.com/faultsim/faultsim/scenarios/internal/prism"
)

//go:embed examples/*.yaml
var examples embed.FS

// List returns the names of the embedded scenarios.
func List() (names []string) {
	entries, _ := examples.ReadDir("examples")
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry.Name(), ".yaml"))
	}
	return names
}

// Embedded returns the text of an embedded scenario.
func Embedded(name string) ([]byte, error) {
	text, err := examples.ReadFile("examples/" + name + ".yaml")
	if err != nil {
		nearest, _ := table.Nearest(name, List())
		return nil, &InputError{File: name, Message: fmt.Sprintf("no such file or embedded scenario; did you mean %q? `faultsim list` names them all", nearest)}
	}
	return text, nil
}

// readFile refuses a file above the limit without reading all of it.
func readFile(name string, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("the file is above the limit of %d MiB", limit>>20)
	f, err := os.Open(name)
	var data []byte
	if err == nil {
		defer func() { _ = f.Close() }()
		if info, err := f.Stat(); err == nil && (info.Size() > limit || info.Mode()&fs.ModeDevice != 0) {
			return nil, tooLarge
		}
		data, err = io.ReadAll(io.LimitReader(f, limit+1))
	}
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		return nil, pathError.Err
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}

// files are those that a scenario names. Each is read and parsed once, however many points use it.
type files struct {
	folder   string // "" if there are none beyond contents
	mu       sync.Mutex
	contents map[string][]byte

	samples parsed[sampleKey, *dist.Empirical]
	logs    parsed[logKey, *fit.Record]
	prisms  parsed[string, *prism.Model]
}

func newFiles(folder string, contents map[string][]byte) *files {
	f := &files{folder: folder, contents: map[string][]byte{}}
	maps.Copy(f.contents, contents)
	return f
}

// read returns a file's path, for messages, and its contents. Errors blame the key that names it.
func (f *files) read(key *node, name string) (path string, data []byte, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if path = name; !filepath.IsAbs(name) {
		path = filepath.Join(f.folder, filepath.FromSlash(name))
	}
	data, ok := f.contents[name]
	if !ok {
		if err = fs.ErrNotExist; f.folder != "" {
			data, err = readFile(path, table.MaxBytes)
		}
		if err != nil {
			return path, nil, key.Errorf("cannot read %s: %v; files are found relative to the scenario", path, err)
		}
		f.contents[name] = data
	}
	return path, data, nil
}

type parsed[K comparable, V any] struct {
	mu    sync.Mutex
	known map[K]V
}

func (p *parsed[K, V]) get(key K, parse func() (V, error)) (value V, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	value, ok := p.known[key]
	if ok {
		return value, nil
	}
	if value, err = parse(); err == nil {
		if p.known == nil {
			p.known = map[K]V{}
		}
		p.known[key] = value
	}
	return value, err
}
