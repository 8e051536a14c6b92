package sweep

import (
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/units"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const (
	ignoreKey  = "ignore"
	maxColumns = 10_000
)

var tableShape = keys.Mapping(
	keys.Required("file", keys.Name, "It has a path for each heading, and a point in each row."),
	keys.Optional("decimal", keys.Words("point", "comma"), ""),
	keys.Optional(ignoreKey, keys.List(keys.Name, maxColumns), ""))

// A heading is what a table says of a column.
type heading struct {
	index  int
	path   string
	suffix string // the unit, as it is written after a number
}

// draftTable returns a draft without values if all columns are ignored.
func (s Scenario) draftTable(entry *format.Node, place string) (draft, error) {
	d := draft{entry: entry}
	source, err := s.check(entry, tableShape, place)
	if err != nil {
		return d, err
	}
	t, err := s.Table(source, s.mayBePath)
	if err != nil {
		return d, err
	}
	if t.Len() == 0 || t.Len() > maxPoints || t.Width() > maxColumns {
		return d, entry.Errorf("the table has %d rows and %d columns; give it 1 to %d rows, and at most %d columns",
			t.Len(), t.Width(), maxPoints, maxColumns)
	}
	var headings []heading
	for i := range t.Width() {
		path, unit := s.splitHeading(t.Heading(i))
		ignores := func(n *format.Node) bool {
			ignored := s.Paths.full(n.Text)
			return within(s.Paths.full(path), ignored) || s.ofDraws && covers(ignored, s.Paths.full(path))
		}
		if slices.ContainsFunc(source.Get(ignoreKey).List(), ignores) {
			continue
		}
		if err := checkVariable(path, entry); err != nil {
			return d, err
		}
		suffix, known := suffixOf(unit)
		if !known {
			return d, entry.Errorf("the heading %s has an unknown unit; write one such as (h), (1/d), (FIT) or (%%)",
				table.Quote(t.Heading(i)))
		}
		headings = append(headings, heading{i, path, suffix})
		d.paths = append(d.paths, s.Paths.full(path))
	}
	if headings != nil {
		d.values = func(e *evaluator) ([]value, error) { return e.rows(t, headings) }
	}
	return d, nil
}

// mayBePath also takes a misspelt parameter, so that the header is found and the slip is named.
func (s Scenario) mayBePath(heading string) bool {
	path, _ := s.splitHeading(heading)
	if !s.Paths.isBareName(path) {
		return slices.Contains(s.Paths.keys, firstStep(path))
	}
	if s.Root.Get(parametersKey, path) != nil {
		return true
	}
	_, found := format.Suggest(path, keysOf(s.Root.Get(parametersKey)))
	return found && !strings.Contains(path, " ")
}

// splitHeading parts a path from its unit, as in "repair (days)" or "repair_days".
func (s Scenario) splitHeading(heading string) (path, unit string) {
	path, unit = table.SplitHeading(heading)
	i := strings.LastIndex(path, "_")
	if unit != "" || i < 0 || units.InHeading(path[i+1:]) == 0 || s.takesNumber(path) {
		return path, unit
	}
	if stem := strings.TrimSuffix(path[:i], "_in"); s.takesNumber(stem) {
		return stem, path[i+1:]
	}
	return path, ""
}

func (s Scenario) takesNumber(path string) bool {
	if name, isParameter := s.Paths.parameter(path); isParameter {
		return s.Root.Get(parametersKey, name) != nil
	}
	return s.Shape.TakesNumbers(lastStep(path))
}

var perTime = regexp.MustCompile(`(?i)^(?:1|(%))? *(?:/|per ) *(.*)$`)

// suffixOf returns a heading's unit as a scenario writes it after a number.
func suffixOf(unit string) (suffix string, known bool) {
	if slices.Contains([]string{"", "%", "fit", "fits"}, strings.ToLower(unit)) {
		return unit, true
	}
	if parts := perTime.FindStringSubmatch(unit); parts != nil {
		suffix = parts[1] + "/"
		unit = parts[2]
	}
	name := units.Name(units.InHeading(unit))
	return suffix + name, name != ""
}

// rows refuses equal rows, but those that differ only in an ignored column make one point.
func (e *evaluator) rows(t *table.Table, headings []heading) (values []value, err error) {
	var columns []column
	for _, h := range headings {
		columns = append(columns, e.column(h.path))
	}
	lines := map[string]int{}
	for row := range t.Len() {
		file, line := t.Place(row)
		var v value
		for i, h := range headings {
			text, err := h.cell(t, row)
			if err != nil {
				return nil, err
			}
			columns[i].add(&v, format.Cell(file, line, text))
		}
		if e.ofDraws {
			values = append(values, v)
			continue
		}
		point := v.coordinates.String()
		earlier, repeated := lines[point]
		if repeated && len(headings) == t.Width() {
			return nil, format.Cell(file, line, "").Errorf("this row is the same as that on line %d; give each point once", earlier)
		}
		if !repeated {
			lines[point] = line
			values = append(values, v)
		}
	}
	return values, nil
}

// cell returns a cell as a scenario would write it.
func (h heading) cell(t *table.Table, row int) (string, error) {
	text := t.Text(row, h.index)
	seconds, isDuration := table.Duration(text)
	switch {
	case t.IsNumber(row, h.index):
		x, err := t.Number(row, h.index)
		return digits(x) + h.suffix, err
	case text == "":
		return "", t.Errorf(row, h.index, "the cell is empty; give it a value, or remove the row")
	case h.suffix != "":
		return "", t.Errorf(row, h.index, "%s is not a bare number, which a heading with a unit asks for", table.Quote(text))
	case isDuration && strings.ContainsAny(text, ": "):
		return digits(seconds) + "s", nil
	}
	return text, nil
}
