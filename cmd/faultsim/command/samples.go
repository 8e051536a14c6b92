package command

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

// samplesFlag asks for the raw results.
type samplesFlag struct {
	path string
	kept *scenarios.Samples // nil unless there is a path
}

func (f *samplesFlag) add(command *cobra.Command) {
	command.Flags().StringVar(&f.path, "samples", "", "also write each replication's results to `FILE`, as CSV")
}

// prepare takes the path of the report, if there is one.
func (f *samplesFlag) prepare(html string) error {
	if f.path == "" {
		return nil
	}
	if html != "" && rundir.Same(html, f.path) {
		return badFlag("samples", "names the same file as --html; name another")
	}
	f.kept = &scenarios.Samples{}
	return checkWritable("samples", f.path, samplesFile)
}

// checkInputs keeps earlier samples that the scenario reads as its data.
func (f *samplesFlag) checkInputs(s *scenarios.Scenario) error {
	existing, _ := os.Stat(f.path)
	if existing == nil || !existing.Mode().IsRegular() {
		return nil
	}
	for name, input := range s.Source().Files {
		if int64(len(input)) != existing.Size() {
			continue
		}
		if data, err := os.ReadFile(f.path); err == nil && bytes.Equal(data, input) {
			return badFlag("samples", "%s holds the scenario's input %s, which would be lost; name another file", f.path, name)
		}
	}
	return nil
}

// checkSaved refuses a part of a saved run, and one whose replications this build cannot repeat.
func (f *samplesFlag) checkSaved(dir *rundir.Dir, isWhole bool) error {
	switch {
	case f.path == "":
		return nil
	case !isWhole:
		return badFlag("samples", "needs the whole run; when all shards are done, use: %s merge %s --samples %s",
			dir.Program.Name, dir.Path, f.path)
	case dir.CheckBuild() != nil:
		return badFlag("samples", "%s was begun by another build of faultsim, whose replications may differ; "+
			"use that build, or run the scenario again", dir.Path)
	}
	return f.checkInputs(dir.Scenario)
}

func (f *outputFlags) writeSamples(command *cobra.Command, s *scenarios.Scenario) error {
	if f.samples.path == "" {
		return nil
	}
	// A draft can be large, so a signal must not leave it behind. A second one ends the program at once.
	ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	defer stop()
	bar := newProgress(command, "writing samples")
	defer bar.clear()
	return writeFile(f.samples.path, samplesFile, s.Source().Access, func(w io.Writer) error {
		return s.WriteSamples(ctx, w, f.options(bar))
	})
}
