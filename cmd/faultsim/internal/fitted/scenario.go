// Package fitted writes a scenario for the hardware of a fault log, and checks it against that log.
package fitted

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios"
)

// A Scenario is a scenario for a log's hardware.
type Scenario struct {
	Text []byte
	// Draws, unless it is nil, is the table of joint draws that Text names.
	Draws []byte
	// Findings say which model the faults follow, and why.
	Findings []string
	// SparesFlags are the flags of run that choose a number of spares, if the log shows repairs.
	SparesFlags string
}

// New returns a scenario, to be saved in the given folder, that chooses a checkpoint
// interval for the log's hardware in service, and can replay the log. Its faults follow the best
// family that behaves like the replayed log, or else the observed rate, and are as uncertain as the log leaves them.
// A family with two parameters needs a table of draws, to be saved as drawsFile in that folder; with no name it is taken as certain.
func New(ctx context.Context, f *scenarios.Fitting, folder, drawsFile string) (*Scenario, error) {
	if f.Record == nil || len(f.Arrival.Fits) == 0 {
		return nil, &scenarios.InputError{File: f.File, Message: "a scenario needs a fault log with up-times that can be fitted; " +
			"job records give only a rate"}
	}
	path, err := relativePath(folder, f.File)
	if err != nil {
		return nil, err
	}
	if drawsFile == path {
		return nil, &scenarios.InputError{File: f.File, Message: "has the name of the scenario's table of draws; give the scenario another name"}
	}
	job := newLoggedJob(f, path)
	job.drawsFile = drawsFile
	model, err := job.chooseModel(ctx)
	if err != nil {
		return nil, fmt.Errorf("checking the scenario against the log: %w", err)
	}
	findings := slices.Concat(model.findings, []string{model.doubt.finding}, job.poolFindings())
	return &Scenario{Text: []byte(job.text(model)), Draws: model.doubt.draws, Findings: findings, SparesFlags: job.sparesFlags(model)}, nil
}

func relativePath(folder, file string) (string, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	file, err = filepath.Abs(file)
	if err != nil {
		return "", err
	}
	path, err := filepath.Rel(folder, file)
	return filepath.ToSlash(path), err
}

// A loggedJob is a job on a log's hardware, with placeholders for its length and costs.
type loggedJob struct {
	*scenarios.Fitting
	path                          string  // of the log, as the scenario names it
	drawsFile                     string  // likewise
	kind                          string  // of the faults, as keys of the module
	between                       float64 // the mean time from one moment with faults to the next
	repair                        float64 // the mean, or 0 if the log shows none
	work, checkpoint, reconfigure float64
}

func newLoggedJob(f *scenarios.Fitting, path string) *loggedJob {
	const faultsInJob, checkpointsBetween, reconfigurationsBetween = 50, 150, 50
	moments := map[float64]bool{}
	for _, fault := range f.Record.Replayed().Faults {
		moments[fault.Start] = true
	}
	between := f.Record.Until / float64(len(moments))
	job := &loggedJob{
		Fitting:     f,
		path:        path,
		between:     between,
		work:        faultsInJob * between,
		checkpoint:  between / checkpointsBetween,
		reconfigure: between / reconfigurationsBetween,
	}
	job.repair = job.meanRepair()
	job.chooseKind()
	return job
}

// chooseKind takes the best fit to the active times that a scenario accepts: outages
// of nearly one length give shapes beyond its limits.
func (j *loggedJob) chooseKind() {
	for _, active := range j.Active.Fits {
		j.kind = "transient:\n      share: 1\n      active: " + active.String()
		if active.Rejection != "" {
			j.kind += " # " + active.Rejection
		}
		_, err := j.open(j.text(faultModel{arrival: j.plainArrival()}), nil)
		if err == nil {
			return
		}
	}
	j.kind = "permanent: {share: 1}"
}

// plainArrival stands in where the arrival is of no account.
func (j *loggedJob) plainArrival() string {
	return fmt.Sprintf("{mean: %g}", j.between*float64(j.Record.Modules))
}

func (j *loggedJob) open(text string, draws []byte) (*scenarios.Scenario, error) {
	files := map[string][]byte{j.path: j.Data}
	if draws != nil {
		files[j.drawsFile] = draws
	}
	return scenarios.Open(scenarios.Source{File: "the trial scenario", Text: []byte(text), Files: files})
}

const fittedHeading = `# Fitted to a fault log. The job's length and costs are placeholders: set yours.
#
# As it stands, faults are drawn from arrival, on hardware in service.
# With --set modules.node.replay=true the policies keep the settings that
# they chose under it, but meet the recorded faults.
#
# Checked against the replayed log, with the placeholders:
`

// Modules that age are slow to simulate in a large fleet, and their sampling error is small beside the doubt about the fit.
const (
	replicationsOfRate  = 20_000
	replicationsOfAging = 2000
)

func (j *loggedJob) text(model faultModel) string {
	var text strings.Builder
	text.WriteString(fittedHeading)
	for _, finding := range model.findings {
		fmt.Fprintf(&text, "# - %s\n", finding)
	}
	for _, finding := range j.poolFindings() {
		fmt.Fprintf(&text, "# - %s\n", finding)
	}
	if j.Lemons != "" {
		fmt.Fprintf(&text, "# - %s, and remove uncertain\n", j.Lemons)
	}
	if j.repair > 0 {
		fmt.Fprintf(&text, "#\n# How many spares? This keeps the wait for them to 1%% of the time; widen the range for a larger count:\n"+
			"#   faultsim run FILE %s\n", j.sparesFlags(model))
	}
	text.WriteString(j.machine(model.arrival, j.poolKeys(), false))
	if j.repair > 0 {
		fmt.Fprintf(&text, "parameters:\n  spares: %d # so many that the job never waits\n\n", ampleSpares)
	}
	if model.doubt.entry != "" {
		text.WriteString("# The doubt that the log leaves. If you edit arrival, edit or remove this too.\n")
		fmt.Fprintf(&text, "uncertain:\n  %s\n\n", model.doubt.entry)
	}
	text.WriteString("policies:\n")
	if model.stretch > 0 {
		fmt.Fprintf(&text, "  - {name: recorded, type: checkpoint, interval: daly, stretch: %.5g}\n", model.stretch)
	}
	text.WriteString(checkpointPolicy("optimal", "optimal"))
	text.WriteString(checkpointPolicy("daly", "daly"))
	replications := replicationsOfRate
	if model.aging {
		replications = replicationsOfAging
	}
	fmt.Fprintf(&text, "\nrun: {replications: %d, seed: 1}\n", replications)
	return text.String()
}

func checkpointPolicy(name, interval string) string {
	return fmt.Sprintf("  - {name: %s, type: checkpoint, interval: %s}\n", name, interval)
}

// machine writes all of a scenario but its policies and its run.
func (j *loggedJob) machine(arrival, pool string, replay bool) string {
	var unit string
	if j.Unit != "" {
		unit = "unit: " + quote(j.Unit) + "\n"
	}
	return fmt.Sprintf(`faultsim: 1
description: A checkpoint interval for faults like the recorded ones
study: task
%s
modules:
  - name: node
    kind: cpu
    count: %d
    age: in-service
    arrival: %s
    %s
%s    replay: %t
    log:
%s      modules: %[2]d
      lengths: recorded

workload: {work: %.2[8]g}
costs: {checkpoint: %.1[9]g, restore: %.1[9]g, reconfigure: %.1[10]g}

`, unit, j.Record.Modules, arrival, j.kind, pool, replay, j.logKeys(), j.work, j.checkpoint, j.reconfigure)
}

func (j *loggedJob) logKeys() (text string) {
	o := j.Options
	for _, option := range [][2]string{{"file", j.path}, {"from", o.From}, {"until", o.Until}, {"decimal", o.Decimal}, {"dates", o.Dates}} {
		if option[1] != "" {
			text += fmt.Sprintf("      %s: %s\n", option[0], quote(option[1]))
		}
	}
	return text + j.guideKeys()
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}

// guideKeys writes a guide as keys of a log.
func (j *loggedJob) guideKeys() (text string) {
	g := j.Options.Guide
	if g == nil {
		return ""
	}
	var columns, where []string
	for _, a := range g.Columns {
		columns = append(columns, a.Role+"="+a.Heading)
	}
	for _, c := range g.Where {
		where = append(where, c.Heading+"="+c.Value)
	}
	text = listKey("column", columns) + listKey("failed", g.Failed) + listKey("repaired", g.Repaired) + listKey("where", where)
	if g.SkipBadRows {
		text += "      skip_bad_rows: true\n"
	}
	return text
}

// listKey writes a key of a log whose value is a list, unless that is empty.
func listKey(key string, values []string) string {
	if len(values) == 0 {
		return ""
	}
	var quoted []string
	for _, value := range values {
		quoted = append(quoted, quote(value))
	}
	return fmt.Sprintf("      %s: [%s]\n", key, strings.Join(quoted, ", "))
}
