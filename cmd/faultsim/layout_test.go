package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers go from the bottom up. A package may import its own layer and those beneath it.
var layers = [][]string{
	{"internal"},
	{"sim", "faults/dist"},
	{"internal/hazard"},
	{"faults"},
	{"modules", "analytic", "internal/analytic"},
	{"internal/models", "internal/features"},
	{"policies"},
	{"scenarios/result", "scenarios/readable", "scenarios/internal/evidence"},
	{"internal/shard"},
	{"scenarios/internal"},
	{"scenarios", "scenarios/internal/try"},
	{"cmd", "bench", "examples"},
}

// The simulators and the solvers check each other, so neither may import the other.
var (
	simulators = []string{"sim", "modules", "faults/memory", "scenarios/internal/repairable", "scenarios/internal/clearing"}
	solvers    = []string{"analytic", "internal/analytic"}
)

// These search and rank without knowing what a machine is.
var blindToMachines = []string{"scenarios/result", "scenarios/internal/tune", "scenarios/internal/decide", "scenarios/internal/sweep"}

func within(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(path+"/", folder+"/") })
}

// layerOf goes by the deepest folder that holds the package.
func layerOf(path string) (layer int) {
	var deepest string
	for i, folders := range layers {
		for _, folder := range folders {
			if within(path, folder) && len(folder) > len(deepest) {
				deepest, layer = folder, i
			}
		}
	}
	return layer
}

// sourceFiles returns the Go files that are no tests, by their paths from the root.
func sourceFiles(t *testing.T) (files []string) {
	t.Helper()
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(root, path)
		isSource := strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
		if isSource && !strings.Contains(relative, "testdata") {
			files = append(files, filepath.ToSlash(relative))
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatal("no source was found:", err)
	}
	return files
}

func importsOf(t *testing.T, file string) (paths []string) {
	t.Helper()
	parsed, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, file), nil, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range parsed.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		paths = append(paths, path)
	}
	return paths
}

// breach says which rule an import breaks, or "".
func breach(file, imported string) string {
	ours, isOurs := strings.CutPrefix(imported, "github.com/faultsim/faultsim/")
	switch {
	case within(file, solvers...) && strings.Contains(imported, "rand"):
		return "a solver draws no random numbers"
	case imported == "golang.org/x/exp/rand" && file != "sim/stream.go":
		return "streams are made in one file"
	case !isOurs:
		return ""
	case layerOf(ours) > layerOf(file):
		return "it runs back up"
	case within(file, simulators...) && within(ours, solvers...), within(file, solvers...) && within(ours, simulators...):
		return "the simulators and the solvers must stay apart"
	case within(file, blindToMachines...) && within(ours, "modules", "faults", "policies"):
		return "it must know nothing of machines"
	}
	return ""
}

func TestImportsKeepToTheLayout(t *testing.T) {
	for _, file := range sourceFiles(t) {
		for _, imported := range importsOf(t, file) {
			if rule := breach(file, imported); rule != "" {
				t.Errorf("%s imports %s: %s", file, imported, rule)
			}
		}
	}
}

func TestPackagesStaySmall(t *testing.T) {
	const mostLines = 2500
	lines := map[string]int{}
	for _, file := range sourceFiles(t) {
		text, err := os.ReadFile(filepath.Join(root, file))
		if err != nil {
			t.Fatal(err)
		}
		lines[filepath.Dir(file)] += strings.Count(string(text), "\n")
	}
	for folder, count := range lines {
		if count > mostLines {
			t.Errorf("%s has %d lines without its tests, and may have %d: give one of its jobs a package", folder, count, mostLines)
		}
	}
}
