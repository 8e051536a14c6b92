package command

import (
	"cmp"
	"io"
	"path/filepath"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/page"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/cmd/faultsim/internal/rundir"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A resultFile is one of those that a merge saves in the run's folder.
type resultFile struct {
	path  string
	kind  fileKind
	write func(io.Writer, *result.Result) error
}

func resultFiles(dir *rundir.Dir) []resultFile {
	stem := filepath.Join(dir.Path, "result")
	return []resultFile{
		{stem + ".txt", summaryFile, report.Summary},
		{stem + ".csv", csvFile, report.CSV},
		{stem + ".html", htmlFile, func(w io.Writer, r *result.Result) error { return page.Result(w, dir.Program.Name, dir.Scenario, r) }},
		{stem + ".json", jsonFile, report.JSON[*result.Result]},
	}
}

// checkResults finds what is in the way of saveResults, the file of --html included. The folder need not exist yet.
func checkResults(dir *rundir.Dir, html string) error {
	for _, file := range resultFiles(dir) {
		if err := checkReplaceable(file.path, file.kind); err != nil {
			return &scenarios.InputError{File: dir.Path, Message: err.Error() + ", as the merge saves its results under that name"}
		}
		if html != "" && file.kind != htmlFile && rundir.Same(html, file.path) {
			return badFlag("html", "the merge saves %s as %s; name another file", file.kind.name, html)
		}
	}
	return nil
}

// saveResults writes as many of the files as it can.
func saveResults(dir *rundir.Dir, r *result.Result) (err error) {
	limit := dir.Scenario.Source().Access
	for _, file := range resultFiles(dir) {
		err = cmp.Or(err, writeFile(file.path, file.kind, limit, func(w io.Writer) error { return file.write(w, r) }))
	}
	return err
}
