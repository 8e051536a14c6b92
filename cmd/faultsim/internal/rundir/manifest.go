package rundir

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/faultsim/faultsim/internal/access"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios"
)

const manifestName = "run.json"

type manifest struct {
	Version int `json:"faultsim_run"`
	identity
	// Name is the scenario's. It may come from a file's name, which another system would take apart in another way.
	Name     rawText       `json:"name,omitempty"`
	File     input         `json:"file"`
	Settings []rawText     `json:"settings"`
	Inputs   []input       `json:"inputs"`
	Program  shard.Program `json:"program,omitzero"`
}

// A rawText keeps its bytes in JSON, which would replace those that are not UTF-8.
type rawText string

type encodedText struct {
	Base64 []byte `json:"base64"`
}

func (t rawText) MarshalJSON() ([]byte, error) {
	if utf8.ValidString(string(t)) {
		return json.Marshal(string(t))
	}
	return json.Marshal(encodedText{[]byte(t)})
}

func (t *rawText) UnmarshalJSON(data []byte) error {
	var encoded encodedText
	if json.Unmarshal(data, &encoded) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = rawText(encoded.Base64)
	return nil
}

type input struct {
	Name   rawText `json:"name"`
	SHA256 string  `json:"sha256"`
}

// prefix begins the name of the input's copy. It holds the checksum, so that two runs that race
// for one folder cannot spoil each other's inputs.
func (i input) prefix() string { return fmt.Sprintf("%.12s-", filepath.Base(i.SHA256)) }

var unportable = regexp.MustCompile(`[<>:"|?*\x00-\x1f\x{FFFD}]`)

// path gives the copy a name that every system can store.
func (i input) path(folder string) string {
	const mostBytes = 100
	name := unportable.ReplaceAllString(baseName(string(i.Name)), "_")
	start := max(0, len(name)-mostBytes)
	for start < len(name) && !utf8.RuneStart(name[start]) {
		start++
	}
	return filepath.Join(folder, "inputs", i.prefix()+name[start:])
}

// find goes by the checksum alone, since a copy to another system may have changed the rest of the name.
func (i input) find(folder string) (path string, data []byte, err error) {
	entries, _ := os.ReadDir(filepath.Join(folder, "inputs"))
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), i.prefix()) {
			continue
		}
		path = filepath.Join(folder, "inputs", entry.Name())
		if data, err = os.ReadFile(path); err == nil && checksum(data) == i.SHA256 {
			return path, data, nil
		}
	}
	return "", nil, refuse(i.path(folder), "is missing or has been changed; put back the original %s", i.Name)
}

// baseName takes a path of any system.
func baseName(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }

// writeManifest stores the scenario and its files first.
func (d *Dir) writeManifest() error {
	source := d.Scenario.Source()
	m := manifest{Version: formatVersion, identity: d.identity, Name: rawText(d.Scenario.Name), Program: d.Scenario.Program()}
	for _, setting := range source.Settings {
		m.Settings = append(m.Settings, rawText(setting))
	}
	err := os.MkdirAll(filepath.Join(d.Path, "inputs"), 0o777)
	store := func(name string, data []byte) input {
		in := input{rawText(name), checksum(data)}
		if err == nil {
			err = writeNew(source.Access, in.path(d.Path), data)
		}
		return in
	}
	m.File = store(source.File, source.Text)
	for _, name := range slices.Sorted(maps.Keys(source.Files)) {
		m.Inputs = append(m.Inputs, store(name, source.Files[name]))
	}
	if err != nil {
		return err
	}
	text, _ := json.MarshalIndent(m, "", "  ") // it cannot fail
	text = append(text, '\n')
	if d.recut {
		return WriteWithin(source.Access, filepath.Join(d.Path, manifestName), 0o666, Bytes(text))
	}
	return writeNew(source.Access, filepath.Join(d.Path, manifestName), text)
}

// narrow brings what is saved within the limit of inputs that have since been made more private.
// The manifest comes last, as it tells whether that has been done.
func (d *Dir) narrow() {
	limit := d.Scenario.Source().Access
	path := filepath.Join(d.Path, manifestName)
	m, err := readManifest(d.Path)
	if info, _ := os.Stat(path); err != nil || info == nil || !limit.Exceeded(info) {
		return
	}
	var saved []string
	for _, in := range append(m.Inputs, m.File) {
		copied, _, _ := in.find(d.Path)
		saved = append(saved, copied)
	}
	for index := range d.Shards() {
		saved = append(saved, d.shardPath(index))
	}
	for _, file := range append(saved, path) {
		_ = limit.Narrow(file) // it may be missing, or another user's
	}
}

func readManifest(folder string) (m manifest, err error) {
	path := filepath.Join(folder, manifestName)
	data, err := reread(path, readWhole)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return m, refuse(folder, "is not a run directory, as it has no %s; make one with run --out", manifestName)
	case err != nil:
		return m, refuse(path, "%v", errors.Unwrap(err))
	case json.Unmarshal(data, &m) == nil && m.Version > formatVersion:
		return m, refuse(path, "has format %d, which needs a newer faultsim", m.Version)
	case len(data) > 0 && !bytes.Contains(data, []byte(`"faultsim_run"`)):
		return m, refuse(path, "is damaged, or is not faultsim's; choose another folder, or move it away and give the first command again")
	case m.Version < 1 || m.Shards < 1 || m.Shards > shard.Max:
		return m, refuse(path, "is damaged; remove it, and give the first command again to restore it")
	}
	return m, nil
}

// scenario opens the one that a folder holds.
func (m manifest) scenario(p Program, folder string, limit access.Limit) (*scenarios.Scenario, error) {
	copied, text, err := m.File.find(folder)
	if err != nil {
		return nil, err
	}
	source := scenarios.Source{File: string(m.File.Name), Text: text, Files: map[string][]byte{}, Access: limit.And(access.Of(copied))}
	source.Origin = shard.Origin{
		Format:  m.Version,
		Digest:  m.Scenario,
		Program: m.Program,
		Name:    string(m.Name),
		Copy:    strings.TrimPrefix(filepath.Base(copied), m.File.prefix()),
	}
	for _, setting := range m.Settings {
		source.Settings = append(source.Settings, string(setting))
	}
	for _, in := range m.Inputs {
		path, data, err := in.find(folder)
		if err != nil {
			return nil, err
		}
		source.Files[string(in.Name)] = data
		source.Access = source.Access.And(access.Of(path))
	}
	s, err := p.Catalog.Open(source)
	if err != nil {
		return nil, err
	}
	if s.Digest() != m.Scenario || s.Seed() != m.Seed {
		return nil, refuse(filepath.Join(folder, manifestName), "has been changed; remove it, and give the first command again to restore it")
	}
	return s, nil
}
