package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

func parseShard(text string) (part shard.Shard, err error) {
	index, count, _ := strings.Cut(cmp.Or(text, "0/1"), "/")
	part.Index, err = strconv.Atoi(index)
	if err == nil {
		part.Count, err = strconv.Atoi(count)
	}
	if err != nil || !part.Valid() {
		return part, badFlag("shard", "write I/N, with I from 0 to N-1 and N up to %d, such as 0/8", shard.Max)
	}
	return part, nil
}

// openIfSaved opens the run directory that is named in place of a scenario. For any other name it returns nil.
func openIfSaved(name, out string, flags *scenarioFlags) (*rundir.Dir, error) {
	// "run tmr-harsh --out tmr-harsh" must mean the same once that folder exists.
	_, notEmbedded := scenarios.Embedded(name)
	if !rundir.Is(name) || out != "" && notEmbedded == nil {
		return nil, nil
	}
	settings, err := flags.settings()
	moved := out != "" && !rundir.Same(out, name)
	if err != nil || len(settings) > 0 || moved {
		return nil, &scenarios.InputError{File: name, Message: "is a saved run, which cannot be changed or moved by flags; " +
			"start a new one from the scenario"}
	}
	return flags.program.Open(name)
}

// A shardRange is the shards of a saved run that one command works on.
type shardRange struct {
	*rundir.Dir
	first, end int
}

// planShardRange takes one shard or, if none is named, all. It writes nothing.
func planShardRange(name, out, shardFlag string, flags *scenarioFlags) (*shardRange, error) {
	shard, err := parseShard(shardFlag)
	if err != nil {
		return nil, err
	}
	dir, err := planRun(name, out, shard.Count, flags)
	switch {
	case err != nil:
		return nil, err
	case shardFlag == "":
		return &shardRange{dir, 0, dir.Shards()}, nil
	case shard.Count != dir.Shards():
		return nil, badFlag("shard", "this run has %d shards, not %d", dir.Shards(), shard.Count)
	}
	return &shardRange{dir, shard.Index, shard.Index + 1}, nil
}

func planRun(name, out string, shards int, flags *scenarioFlags) (*rundir.Dir, error) {
	if saved, err := openIfSaved(name, out, flags); saved != nil || err != nil {
		return saved, err
	}
	if out == "" {
		return nil, badFlag("shard", "needs --out DIR, where the shard is saved for merge")
	}
	s, err := flags.load(name)
	if err != nil {
		return nil, err
	}
	return flags.program.Plan(out, s, shards)
}

// left returns the share of the whole run that the range has still to do.
func (s *shardRange) left() (share float64, err error) {
	survey, err := s.Survey()
	if err != nil {
		return 0, err
	}
	for _, done := range survey.Done[s.first:s.end] {
		share += (1 - done) / float64(s.Shards())
	}
	if share > 0 {
		err = s.CheckBuild()
	}
	return share, err
}

func (s *shardRange) run(command *cobra.Command, output *outputFlags) error {
	dir := s.Dir
	first := s.first
	end := s.end
	err := dir.Make()
	ctx, stop := signal.NotifyContext(command.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	bar := newProgress(command, "simulating")
	for i := first; i < end && err == nil; i++ {
		err = dir.RunShard(ctx, i, scenarios.Options{Workers: output.workers.count(),
			Progress: func(done float64) { bar.set((float64(i-first) + done) / float64(end-first)) }})
	}
	bar.clear()
	interrupted := ctx.Err() != nil && (err == nil || errors.Is(err, context.Cause(ctx)))
	stop()
	switch {
	case interrupted:
		return fmt.Errorf("stopped; the work so far is saved in %s, and the same command resumes it", dir.Path)
	case err != nil:
		return err
	case end-first < dir.Shards():
		say(command, "Shard %s is done. When all are, report with: %s merge %s",
			shard.Shard{Index: first, Count: dir.Shards()}, dir.Program.Name, dir.Path)
		return nil
	}
	return merge(command, dir, nil, mergeFlags{}, output)
}

type mergeFlags struct{ partial, save bool }

func merge(command *cobra.Command, dir *rundir.Dir, others []string, flags mergeFlags, output *outputFlags) error {
	survey, err := dir.Survey(others...)
	if err != nil {
		return err
	}
	return mergeSurveyed(command, dir, survey, flags, output)
}

func mergeSurveyed(command *cobra.Command, dir *rundir.Dir, survey *rundir.Survey, flags mergeFlags, output *outputFlags) error {
	for _, note := range survey.Notes {
		say(command, "Note: %s", note)
	}
	bar := newProgress(command, "merging")
	options := output.options(bar)
	options.Curves = options.Curves || flags.save
	r, err := dir.Merge(command.Context(), survey, flags.partial, options)
	bar.clear()
	if err != nil {
		return err
	}
	for _, problem := range survey.Problems {
		say(command, "Left out: %v", problem)
	}
	if flags.save {
		err = saveResults(dir, r)
	}
	return cmp.Or(err, output.write(command, dir.Scenario, r))
}

func mergeCommand(program rundir.Program) *cobra.Command {
	var output outputFlags
	var flags mergeFlags
	command := &cobra.Command{
		Use: "merge DIR [MORE_DIRS...]", Short: "Report on a run's shards, just as a single run would", Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, folders []string) error {
			dir, err := program.Open(folders[0])
			if err != nil {
				return err
			}
			if err := output.samples.checkSaved(dir, !flags.partial); err != nil {
				return err
			}
			if flags.save {
				if err := checkResults(dir, output.html); err != nil {
					return err
				}
			}
			return merge(command, dir, folders[1:], flags, &output)
		},
	}
	output.add(command)
	output.samples.add(command)
	command.Flags().BoolVar(&flags.partial, "partial", false, "report on the work that is there, marked as partial")
	command.Flags().BoolVar(&flags.save, "save", false, "also write result.txt, .json, .csv and .html in DIR")
	return command
}

func statusCommand(program rundir.Program) *cobra.Command {
	return &cobra.Command{
		Use: "status DIR", Short: "Show what a saved run has done, and what is left", Args: needs("a folder made by run --out"),
		RunE: func(command *cobra.Command, arguments []string) error {
			dir, err := program.Open(arguments[0])
			if err != nil {
				return err
			}
			survey, err := dir.Survey()
			if err != nil {
				return err
			}
			var t report.Text
			t.Wrap("", "%s, seed %d: %.1f%% done; %d of %d shards are finished", dir.Scenario.Name, dir.Scenario.Seed(),
				float64(int(1000*survey.Share()))/10, dir.Shards()-len(survey.Left()), dir.Shards())
			for i, label := range []string{"finished     ", "under way    ", "not started  "} {
				if shards := survey.Shards(func(done float64) bool { return [...]bool{done == 1, done > 0 && done < 1, done == 0}[i] }); shards != nil {
					t.Wrap(label, "%s", strings.ReplaceAll(rundir.Ranges(shards), ",", ", "))
				}
			}
			for _, problem := range survey.Problems {
				t.Wrap("problem      ", "%v", problem)
			}
			_, err = io.WriteString(command.OutOrStdout(), t.String())
			return err
		},
	}
}
