package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/page"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/spf13/cobra"
)

// outputFlags say how to give a result.
type outputFlags struct {
	json, csv, all bool
	html           string
	workers        workers
	samples        samplesFlag
}

func (f *outputFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&f.json, "json", false, "print one JSON object")
	flags.BoolVar(&f.csv, "csv", false, "print CSV, with a line for each row")
	flags.BoolVar(&f.all, "all", false, "show every row, in place of the summary")
	flags.StringVar(&f.html, "html", "", "also write a self-contained report to `FILE`")
	f.workers.add(command)
	command.PreRunE = func(_ *cobra.Command, _ []string) error {
		if f.json && f.csv {
			return badFlag("csv", "does not go with --json; choose one")
		}
		return cmp.Or(checkWritable("html", f.html, htmlFile), f.samples.prepare(f.html))
	}
}

func (f *outputFlags) options(bar *progress) scenarios.Options {
	return scenarios.Options{Workers: f.workers.count(), Curves: f.html != "", Progress: bar.set, Samples: f.samples.kept}
}

// produce shows progress under the label while it works a result out, and then writes it.
func (f *outputFlags) produce(command *cobra.Command, label string, s *scenarios.Scenario,
	work func(context.Context, scenarios.Options) (*result.Result, error)) error {
	bar := newProgress(command, label)
	r, err := work(command.Context(), f.options(bar))
	bar.clear()
	if err != nil {
		return err
	}
	return f.write(command, s, r)
}

// write gives the result, and then fails if it holds a failure.
func (f *outputFlags) write(command *cobra.Command, s *scenarios.Scenario, r *result.Result) (err error) {
	// The report comes first, as whatever reads the output may stall or go away.
	unwritten := writeFile(f.html, htmlFile, s.Source().Access, func(w io.Writer) error {
		return page.Result(w, programName(command), s, r)
	})
	unwritten = cmp.Or(unwritten, f.writeSamples(command, s))
	switch out := command.OutOrStdout(); {
	case f.json:
		err = report.JSON(out, r)
	case f.csv:
		err = report.CSV(out, r)
	case f.all:
		err = report.All(out, r)
	default:
		err = report.Summary(out, r)
	}
	return cmp.Or(unwritten, failure(r), err)
}

func failure(r *result.Result) error {
	if n := r.Count("disagrees"); n > 0 {
		return fmt.Errorf("the simulation and the solver disagree on %d rows; by chance alone that happens in one run of a thousand at most", n)
	}
	if why := r.Unfinished(); why != "" && r.Choices == nil { // in a choice, such a candidate just fails
		return errors.New(why)
	}
	return nil
}
