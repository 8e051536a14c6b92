package command

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

func runCommand(program rundir.Program) *cobra.Command {
	scenario := scenarioFlags{program: program}
	var output outputFlags
	var out, shard string
	var dryRun bool
	command := &cobra.Command{
		Use: "run SCENARIO", Aliases: []string{"sweep"}, Short: "Simulate, solve, and name the best policy", Args: needsScenario,
		Long: `Run simulates a scenario, solves it where a solver applies, and prints both with a verdict:

  agrees        the estimate fits the exact value
  disagrees     it does not; by chance that happens in one run of a thousand at most
  inconclusive  there were too few events to tell
  unchecked     no exact solver applies, and a note says why

SCENARIO is a YAML or JSON file, a name from "faultsim list", or a folder made by --out.
A path names a key, with list items by their name, their index, or * for all.`,
		Example: `  faultsim run task-exponential --set policies.fixed.duration=optimal
  faultsim run rollback-cluster --objective p99 --html report.html
  faultsim run task-exponential --sweep costs.reconfigure=0.01:10:7:log --csv
  faultsim run job.yaml --out job --shard 0/8`,
		RunE: func(command *cobra.Command, arguments []string) error {
			if out != "" || shard != "" || rundir.Is(arguments[0]) {
				saved, err := planShardRange(arguments[0], out, shard, &scenario)
				if err != nil {
					return err
				}
				isWhole := saved.end-saved.first == saved.Shards()
				if err := output.samples.checkSaved(saved.Dir, isWhole); err != nil {
					return err
				}
				if !dryRun {
					return saved.run(command, &output)
				}
				left, err := saved.left()
				if err != nil {
					return err
				}
				return forecast(command, saved.Scenario, left, &output)
			}
			s, err := scenario.load(arguments[0])
			if err != nil {
				return err
			}
			if err := output.samples.checkInputs(s); err != nil {
				return err
			}
			if dryRun {
				return forecast(command, s, 1, &output)
			}
			return output.produce(command, "simulating", s, s.Run)
		},
	}
	scenario.add(command)
	output.add(command)
	output.samples.add(command)
	command.Flags().StringVar(&out, "out", "", "save progress in `DIR`; the same command then resumes")
	command.Flags().StringVar(&shard, "shard", "", "run only part `I/N`, with I from 0; needs --out")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "check and list the points, and estimate the time")
	return command
}

// forecast is for some share of the work.
func forecast(command *cobra.Command, s *scenarios.Scenario, share float64, output *outputFlags) error {
	duration, err := s.Forecast(command.Context(), scenarios.Options{Workers: output.workers.count()})
	outlook := fmt.Sprintf("It would take roughly %s.", roughly(time.Duration(share*float64(duration))))
	if share == 0 {
		outlook = "Nothing is left to simulate."
	} else if share < 1 {
		outlook = fmt.Sprintf("This would do %.3g%% of the run. %s", 100*share, outlook)
	}
	if errors.Is(err, scenarios.ErrNoForecast) {
		outlook = "It may take long: " + scenarios.ErrNoForecast.Error() + "."
	} else if err != nil {
		return err
	}
	var t report.Text
	for i := 0; i < s.Points() && s.Point(0) != nil; i++ {
		t.Wrap(fmt.Sprintf("%6d  ", i), "%s", s.Point(i))
	}
	t.Wrap("", "%s is valid. Points: %s. %s", s.Name, report.Count(int64(s.Points())), outlook)
	_, err = io.WriteString(command.OutOrStdout(), t.String())
	return err
}

func solveCommand(program rundir.Program) *cobra.Command {
	scenario := scenarioFlags{program: program}
	var output outputFlags
	command := &cobra.Command{
		Use: "solve SCENARIO", Short: "Run the solvers alone", Args: needsScenario,
		RunE: func(command *cobra.Command, arguments []string) error {
			s, err := scenario.load(arguments[0])
			if err != nil {
				return err
			}
			return output.produce(command, "solving", s, s.Solve)
		},
	}
	scenario.add(command)
	output.add(command)
	return command
}
