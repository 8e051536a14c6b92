package command

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/spf13/cobra"
)

func validateCommand(program rundir.Program) *cobra.Command {
	flags := scenarioFlags{program: program}
	var workers workers
	var asJSON bool
	command := &cobra.Command{
		Use: "validate [SCENARIO...]", Short: "Hold the simulation to the solvers, on these or all embedded scenarios",
		RunE: func(command *cobra.Command, names []string) error {
			areNamed := len(names) > 0
			if !areNamed {
				names = scenarios.List()
			}
			var all []*scenarios.Scenario
			for _, name := range names {
				s, err := flags.load(name)
				if err != nil {
					return err
				}
				all = append(all, s)
			}
			bar := newProgress(command, "validating")
			var results []*result.Result
			for i, s := range all {
				r, err := s.Run(command.Context(), scenarios.Options{Workers: workers.count(),
					Progress: func(done float64) { bar.set((float64(i) + done) / float64(len(all))) }})
				if err != nil {
					bar.clear()
					return fmt.Errorf("%s: %w", s.Name, err)
				}
				results = append(results, r)
			}
			bar.clear()
			result.Judge(results...)
			scenarios.JudgeFormulas(results...)
			var failures []error
			for _, r := range results {
				err := failure(r)
				if areNamed { // some embedded formulas are there to show where they fail
					err = errors.Join(err, formulaFailure(r), requirementFailure(r))
				}
				if err != nil {
					failures = append(failures, fmt.Errorf("%s: %w", r.Scenario, err))
				}
			}
			if asJSON {
				return errors.Join(append(failures,
					report.JSON(command.OutOrStdout(), report.Validation{Version: scenarios.FormatVersion, Results: results}))...)
			}
			return errors.Join(append(failures, writeVerdicts(command.OutOrStdout(), results))...)
		},
	}
	flags.add(command)
	workers.add(command)
	command.Flags().BoolVar(&asJSON, "json", false, "print every result, in one JSON object")
	return command
}

// formulaFailure names the formulas that fail somewhere.
func formulaFailure(r *result.Result) error {
	var failures []string
	for _, all := range r.ByFormula() {
		failing := slices.DeleteFunc(slices.Clone(all), func(f *result.Formula) bool { return f.Verdict != result.FormulaFails })
		if len(failing) > 0 {
			failures = append(failures, fmt.Sprintf("the formula %q fails at %d of %d rows", all[0].Name, len(failing), len(all)))
		}
	}
	if failures == nil {
		return nil
	}
	return errors.New(strings.Join(failures, "; ") + "; `faultsim run` shows where")
}

// requirementFailure counts the points at which no candidate meets the requirements.
func requirementFailure(r *result.Result) error {
	unmet := 0
	for _, choice := range r.Choices {
		if !slices.ContainsFunc(choice.Candidates, func(c result.Candidate) bool { return c.Standing == result.Meets }) {
			unmet++
		}
	}
	if unmet == 0 {
		return nil
	}
	return fmt.Errorf("no candidate is known to meet the requirements at %d of %d points; `faultsim run` names the nearest",
		unmet, len(r.Choices))
}

func writeVerdicts(w io.Writer, results []*result.Result) error {
	var t report.Text
	table := [][]string{{"scenario", "verdicts", "formulas"}}
	for _, r := range results {
		table = append(table, []string{r.Scenario, report.Tally(r), report.FormulaTally(r)})
	}
	t.Table(table)
	_, err := io.WriteString(w, t.String())
	for _, r := range results {
		rows := slices.DeleteFunc(report.Shown(r), func(row *result.Row) bool { return row.Verdict != "disagrees" })
		if len(rows) > 0 && err == nil {
			err = report.Rows(w, r.Scenario, rows)
		}
	}
	return err
}
