package records

import (
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

var totalWords = []string{"total", "totals", "sum", "grand total"}

// settleModules finds what an absent or empty name means.
func (r *logReader) settleModules() error {
	t := r.table
	if t.Has(moduleColumn) {
		r.merged = !r.isSlurmEvents() && r.hasMergedCells()
		if r.merged {
			r.assumef("each name is written once, with empty cells below it; these are taken to be merged with it")
		}
		return nil
	}
	if r.options.Modules > 1 {
		return &table.Error{File: r.file, Message: "no column names a module, so this is the log of one system; " +
			"give --column module=HEADING, or count it as one with --modules 1 (in a scenario, the keys column and modules of log)"}
	}
	r.options.Modules = 1
	r.Reading = append(r.Reading, "no column names a module, so the log is of one system")
	return nil
}

// hasMergedCells reports that each name heads a block of its own, as in a sheet that is grouped by module.
func (r *logReader) hasMergedCells() bool {
	t := r.table
	if t.Text(0, moduleColumn) == "" || len(r.guide().Where) > 0 { // a condition may have dropped the row with the name
		return false
	}
	named := map[string]bool{}
	for row := range t.Len() {
		name := t.Text(row, moduleColumn)
		if named[name] {
			return false
		}
		if name != "" {
			named[name] = true
		}
	}
	blanks := t.Len() - len(named)
	return blanks > 1 && 2*blanks >= len(named)
}

// modulesOf numbers the modules that a row names. The rows must come in order.
func (r *logReader) modulesOf(row int) ([]int, error) {
	t := r.table
	if !t.Has(moduleColumn) {
		return r.number("system"), nil
	}
	name := strings.ToLower(t.Text(row, moduleColumn))
	if name == "" && r.merged {
		name = r.nameAbove
	}
	r.nameAbove = name
	switch {
	case name == "" && r.isSlurmEvents():
		r.unnamed++
		return nil, nil
	case strings.Trim(name, "/") == "":
		return nil, t.Errorf(row, moduleColumn, "is empty; name the module (below merged cells, fill the name down), or remove the row")
	case row == t.Len()-1 && slices.Contains(totalWords, name):
		return nil, t.Errorf(row, moduleColumn, "%q looks like a spreadsheet's last line, not a module; remove the row", name)
	case isHostList(name):
		names, err := expandHosts(name, maxListedHosts-r.listed)
		if err != nil {
			return nil, t.Errorf(row, moduleColumn, "%s: %v", table.Quote(name), err)
		}
		r.listed += len(names)
		return r.number(names...), nil
	}
	return r.number(name), nil
}

func (r *logReader) number(names ...string) []int {
	numbers := make([]int, len(names))
	for i, name := range names {
		if _, seen := r.modules[name]; !seen {
			r.modules[name] = len(r.modules)
		}
		numbers[i] = r.modules[name]
	}
	return numbers
}

// isSlurmEvents reports that the table is from sacctmgr show event.
func (r *logReader) isSlurmEvents() bool {
	t := r.table
	return strings.EqualFold(t.Heading(moduleColumn), "NodeName") &&
		(strings.EqualFold(t.Heading(startColumn), "TimeStart") || t.Has(stateColumn))
}

// savesPower reports that Slurm switched a row's node off, or on again, while nothing was wrong with it.
func (r *logReader) savesPower(row int) bool {
	t := r.table
	if !r.isSlurmEvents() {
		return false
	}
	if t.Has(reasonColumn) && powerReason.MatchString(t.Text(row, reasonColumn)) {
		return true
	}
	return t.Has(stateColumn) && powerState.MatchString(t.Text(row, stateColumn)) && !faultyState.MatchString(t.Text(row, stateColumn))
}

var (
	powerReason = regexp.MustCompile(`(?i)^power(?:ed|ing) (?:down|up)(?:$| after SuspendTimeout)`)
	powerState  = regexp.MustCompile(`(?i)[~#%!]|POWER`)
	faultyState = regexp.MustCompile(`(?i)(?:^|\+)(?:DOWN|DRAIN|DRNG|FAIL)`)
)
