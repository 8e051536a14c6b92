package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/spf13/cobra"
)

func validateCommand() *cobra.Command {
	var flags scenarioFlags
	var workers workers
	var asJSON bool
	command := &cobra.Command{
		Use: "validate [SCENARIO...]", Short: "Hold the simulation to the solvers, on these or all embedded scenarios",
		RunE: func(command *cobra.Command, names []string) error {
			if len(names) == 0 {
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
			var failures []error
			for _, r := range results {
				if err := failure(r); err != nil {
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

func writeVerdicts(w io.Writer, results []*result.Result) error {
	var t report.Text
	table := [][]string{{"scenario", "verdicts"}}
	for _, r := range results {
		table = append(table, []string{r.Scenario, report.Tally(r)})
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
