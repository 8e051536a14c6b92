package sweep

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const (
	parametersKey   = "parameters"
	parameterPrefix = parametersKey + "."
)

// A Setter returns a copy of a tree with the value at a path, as [format.Node.Set] does.
type Setter func(root *format.Node, path string, value *format.Node) (*format.Node, error)

// Paths knows the spellings of a scenario's paths: a name that is no top-level key is a parameter's.
type Paths struct {
	keys []string // at the top level
	set  Setter
}

// NewPaths returns the paths of a study.
func NewPaths(scenario *format.Shape, study string, set Setter) Paths {
	fields := slices.Clone(scenario.Fields)
	for _, variant := range scenario.Variants {
		if slices.Contains(variant.Words, study) {
			fields = append(fields, variant.Fields...)
		}
	}
	p := Paths{set: set}
	for _, field := range fields {
		p.keys = append(p.keys, field.Name)
	}
	return p
}

func (p Paths) isBareName(path string) bool {
	return path != "" && !strings.Contains(path, ".") && !slices.Contains(p.keys, strings.ToLower(path))
}

// full returns the one spelling of a path, in lower case.
func (p Paths) full(path string) string {
	if p.isBareName(path) {
		path = parameterPrefix + path
	}
	return strings.ToLower(path)
}

// parameter returns the name, in lower case, of the parameter at a path.
func (p Paths) parameter(path string) (name string, ok bool) {
	return strings.CutPrefix(p.full(path), parameterPrefix)
}

// Set is a [Setter] that also takes a parameter's name for its path.
func (p Paths) Set(root *format.Node, path string, value *format.Node) (*format.Node, error) {
	parameters := root.Get(parametersKey)
	if !p.isBareName(path) || !parameters.IsMapping() {
		return p.set(root, path, value)
	}
	if parameters.Get(path) != nil {
		return p.set(root, parameterPrefix+path, value)
	}
	if nearest, found := format.Suggest(path, append(keysOf(parameters), p.keys...)); found {
		return nil, value.At(path).Errorf("is no parameter or key; did you mean %s?", table.Quote(nearest))
	}
	return nil, value.At(path).Errorf("is no parameter or key; add it to parameters, or mend the name")
}

func keysOf(mapping *format.Node) (keys []string) {
	for _, entry := range mapping.List() {
		keys = append(keys, entry.Key)
	}
	return keys
}

func firstStep(path string) string {
	step, _, _ := strings.Cut(path, ".")
	return strings.ToLower(step)
}

func lastStep(path string) string { return strings.ToLower(path[strings.LastIndex(path, ".")+1:]) }

// within reports whether a full path is the outer one, or lies beneath it.
func within(path, outer string) bool { return strings.HasPrefix(path+".", outer+".") }

// overlap reports whether two full paths may lead to the same value, or one into the other's.
func overlap(a, b string) bool {
	stepsA, stepsB := strings.Split(a, "."), strings.Split(b, ".")
	for i := range min(len(stepsA), len(stepsB)) {
		if stepsA[i] != stepsB[i] && stepsA[i] != "*" && stepsB[i] != "*" {
			return false
		}
	}
	return true
}
