package sweep

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const uncertainKey = "uncertain"

// A Target is a path under uncertain. Its values are drawn, or stand in a column of a table.
type Target struct {
	Path           string       // as it was typed
	Entry          *format.Node // its distribution, or the table's name
	Column         []float64    // nil unless it comes from the table
	Nature         expr.Nature
	IsShare, Whole bool

	spell func(number string) string
}

// Rounded returns the value that the path takes for a number that was drawn.
func (t Target) Rounded(x float64) float64 {
	if t.Whole {
		return math.Round(x)
	}
	return x
}

// Node returns a value as a scenario would write it.
func (t Target) Node(x float64) *format.Node { return t.Entry.Scalar(t.spell(digits(x))) }

// Targets reads the paths under uncertain, none of which the grid may set too.
func Targets(s Scenario, g Grid) (targets []Target, err error) {
	section := s.Root.Get(uncertainKey)
	if section == nil {
		return nil, nil
	}
	if !section.IsMapping() {
		return nil, section.Errorf("uncertain must map paths to distributions, such as mtbf: {between: [2500h, 5500h]}")
	}
	s.Root, err = g.Apply(s.Root, 0, s.Paths.Set) // a case may bring in what is uncertain
	if err != nil {
		return nil, err
	}
	s.ofDraws = true
	e := &evaluator{Scenario: s, written: readParameters(s), drafts: []draft{{paths: g.paths()}}, own: -1}
	if err := e.written().err; err != nil {
		return nil, err
	}
	for _, entry := range withFileKey(section).List() {
		read := e.drawnTarget
		if strings.EqualFold(entry.Key, tableKey) {
			read = e.tableTargets
		}
		more, err := read(entry.At(uncertainKey + "." + entry.Key))
		if err != nil {
			return nil, err
		}
		targets = append(targets, more...)
	}
	return targets, s.checkTargets(targets, g)
}

func (s Scenario) checkTargets(targets []Target, g Grid) error {
	const maxInputs = 1000
	if len(targets) > maxInputs {
		return s.Root.Get(uncertainKey).Errorf("uncertain has %d inputs, and %d is the limit", len(targets), maxInputs)
	}
	taken := g.paths()
	for _, t := range targets {
		full := s.Paths.full(t.Path)
		if slices.ContainsFunc(taken, func(other string) bool { return covers(full, other) }) {
			return t.Entry.Errorf("%s is given values twice; keep it in only one of sweep, choose and uncertain, and there once",
				table.Quote(t.Path))
		}
		taken = append(taken, full)
	}
	return nil
}

func (e *evaluator) drawnTarget(entry *format.Node) ([]Target, error) {
	t, err := e.target(entry.Key, entry)
	if err != nil {
		return nil, err
	}
	return []Target{t}, e.checkFixed(entry, entry)
}

// checkFixed refuses a distribution that would differ from point to point.
func (e *evaluator) checkFixed(n, blamed *format.Node) error {
	for _, item := range n.Items {
		if err := e.checkFixed(item, blamed); err != nil {
			return err
		}
	}
	parsed, err := e.parse(n)
	isExpression := err == nil && !strings.EqualFold(n.Key, "dist")
	if !isExpression { // the distribution's reader deals with it
		return nil
	}
	for _, used := range parsed.References() {
		if e.isMoved(used.Name) {
			return blamed.Errorf("%s changes along an axis, and a distribution cannot; make a factor uncertain, and multiply by that",
				used.Name)
		}
	}
	return nil
}

func (e *evaluator) target(path string, entry *format.Node) (Target, error) {
	t := Target{Path: path, Entry: entry, Whole: e.isCount(path), spell: func(number string) string { return number }}
	if slices.Contains(fixedKeys, firstStep(path)) || slices.Contains(certainKeys, firstStep(path)) && !e.Paths.isBareName(path) {
		return t, entry.Errorf("the key %s is no input of the model, so it cannot be uncertain", table.Quote(firstStep(path)))
	}
	probed, err := e.Paths.Set(e.Root, path, entry.Scalar("1"))
	if err != nil {
		return t, err
	}
	if name, isParameter := e.Paths.parameter(path); isParameter {
		written, found := e.written().values.Value(name)
		if !found {
			return t, entry.Errorf("is no parameter; add it to parameters, with its nominal value")
		}
		t.Nature = expr.Unknown
		if hasUnit(written.Nature) {
			t.Nature = written.Nature
		}
		t.IsShare = e.Shape.HasShare(e.Root, name)
		t.spell = func(number string) string { return e.spell(number, written.Nature) }
		return t, nil
	}
	numbers := e.Shape.RangeAt(e.Root, path)
	if numbers == nil {
		_, err := probed.CheckIn(e.written().scope, e.Shape, "") // it knows what a misspelt key should be
		return t, cmp.Or(err, entry.Errorf("takes no number, so it cannot be drawn; name a key that does, or a parameter"))
	}
	t.Nature = numbers.Nature()
	t.IsShare = numbers.IsShare()
	t.Whole = numbers.Integer
	return t, nil
}

// certainKeys say what is asked and how it is run, which is the same in every draw.
var certainKeys = []string{uncertainKey, "run", "at", "quantiles", "objective", "indifference", "confidence", "formulas"}

func (e *evaluator) tableTargets(entry *format.Node) (targets []Target, err error) {
	d, err := e.draftTable(entry, uncertainKey+"."+tableKey)
	if err != nil || d.values == nil {
		return nil, err
	}
	rows, err := d.values(e)
	if err != nil {
		return nil, err
	}
	for i, coordinate := range rows[0].coordinates {
		t, err := e.target(coordinate.Path, entry)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			x, err := e.drawnCell(t, row.assignments[i].node)
			if err != nil {
				return nil, err
			}
			t.Column = append(t.Column, x)
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func (e *evaluator) drawnCell(t Target, cell *format.Node) (float64, error) {
	v, err := e.evaluate(cell.At(t.Path))
	if err == nil && hasUnit(v.Nature) && t.Nature.Known && v.Nature != t.Nature {
		err = cell.At(t.Path).Errorf("%s is %v, but this input is %v", table.Quote(cell.Text), v.Nature, t.Nature)
	}
	return v.Number, err
}

// covers reports whether setting one full path replaces the value at another. A rate replaces a mean, and the reverse.
func covers(outer, path string) bool {
	asRate := func(path string) string {
		if stem, isMean := strings.CutSuffix(path, ".mean"); isMean && stem != parametersKey {
			return stem + ".rate"
		}
		return path
	}
	return overlap(asRate(outer), asRate(path)) && strings.Count(outer, ".") <= strings.Count(path, ".")
}

// withoutInput takes out of uncertain all that a value at a path replaces.
func (p Paths) withoutInput(root *format.Node, path string) *format.Node {
	inputs := root.Get(uncertainKey)
	if !inputs.IsMapping() || firstStep(path) == "run" {
		return root
	}
	for _, entry := range inputs.Items {
		if strings.EqualFold(entry.Key, tableKey) {
			inputs = ignoring(withFileKey(inputs), p.full(path))
		} else if covers(p.full(path), p.full(entry.Key)) {
			inputs = inputs.With(entry.Key, nil)
		}
	}
	return root.With(uncertainKey, inputs)
}

// overrideInput gives a path a distribution, or changes a key of the one that it has.
func (p Paths) overrideInput(root *format.Node, path string, value *format.Node) (*format.Node, error) {
	inputs := cmp.Or(root.Get(uncertainKey), value.Scalar(""))
	if firstStep(path) == tableKey {
		return root.With(uncertainKey, withFileKey(inputs)).Set(uncertainKey+"."+path, value)
	}
	for _, entry := range inputs.List() {
		if rest, isInside := strings.CutPrefix(strings.ToLower(path), strings.ToLower(entry.Key)+"."); isInside {
			changed, err := entry.Set(rest, value)
			return root.With(uncertainKey, inputs.With(entry.Key, changed)), err
		}
	}
	root = p.withoutInput(root, path)
	if value.IsNull() {
		return root, nil
	}
	for _, section := range sections {
		if axes := root.Get(section); axes.IsMapping() {
			root = root.With(section, p.takeOut(axes, path, ""))
		}
	}
	return root.With(uncertainKey, cmp.Or(root.Get(uncertainKey), inputs).With(path, value)), nil
}
