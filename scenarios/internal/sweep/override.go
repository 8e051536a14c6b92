package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Override returns the scenario with a setting applied. A path that is given a value, or an axis as in sweep.PATH,
// is taken out of the axes that would override that.
func (p Paths) Override(root *format.Node, path string, value *format.Node) (*format.Node, error) {
	section, swept, isAxis := strings.Cut(path, ".")
	if isAxis && strings.EqualFold(section, uncertainKey) {
		return p.overrideInput(root, swept, value)
	}
	if isAxis && slices.Contains(sections, strings.ToLower(section)) {
		return p.overrideAxis(p.withoutInput(root, swept), strings.ToLower(section), swept, value)
	}
	root = p.withoutInput(root, path)
	for _, section := range sections {
		axes := root.Get(section)
		if strings.EqualFold(path, casesKey) && axes.Get(casesKey) != nil {
			return p.overrideAxis(root, section, casesKey, value)
		}
		if axes.IsMapping() {
			root = root.With(section, p.pinInCases(p.takeOut(axes, path, ""), path, value))
		}
	}
	return p.Set(root, path, value)
}

func (p Paths) overrideAxis(root *format.Node, section, path string, value *format.Node) (*format.Node, error) {
	axes := cmp.Or(root.Get(section), value.Scalar(""))
	picksCases := strings.EqualFold(path, casesKey) && axes.Get(casesKey).IsMapping() && !value.IsMapping() && !value.IsNull()
	if picksCases {
		picked, err := pickCases(axes.Get(casesKey), value)
		if err != nil {
			return nil, err
		}
		return root.With(section, axes.With(casesKey, picked)), nil
	}
	if step := firstStep(path); step == casesKey || step == tableKey {
		return root.With(section, withFileKey(axes)).Set(section+"."+path, value)
	}
	for _, other := range sections {
		if !root.Get(other).IsMapping() {
			continue
		}
		kept := "" // an axis that is given new values keeps its place
		if other == section {
			kept = path
		}
		root = root.With(other, p.takeOut(root.Get(other), path, kept))
	}
	left := cmp.Or(root.Get(section), axes)
	if value.IsNull() && left.String() != axes.String() && left.Get(path) == nil {
		return root, nil
	}
	return root.With(section, left.With(path, value)), nil
}

// pickCases keeps the cases of the given name or names.
func pickCases(cases, names *format.Node) (*format.Node, error) {
	wanted := []*format.Node{names}
	if names.IsList() {
		wanted = names.Items
	}
	picked := names.Scalar("")
	for _, name := range wanted {
		one := cases.Get(name.Text)
		if one == nil {
			return nil, name.Errorf("no case is called %s; give %s", table.Quote(name.Text), format.Either(keysOf(cases)))
		}
		picked = picked.With(one.Key, one)
	}
	return picked, nil
}

// takeOut removes a path from a section's axes, cases and table, but for an axis whose key is spelt as kept is.
func (p Paths) takeOut(axes *format.Node, path, kept string) *format.Node {
	full := p.full(path)
	for _, entry := range axes.Items {
		switch key := strings.ToLower(entry.Key); {
		case key == casesKey:
			axes = editCases(axes, func(one *format.Node) *format.Node { return p.without(one, full) })
		case key == tableKey:
			axes = ignoring(withFileKey(axes), full)
		case p.full(key) == full && !strings.EqualFold(key, kept):
			axes = axes.With(key, nil)
		}
	}
	return axes
}

// without returns a case that sets nothing at a full path, or beneath it.
func (p Paths) without(one *format.Node, full string) *format.Node {
	for _, entry := range one.Items {
		if within(p.full(entry.Key), full) {
			one = one.With(entry.Key, nil)
		}
	}
	return one
}

// pinInCases repeats a setting at the end of each case that would undo it, as one does that replaces a whole key.
func (p Paths) pinInCases(axes *format.Node, path string, value *format.Node) *format.Node {
	undoes := func(entry *format.Node) bool { return overlap(p.full(entry.Key), p.full(path)) }
	return editCases(axes, func(one *format.Node) *format.Node {
		if slices.ContainsFunc(one.Items, undoes) {
			return one.With(path, value)
		}
		return one
	})
}

// editCases leaves alone what is malformed, for the reader to refuse.
func editCases(axes *format.Node, edit func(one *format.Node) *format.Node) *format.Node {
	if !axes.Get(casesKey).IsMapping() {
		return axes
	}
	cases := *axes.Get(casesKey)
	cases.Items = slices.Clone(cases.Items)
	for i, one := range cases.Items {
		if one.IsMapping() {
			cases.Items[i] = edit(one)
		}
	}
	return axes.With(casesKey, &cases)
}

// withFileKey spells a table that is just a name as {file: NAME}.
func withFileKey(axes *format.Node) *format.Node {
	name := axes.Get(tableKey)
	if name.TextOr("") == "" {
		return axes
	}
	return axes.With(tableKey, name.Scalar("").With("file", name))
}

// ignoring adds a path to those that the table is not to set. So the tree, and with it the digest, shows the change.
func ignoring(axes *format.Node, path string) *format.Node {
	source := axes.Get(tableKey)
	if !source.IsMapping() {
		return axes
	}
	ignored := source.Get(ignoreKey).List()
	if source.Get(ignoreKey).TextOr("") != "" {
		ignored = []*format.Node{source.Get(ignoreKey)}
	}
	ignored = append(slices.Clone(ignored), source.Scalar(path))
	return axes.With(tableKey, source.With(ignoreKey, source.ListOf(ignored...)))
}
