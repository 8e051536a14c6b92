package study

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/internal/access"
	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/prism"
	"github.com/faultsim/faultsim/scenarios/internal/records"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// ReadFile refuses a file above the limit without reading all of it. Its errors leave out the name.
func ReadFile(name string, limit int64) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, withoutPath(err)
	}
	defer func() { _ = f.Close() }()
	tooLarge := fmt.Errorf("the file is above the limit of %d MiB", limit>>20)
	info, err := f.Stat()
	if err == nil && (info.Size() > limit || info.Mode()&fs.ModeDevice != 0) {
		return nil, tooLarge
	}
	var size int64 // a pipe has none
	if err == nil {
		size = info.Size()
	}
	if err := budget.Check("reading the file", size); err != nil {
		return nil, err
	}
	var data bytes.Buffer
	data.Grow(int(size) + bytes.MinRead) // so that it is not copied as it is read
	_, err = data.ReadFrom(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, withoutPath(err)
	}
	if int64(data.Len()) > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}

func withoutPath(err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		return pathError.Err
	}
	return err
}

// Files are those that a scenario names. Each is read and parsed once, however many points use it.
type Files struct {
	folder   string // "" if there are none beyond contents
	mu       sync.Mutex
	contents map[string][]byte
	limit    access.Limit

	samples parsed[tableKey, observed]
	logs    parsed[tableKey, *records.Record]
	prisms  parsed[string, *prism.Model]
}

// NewFiles returns the files given by their contents and, unless it is "", those in a folder.
func NewFiles(folder string, contents map[string][]byte) *Files {
	f := &Files{folder: folder, contents: map[string][]byte{}}
	maps.Copy(f.contents, contents)
	return f
}

// Contents returns the files that have been read, by the names that the scenario gives them.
func (f *Files) Contents() map[string][]byte { return f.contents }

// Access returns how open the files are that have been read from the folder.
func (f *Files) Access() access.Limit {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.limit
}

// Derive adds a file that is made, once, from the contents of another. It reports false if that gave nil.
func (f *Files) Derive(name, source string, from func(data []byte) []byte) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if _, made := f.contents[name]; !made {
		f.contents[name] = from(f.contents[source])
	}
	return f.contents[name] != nil
}

// read returns a file's path, for messages, and its contents. Errors blame the key that names it.
func (f *Files) read(key *format.Node, name string) (path string, data []byte, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	path = name
	if !filepath.IsAbs(name) {
		path = filepath.Join(f.folder, filepath.FromSlash(name))
	}
	if data, known := f.contents[name]; known {
		return path, data, nil
	}
	err = fs.ErrNotExist
	if f.folder != "" {
		data, err = ReadFile(path, table.MaxBytes)
	}
	if errors.As(err, new(*budget.Shortage)) {
		return path, nil, key.Errorf("%s: %v", path, err)
	}
	if err != nil {
		return path, nil, key.Errorf("cannot read %s: %v; files are found relative to the scenario", path, err)
	}
	f.contents[name] = data
	f.limit = f.limit.And(access.Of(path))
	return path, data, nil
}

// PRISM reads the chain whose files have the given stem, or whose one file has that name and ends in .pexp.
func (f *Files) PRISM(key *format.Node, stem string, maxStates, maxTransitions int) (*prism.Model, error) {
	return f.prisms.get(stem, func() (*prism.Model, error) {
		if strings.EqualFold(filepath.Ext(stem), ".pexp") {
			path, data, err := f.read(key, stem)
			if err != nil {
				return nil, err
			}
			return prism.ReadCombined(prism.File{Name: path, Data: data}, maxStates, maxTransitions)
		}
		var tra, lab prism.File
		var err error
		tra.Name, tra.Data, err = f.read(key, stem+".tra")
		if advice := ExportAdvice(stem); err != nil && advice != "" {
			return nil, key.Errorf("cannot read %s as a chain: %s", table.Quote(stem), advice)
		}
		if err != nil {
			return nil, err
		}
		lab.Name, lab.Data, err = f.read(key, stem+".lab")
		if err != nil {
			return nil, err
		}
		return prism.Read(tra, lab, maxStates, maxTransitions)
	})
}

type parsed[K comparable, V any] struct {
	mu    sync.Mutex
	known map[K]V
}

func (p *parsed[K, V]) get(key K, parse func() (V, error)) (V, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if value, known := p.known[key]; known {
		return value, nil
	}
	value, err := parse()
	if err != nil {
		return value, err
	}
	if p.known == nil {
		p.known = map[K]V{}
	}
	p.known[key] = value
	return value, nil
}
