package sweep

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	maxPoints = 100_000
	chooseKey = "choose"
	casesKey  = "cases"
	tableKey  = "table"
)

var (
	// sections are the top-level keys that hold axes.
	sections  = []string{"sweep", chooseKey}
	fixedKeys = append([]string{"", "faultsim", "name", "description", "study", "unit"}, sections...)
)

// A Scenario is what axes are read from.
type Scenario struct {
	Root  *format.Node
	Shape *format.Shape
	Unit  string
	Paths Paths
	// Table reads the file that a mapping names.
	Table func(source *format.Node, isPath func(heading string) bool) (*table.Table, error)

	ofDraws bool // its table holds draws, which may repeat
}

// A draft is an axis whose paths are known. Its values wait for those of all axes, as an expression may use what another sets.
type draft struct {
	entry   *format.Node
	paths   []string // in full
	isCases bool
	section string
	values  func(e *evaluator) ([]value, error)
}

// Read reads the axes of every section into one grid.
func Read(s Scenario) (Grid, error) {
	var drafts []draft
	for _, section := range sections {
		more, err := s.draftSection(section)
		if err != nil {
			return nil, err
		}
		drafts = append(drafts, more...)
	}
	if err := checkDisjoint(drafts); err != nil {
		return nil, err
	}
	written := readParameters(s)
	var grid Grid
	for i, d := range drafts {
		values, err := d.values(&evaluator{Scenario: s, written: written, drafts: drafts, own: i})
		if err != nil {
			return nil, err
		}
		grid = append(grid, axis{values: values, paths: d.paths, isCases: d.isCases, isDesign: d.section == chooseKey})
		if len(values) > maxPoints/grid[:i].Points() {
			return nil, d.entry.Errorf("the sweep has over %d points; split it, or use fewer values", maxPoints)
		}
	}
	return grid, nil
}

func (s Scenario) draftSection(section string) (drafts []draft, err error) {
	axes := s.Root.Get(section)
	if axes != nil && !axes.IsMapping() {
		return nil, axes.Errorf("%s must map paths to lists or ranges, such as costs.reconfigure: [1, 2, 5]", section)
	}
	for _, entry := range withFileKey(axes).List() {
		place := section + "." + entry.Key
		read := s.draftPath
		switch strings.ToLower(entry.Key) {
		case casesKey:
			read = s.draftCases
		case tableKey:
			read = s.draftTable
		}
		d, err := read(entry.At(place), place)
		if err != nil {
			return nil, err
		}
		d.section = section
		if d.values != nil {
			drafts = append(drafts, d)
		}
	}
	return drafts, nil
}

// checkDisjoint refuses a path that is set twice. Another axis of its section may override a case, though.
func checkDisjoint(drafts []draft) error {
	seen := map[string]bool{}
	for i, d := range drafts {
		if err := d.checkAgainstOtherSections(drafts[:i]); err != nil {
			return err
		}
		if d.isCases {
			continue
		}
		for _, path := range d.paths {
			if seen[path] {
				return d.entry.Errorf("%s is given values twice; keep one axis or column for it", table.Quote(path))
			}
			seen[path] = true
		}
	}
	return nil
}

func (d draft) checkAgainstOtherSections(earlier []draft) error {
	for _, other := range earlier {
		if other.section == d.section {
			continue
		}
		if other.isCases && d.isCases {
			return d.entry.Errorf("%s has cases too; keep them in one of the two", other.section)
		}
		for _, path := range d.paths {
			if slices.Contains(other.paths, path) {
				return d.entry.Errorf("%s is under %s too; keep it in one of the two", table.Quote(path), other.section)
			}
		}
	}
	return nil
}

func checkVariable(path string, blamed *format.Node) error {
	if slices.Contains(fixedKeys, firstStep(path)) {
		return blamed.Errorf("the key %s is the same for a whole scenario; sweep another", table.Quote(firstStep(path)))
	}
	return nil
}

// draftPath reads the axis of one path.
func (s Scenario) draftPath(entry *format.Node, place string) (draft, error) {
	d := draft{entry: entry, paths: []string{s.Paths.full(entry.Key)}}
	labelled := entry.Get(casesKey)
	isLabelled := labelled.IsMapping() && len(entry.Items) == 1
	switch {
	case entry.IsList() && len(entry.Items) > 0:
		d.values = func(e *evaluator) ([]value, error) { return e.list(entry, entry.Items) }
	case isLabelled && len(labelled.Items) > 0:
		d.values = func(*evaluator) ([]value, error) { return labelledValues(entry.Key, labelled.Items), nil }
	case entry.IsMapping() && !isLabelled:
		d.values = func(e *evaluator) ([]value, error) { return e.spread(entry, place) }
	default:
		return d, entry.Errorf("give a list such as [1, 2, 5], or a range such as {from: 1, to: 100, points: 9, scale: log}")
	}
	return d, checkVariable(entry.Key, entry)
}

func labelledValues(path string, nodes []*format.Node) (values []value) {
	for _, n := range nodes {
		values = append(values, value{result.Point{{Path: path, Text: n.Key}}, []assignment{{path, n}}})
	}
	return values
}

func (e *evaluator) list(entry *format.Node, nodes []*format.Node) (values []value, err error) {
	seen := map[string]bool{}
	column := e.column(entry.Key)
	for _, n := range nodes {
		var v value
		column.add(&v, n)
		text := v.coordinates[0].Text
		if seen[text] {
			return nil, entry.Errorf("has the value %s twice; give each once", text)
		}
		seen[text] = true
		values = append(values, v)
	}
	return values, nil
}

// draftCases reads named sets of values.
func (s Scenario) draftCases(entry *format.Node, place string) (draft, error) {
	const example = "small: {nodes: 512, costs.reconfigure: 2}"
	d := draft{entry: entry, isCases: true}
	if !entry.IsMapping() || len(entry.Items) == 0 {
		return d, entry.Errorf("give each case a name and its values, as in %s", example)
	}
	for _, one := range entry.Items {
		if !one.IsMapping() {
			return d, one.At(place+"."+one.Key).Errorf("a case maps paths to values, as in %s, or is just {}", example)
		}
		seen := map[string]bool{}
		for _, n := range one.Items {
			blamed := n.At(place + "." + one.Key + "." + n.Key)
			if err := checkVariable(n.Key, blamed); err != nil {
				return d, err
			}
			path := s.Paths.full(n.Key)
			if seen[path] {
				return d, blamed.Errorf("this case sets %s twice; keep one", table.Quote(path))
			}
			seen[path] = true
			d.paths = append(d.paths, path)
		}
	}
	slices.Sort(d.paths)
	d.paths = slices.Compact(d.paths)
	d.values = func(e *evaluator) ([]value, error) { return e.cases(entry), nil }
	return d, nil
}

func (e *evaluator) cases(entry *format.Node) (values []value) {
	for _, one := range entry.Items {
		v := value{coordinates: result.Point{{Path: casesKey, Text: one.Key}}}
		for _, n := range one.Items {
			v.assignments = append(v.assignments, assignment{n.Key, e.column(n.Key).withUnit(n)})
		}
		values = append(values, v)
	}
	return values
}
