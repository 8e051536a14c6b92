package command

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/page"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
)

func traceCommand(program rundir.Program) *cobra.Command {
	flags := scenarioFlags{program: program}
	var replication uint64
	var point int
	var policy, html string
	var asJSON bool
	command := &cobra.Command{
		Use: "trace SCENARIO [N]", Short: "Show replication N of a run, event by event", Args: cobra.RangeArgs(1, 2),
		Long: "Trace plays one replication of a run again: the faults, the errors, " +
			"and each decision with its reason.\nIt also shows what the policy could not see.",
		Example: "  faultsim trace tmr-harsh 7 --policy bayes\n  faultsim trace task-exponential --replication 3 --html timeline.html",
		RunE: func(command *cobra.Command, arguments []string) error {
			s, err := flags.load(arguments[0])
			if err = cmp.Or(err, checkWritable("html", html, htmlFile)); err != nil {
				return err
			}
			if len(arguments) == 2 {
				if replication, err = strconv.ParseUint(arguments[1], 10, 64); err != nil {
					return &scenarios.InputError{File: arguments[1], Message: "is not the number of a replication; they count from 0"}
				}
			}
			traces, failure := s.Trace(command.Context(), point, replication, scenarios.Options{})
			if failure != nil && !errors.As(failure, new(*scenarios.PolicyFailure)) {
				return failure
			}
			var names []string
			traces = slices.DeleteFunc(traces, func(t *scenarios.Trace) bool {
				names = append(names, t.Policy)
				return failure != nil && len(t.Events) == 0 || policy != "" && !strings.EqualFold(t.Policy, policy)
			})
			if len(traces) == 0 {
				known := cmp.Or(strings.Join(names, ", "), "none")
				return cmp.Or(failure, badFlag("policy", "the scenario has no policy %q; it has %s", policy, known))
			}
			write := report.Trace
			if asJSON {
				write = report.TraceJSON
			}
			unwritten := writeFile(html, htmlFile, s.Source().Access, func(w io.Writer) error {
				return page.Trace(w, program.Name, s, point, replication, traces)
			})
			return cmp.Or(unwritten, write(command.OutOrStdout(), traces), failure)
		},
	}
	flags.add(command)
	command.Flags().Uint64VarP(&replication, "replication", "n", 0, "the replication `N`, from 0")
	command.Flags().IntVar(&point, "point", 0, "the sweep's point `P`, as run --dry-run numbers them")
	command.Flags().StringVar(&policy, "policy", "", "only the policy of this `NAME`")
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object on each line")
	command.Flags().StringVar(&html, "html", "", "also write a timeline to `FILE`")
	return command
}
