package command

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/fitted"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/page"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/internal/access"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func fitCommand() *cobra.Command {
	var o scenarios.FitOptions
	var asJSON bool
	var html, scenario, age string
	var columns, failed, failedBefore, repaired, where []string
	var skipBadRows bool
	command := &cobra.Command{
		Use: "fit FILE", Short: "Fit distributions to censored times, or to a fault log", Args: needs("a table of times or a fault log"),
		Long: `Fit finds the most likely exponential, Weibull, gamma and lognormal, and ranks them by AIC.
"Gap to K-M" is the widest gap between a fit's survival curve and that of the data.

FILE has the column time, or start and end; and optionally failed or censored, count,
last_inspection and entry. With --log it has module, start and end, as numbers or timestamps.
The usual other headings are known. The output begins with how the file was read.`,
		Example: "  faultsim fit fans.csv --html fans.html\n" +
			"  faultsim fit --log faults.csv --modules 400 --until 349 --unit d --scenario job.yaml",
		RunE: func(command *cobra.Command, arguments []string) error {
			err := cmp.Or(checkFitFlags(command, o), checkFitFiles(html, scenario))
			if err != nil {
				return err
			}
			o.ChooseAge = !command.Flags().Changed("age")
			if !o.ChooseAge && age != "new" && age != "in-service" {
				return badFlag("age", "must be new or in-service")
			}
			o.InService = age == "in-service"
			err = o.SetGuide(columns, failed, where)
			if err != nil {
				return err
			}
			o.Guide.FailedBefore = failedBefore
			o.Guide.Repaired = repaired
			o.Guide.SkipBadRows = skipBadRows
			f, err := scenarios.Fit(arguments[0], o)
			if err != nil {
				return err
			}
			write := report.Fit
			if asJSON {
				write = report.FitJSON
			}
			unprinted := write(command.OutOrStdout(), f) // which must not cost the files
			if len(cmp.Or(f.Times, f.Arrival).Fits) == 0 {
				return errors.New("no family could be fitted")
			}
			limit := access.Of(arguments[0])
			unwritten := writeFile(html, htmlFile, limit, func(w io.Writer) error { return page.Fit(w, f, typedFit(command, arguments[0])) })
			return cmp.Or(unwritten, writeScenario(command, f, scenario, limit), unprinted)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&o.Log, "log", false, "read FILE as a fault log")
	flags.IntVar(&o.Modules, "modules", 0, "`N` modules were watched, those that never failed included")
	flags.StringVar(&o.From, "from", "", "the watch began at `T` (default 0, or the first timestamp)")
	flags.StringVar(&o.Until, "until", "", "the watch ended at `T` (default: the last time in the log)")
	flags.StringVar(&age, "age", "", "the modules' `age` when the watch began: new or in-service (default: the likelier)")
	flags.StringVar(&o.Unit, "unit", "",
		"the `unit` of bare times, into which dates and headings with a unit are turned (default h for dates)")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal `mark`, point or comma, where the file leaves it open")
	flags.StringVar(&o.Dates, "dates", "", "the `order` of 03/04/25: dmy, mdy or ymd")
	flags.StringArrayVar(&columns, "column", nil, "give a column its role, as `ROLE=HEADING`; failed=none says that all failed (repeatable)")
	flags.StringSliceVar(&failed, "failed", nil, "the `WORD`s, with commas between, that mean a failure")
	flags.StringSliceVar(&failedBefore, "failed-before", nil, "the `WORD`s that mean that a unit had failed by the time in its row")
	flags.StringSliceVar(&repaired, "repaired", nil, "the `WORD`s for the events that end a fault")
	flags.BoolVar(&skipBadRows, "skip-bad-rows", false, "go on past the rows that cannot be read, and say which they are")
	flags.StringArrayVar(&where, "where", nil, "keep only the rows with `HEADING=VALUE` (repeatable)")
	flags.StringVar(&scenario, "scenario", "", "write a scenario for the log to `FILE`")
	flags.StringVar(&html, "html", "", "also draw the fits over the Kaplan-Meier curve, in `FILE`")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object")
	return command
}

func checkFitFlags(command *cobra.Command, o scenarios.FitOptions) error {
	for _, flag := range []string{"modules", "from", "until", "age", "repaired", "scenario"} {
		if command.Flags().Changed(flag) && !o.Log {
			return badFlag(flag, "is for a fault log; add --log")
		}
	}
	if command.Flags().Changed("failed-before") && o.Log {
		return badFlag("failed-before", "is for a table of lifetimes, not a fault log")
	}
	if command.Flags().Changed("modules") && o.Modules < 1 {
		return badFlag("modules", "must be 1 or more")
	}
	return nil
}

func checkFitFiles(html, scenario string) error {
	if html != "" && scenario != "" && rundir.Same(html, scenario) {
		return badFlag("html", "%s is also the file of --scenario; name another file", html)
	}
	return cmp.Or(checkWritable("html", html, htmlFile), checkWritable("scenario", scenario, scenarioFile))
}

func writeScenario(command *cobra.Command, f *scenarios.Fitting, path string, limit access.Limit) error {
	if path == "" {
		return nil
	}
	drawsName := drawsNameFor(path)
	scenario, err := fitted.New(command.Context(), f, filepath.Dir(path), drawsName)
	if err != nil {
		return err
	}
	written := path
	if scenario.Draws != nil {
		drawsPath := filepath.Join(filepath.Dir(path), drawsName)
		if err := checkWritable("scenario", drawsPath, drawsFile); err != nil {
			return err
		}
		if err := writeFile(drawsPath, drawsFile, limit, rundir.Bytes(scenario.Draws)); err != nil {
			return err
		}
		written += ", with its draws in " + drawsPath
	}
	err = writeFile(path, scenarioFile, limit, rundir.Bytes(scenario.Text))
	if err != nil {
		return err
	}
	var said report.Text
	for _, finding := range scenario.Findings {
		said.Wrap("Scenario: ", "%s", finding)
	}
	run := shellescape.QuoteCommand([]string{programName(command), "run", path})
	command.PrintErrf("\n%sWrote %s. Set the job's length and costs there, and then:\n  %s\n  %[3]s --set modules.node.replay=true\n",
		said.String(), written, run)
	if scenario.SparesFlags != "" {
		command.PrintErrf("For the fewest spares that keep the wait to 1%% of the time (widen the range for a larger count):\n  %s %s\n",
			run, scenario.SparesFlags)
	}
	return nil
}

// drawsNameFor names the table beside a scenario. A pipe or a device has nothing beside it.
func drawsNameFor(scenario string) string {
	if existing, err := os.Stat(scenario); err == nil && !existing.Mode().IsRegular() {
		return ""
	}
	return strings.TrimSuffix(filepath.Base(scenario), filepath.Ext(scenario)) + ".draws.csv"
}

// typedFit returns a command that gives the same fit again.
func typedFit(command *cobra.Command, file string) string {
	words := []string{programName(command), "fit", file}
	command.Flags().Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			words = append(words, "--"+flag.Name+"="+value)
		}
	})
	return shellescape.QuoteCommand(words)
}
