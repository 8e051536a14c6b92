package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/faultsim/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/internal/slurm"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

func slurmCommand() *cobra.Command {
	var scenario scenarioFlags
	var output outputFlags
	var out string
	var shards int
	var wait, dryRun bool
	var extra []string
	passed := [][2]string{{"partition", "partition"}, {"account", "account"}, {"time", "time"}, {"cpus", "cpus-per-task"}}
	command := &cobra.Command{
		Use: "slurm SCENARIO --shards N --out DIR [-- SBATCH_OPTION...]", Short: "Submit the shards as a Slurm job array, and a job that merges them",
		Long: `Slurm submits the shards that are neither done nor queued, and a job that merges them into
DIR/result.txt, .json, .csv and .html. After a cancellation or a time limit, give the same
command again: saved work is kept. DIR must be on a file system that the nodes share.`,
		Example: "  faultsim slurm job.yaml --shards 200 --out job --cpus 8 --time 2:00:00 --wait -- --mem=2G",
		Args: func(command *cobra.Command, arguments []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 {
				arguments = arguments[:dash]
			}
			return needsScenario(command, arguments)
		},
		RunE: func(command *cobra.Command, arguments []string) error {
			switch {
			case shards < 1 || shards > scenarios.MaxShards:
				return badFlag("shards", "give the number of shards, from 1 to %d", scenarios.MaxShards)
			case out == "":
				return badFlag("out", "give a folder that all nodes can reach")
			}
			var options []string
			for _, flag := range passed {
				if value, _ := command.Flags().GetString(flag[0]); value != "" {
					options = append(options, "--"+flag[1]+"="+value)
				}
			}
			s, err := scenario.load(arguments[0])
			if err != nil {
				return err
			}
			open := rundir.Create
			if dryRun {
				open = rundir.Plan
			}
			dir, err := open(out, s, shards)
			if err != nil {
				return err
			}
			batch, err := slurm.New(dir, slices.Concat(options, extra, arguments[1:]))
			if err != nil {
				return badFlag("out", "%v", err)
			}
			if err := submit(command, dir, batch, dryRun); err != nil || dryRun || !wait {
				return err
			}
			return await(command, dir, batch, &output)
		},
	}
	scenario.add(command)
	output.add(command)
	flags := command.Flags()
	flags.IntVar(&shards, "shards", 0, "split the run into `N` shards")
	flags.StringVar(&out, "out", "", "keep the run in `DIR`")
	flags.BoolVar(&wait, "wait", false, "wait for the jobs, and print the result")
	flags.BoolVar(&dryRun, "dry-run", false, "print the scripts, and submit nothing")
	flags.StringArrayVar(&extra, "sbatch", nil, "a further `option` for sbatch, such as --sbatch=--mem=2G")
	for _, flag := range passed {
		flags.String(flag[0], "", "sbatch's --"+flag[1])
	}
	return command
}

func submit(command *cobra.Command, dir *rundir.Dir, batch *slurm.Batch, dryRun bool) error {
	ctx := command.Context()
	// The queue comes first: a shard that ends between the two looks is then seen in one of them.
	queue, err := batch.Queue(ctx)
	if err != nil && !dryRun {
		return err
	}
	survey, err := dir.Survey()
	if err == nil {
		err = errors.Join(survey.Problems...)
	}
	if err != nil {
		return err
	}
	jobs, ids := batch.Arrays(ctx, slices.DeleteFunc(survey.Left(), func(shard int) bool { return queue.Shards[shard] })), queue.Arrays
	switch {
	case survey.Left() == nil:
		say(command, "All %d shards are done, so nothing was submitted. Report with: faultsim merge %s", dir.Shards(), dir.Path)
		return nil
	case jobs == nil && queue.Merging:
		say(command, "What is left is in the queue already, so nothing was submitted.")
		return nil
	case dryRun:
		for _, job := range append(jobs, batch.Merge([]string{"ARRAY_JOB_IDS"})) {
			_, err = io.WriteString(command.OutOrStdout(), job.String()+"\n")
		}
		return err
	}
	if err := batch.Install(); err != nil {
		return err
	}
	const mend = "%w; mend that and give the command again, which submits only what is still missing"
	for _, job := range jobs {
		id, err := job.Submit(ctx)
		if err != nil {
			return fmt.Errorf(mend, err)
		}
		ids = append(ids, id)
		say(command, "Submitted shards %s as job %s.", rundir.Ranges(job.Shards), id)
	}
	id, err := batch.Merge(ids).Submit(ctx)
	if err != nil {
		return fmt.Errorf(mend, err)
	}
	say(command, "Job %s will merge them into %s.", id, filepath.Join(dir.Path, "result.*"))
	return nil
}

func await(command *cobra.Command, dir *rundir.Dir, batch *slurm.Batch, output *outputFlags) error {
	bar := newProgress(command, "waiting for Slurm")
	err := batch.Wait(command.Context(), func() {
		if survey, err := dir.Survey(); err == nil {
			bar.set(survey.Share())
		}
	})
	if bar.clear(); err != nil {
		return err
	}
	survey, err := dir.Survey()
	if err != nil {
		return err
	}
	if left := survey.Left(); left != nil {
		return fmt.Errorf("the jobs have ended, but these shards are unfinished: %s; see the logs in %s, and give the same command again to go on",
			rundir.Ranges(left), filepath.Join(dir.Path, "slurm"))
	}
	return mergeSurveyed(command, dir, survey, mergeFlags{save: true}, output)
}
