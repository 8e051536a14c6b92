package command

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/slurm"
	"github.com/faultsim/faultsim/internal/shard"
	"github.com/spf13/cobra"
)

// slurmFlags say what to submit, and how.
type slurmFlags struct {
	scenario         scenarioFlags
	output           outputFlags
	out              string
	shards, throttle int
	wait, dryRun     bool
	extra            []string
}

// passedOn are the flags that stand for an option of sbatch's.
var passedOn = [][2]string{{"partition", "partition"}, {"account", "account"}, {"time", "time"}, {"cpus", "cpus-per-task"}}

func slurmCommand(program rundir.Program) *cobra.Command {
	f := slurmFlags{scenario: scenarioFlags{program: program}}
	command := &cobra.Command{
		Use:   "slurm SCENARIO --shards N --out DIR [-- SBATCH_OPTION...]",
		Short: "Submit the shards as a Slurm job array, and a job that merges them",
		Long: `Slurm submits the shards that are neither done nor queued, and a job that merges them into
DIR/result.txt, .json, .csv and .html. After a cancellation or a time limit, give the same
command again, or just "faultsim slurm DIR": saved work is kept. DIR must be on a file system
that the nodes share.`,
		Example: "  faultsim slurm job.yaml --shards 200 --out job --cpus 8 --time 2:00:00 --wait -- --mem=2G",
		Args: func(command *cobra.Command, arguments []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 {
				arguments = arguments[:dash]
			}
			return needsScenario(command, arguments)
		},
		RunE: f.run,
	}
	f.scenario.add(command)
	f.output.add(command)
	flags := command.Flags()
	flags.IntVar(&f.shards, "shards", 0, "split the run into `N` shards")
	flags.IntVar(&f.throttle, "throttle", 0, "run at most `N` shards at once")
	flags.StringVar(&f.out, "out", "", "keep the run in `DIR`")
	flags.BoolVar(&f.wait, "wait", false, "wait for the jobs, and print the result")
	flags.BoolVar(&f.dryRun, "dry-run", false, "check the options, print the scripts, and submit nothing")
	flags.StringArrayVar(&f.extra, "sbatch", nil, "a further `option` for sbatch, such as --sbatch=--mem=2G")
	for _, flag := range passedOn {
		flags.String(flag[0], "", "sbatch's --"+flag[1])
	}
	return command
}

func (f *slurmFlags) run(command *cobra.Command, arguments []string) error {
	options, err := f.options(command, arguments[1:])
	if err != nil {
		return err
	}
	dir, err := f.plan(command, arguments[0])
	if err != nil {
		return err
	}
	if err := checkResults(dir, f.output.html); err != nil {
		return err
	}
	batch, err := slurm.New(dir, options)
	if err != nil {
		return badFlag("out", "%v", err)
	}
	for _, note := range append(options.Notes(), f.idleFlagNotes(command)...) {
		say(command, "Note: %s", note)
	}
	s := &submission{command: command, dir: dir, batch: batch, dryRun: f.dryRun}
	if f.output.html != "" && !f.wait {
		s.html, _ = filepath.Abs(f.output.html)
	}
	if err := s.submit(); err != nil || f.dryRun {
		return err
	}
	if f.wait || s.allDone && s.html != "" {
		return await(command, dir, batch, &f.output)
	}
	// The jobs are in, so a queue that cannot be read now is no failure.
	queue, _ := batch.Queue(command.Context())
	return batch.Hopeless(queue)
}

func (f *slurmFlags) options(command *cobra.Command, trailing []string) (slurm.Options, error) {
	if command.Flags().Changed("throttle") && f.throttle < 1 {
		return slurm.Options{}, badFlag("throttle", "give the number of shards that may run at once, 1 or more")
	}
	var own []string
	for _, flag := range passedOn {
		if value, _ := command.Flags().GetString(flag[0]); value != "" {
			own = append(own, "--"+flag[1]+"="+value)
		}
	}
	options, err := slurm.ReadOptions(slices.Concat(own, f.extra, trailing))
	options.Throttle = f.throttle
	return options, err
}

func (f *slurmFlags) idleFlagNotes(command *cobra.Command) (notes []string) {
	for _, flag := range []string{"json", "csv", "all"} {
		if command.Flags().Changed(flag) && !f.wait {
			notes = append(notes, "--"+flag+" has no effect without --wait; the merge job writes result.json and result.csv")
		}
	}
	if command.Flags().Changed("workers") {
		notes = append(notes, "--workers does not reach the shards, which use the CPUs that they are granted; set those with --cpus")
	}
	return notes
}

// plan writes nothing yet.
func (f *slurmFlags) plan(command *cobra.Command, name string) (*rundir.Dir, error) {
	saved, err := openIfSaved(name, f.out, &f.scenario)
	switch {
	case err != nil:
		return nil, err
	case saved != nil && !command.Flags().Changed("shards"):
		return saved, nil
	case f.shards < 1 || f.shards > shard.Max:
		return nil, badFlag("shards", "give the number of shards, from 1 to %d", shard.Max)
	case saved != nil:
		return f.scenario.program.Replan(saved.Path, saved.Scenario, f.shards)
	case f.out == "":
		return nil, badFlag("out", "give a folder that all nodes can reach")
	}
	s, err := f.scenario.load(name)
	if err != nil {
		return nil, err
	}
	return f.scenario.program.Replan(f.out, s, f.shards)
}

func await(command *cobra.Command, dir *rundir.Dir, batch *slurm.Batch, output *outputFlags) error {
	bar := newProgress(command, "waiting for Slurm")
	shown := map[string]bool{}
	err := batch.Wait(command.Context(), func(queue slurm.Queue) {
		reasons := queue.Reasons()
		for _, reason := range slices.Sorted(maps.Keys(reasons)) {
			if !shown[reason] {
				shown[reason] = true
				bar.clear()
				say(command, "Job %s is pending: %s.", reasons[reason], reason)
			}
		}
		if survey, err := dir.Survey(); err == nil {
			bar.set(survey.Share())
		}
	})
	bar.clear()
	if err != nil {
		return err
	}
	survey, err := dir.Survey()
	if err != nil {
		return err
	}
	if left := survey.Left(); left != nil {
		return fmt.Errorf("the jobs have ended, but these shards are unfinished: %s; "+
			"see the logs in %s, and give the same command again to go on",
			rundir.Ranges(left), batch.Logs())
	}
	return mergeSurveyed(command, dir, survey, mergeFlags{save: true}, output)
}
