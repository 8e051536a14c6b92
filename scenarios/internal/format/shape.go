package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A Shape is what a value may be. It may allow several forms: a number, words, a mapping or a list.
type Shape struct {
	Number *Range
	Words  []string // allowed as they stand, in any letter case
	Text   bool     // any text is allowed
	Raw    bool     // anything is allowed, to be checked elsewhere
	// Entries tells the schema that a raw value maps names to values of this shape.
	Entries *Shape

	Fields []Field
	// Variants add fields according to the word under the key Selector, which
	// defaults to the first variant's if it is not required.
	Selector string
	Variants []Variant

	Item     *Shape // a lone name or number may stand for a list of it
	MaxItems int

	Hint string // how to mend a value of the wrong form
}

// A Field is a key of a mapping.
type Field struct {
	Name     string
	Shape    *Shape
	Required bool
	Doc      string
}

// A Variant is the further fields that go with some words.
type Variant struct {
	Words  []string
	Fields []Field
}

// Check holds a tree to a shape. It returns a copy with keys and words in lower
// case, and numbers read. With a unit of time, in seconds, times may carry a unit of their own.
// It reads only plain numbers; [Node.CheckIn] reads expressions too.
func (n *Node) Check(shape *Shape, path string, unit float64) (*Node, error) {
	return n.CheckIn(&Scope{unit: unit}, shape, path)
}

// CheckIn is like [Node.Check], and works out expressions in a scope.
func (n *Node) CheckIn(scope *Scope, shape *Shape, path string) (*Node, error) {
	checked := *n
	checked.path = path
	checked.takesTime = shape.Number != nil && shape.Number.Time
	switch {
	case shape.Raw:
	case n.kind == null:
		return nil, checked.Errorf("has no value; give %s, or remove the key", shape.describe())
	case shape.Item != nil && (n.kind == sequence || shape.Item.Fields == nil):
		return &checked, checked.checkList(shape, scope)
	case n.kind == mapping && shape.Fields != nil:
		return &checked, checked.checkMapping(shape, scope)
	case n.kind == scalar && slices.Contains(shape.Words, strings.ToLower(n.Text)):
		checked.Text = strings.ToLower(n.Text)
		checked.word = true
	case n.kind == scalar && shape.Text && n.Text != "" && len(n.Text) <= maxText:
	case n.kind == scalar && shape.Number != nil:
		if err := scope.read(&checked, shape); err != nil {
			return nil, err
		}
	case n.kind == scalar && shape.Words != nil:
		if nearest, found := Suggest(n.Text, shape.Words); found {
			return nil, checked.Errorf("%s is unknown; did you mean %q? Give %s", table.Quote(n.Text), nearest, shape.describe())
		}
		return nil, checked.Errorf("%s is unknown; give %s", table.Quote(n.Text), shape.describe())
	default:
		return nil, checked.Errorf("%s does not fit here; give %s", table.Quote(n.String()), shape.describe())
	}
	return &checked, nil
}

const maxText = 4096

func (s *Shape) describe() string {
	var forms []string
	if s.Number != nil {
		forms = append(forms, s.Number.describe())
	}
	if s.Text {
		forms = append(forms, "a name of up to 4096 bytes")
	}
	if s.Fields != nil {
		forms = append(forms, "a mapping with keys such as "+s.Fields[0].Name)
	}
	if s.Item != nil {
		forms = append(forms, "a list, with - before each item or [ ] round them")
	}
	return cmp.Or(s.Hint, Either(append(forms, s.Words...)))
}

// Either joins alternatives: "a, b or c".
func Either(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

func (n *Node) shortKey() string { return fmt.Sprintf("%.100s", n.Key) }

func (n *Node) child(step string) string { return strings.TrimPrefix(n.path+"."+step, ".") }

func (n *Node) checkList(shape *Shape, scope *Scope) (err error) {
	items := n.Items
	if n.kind != sequence {
		items = []*Node{new(*n)}
	}
	if len(items) > shape.MaxItems {
		return n.Errorf("has %d items, and %d is the limit", len(items), shape.MaxItems)
	}
	n.kind = sequence
	n.Items = make([]*Node, len(items))
	for i, item := range items {
		if n.Items[i], err = item.CheckIn(scope, shape.Item, n.child(n.label(item, i))); err != nil {
			return err
		}
	}
	return nil
}

func (n *Node) checkMapping(shape *Shape, scope *Scope) error {
	fields, variant, err := n.fields(shape, scope)
	if err != nil {
		return err
	}
	items := n.Items
	n.Items = make([]*Node, 0, len(items))
	for _, item := range items {
		i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, item.Key) })
		if i < 0 {
			return n.unknownKey(item, shape, fields, variant)
		}
		if item.kind == null && item.setByPath {
			continue
		}
		checked, err := item.CheckIn(scope, fields[i].Shape, n.child(fields[i].Name))
		if err != nil {
			return err
		}
		checked.Key = fields[i].Name
		n.Items = append(n.Items, checked)
	}
	for _, f := range fields {
		if f.Required && n.Get(f.Name) == nil {
			return n.Errorf("the key %q is missing; add it, as %s. %s", f.Name, f.Shape.describe(), f.Doc)
		}
	}
	return nil
}

// fields returns the keys that the mapping may have, and the word that selected them.
func (n *Node) fields(shape *Shape, scope *Scope) (fields []Field, word string, err error) {
	if shape.Selector == "" {
		return shape.Fields, "", nil
	}
	field := shape.Fields[slices.IndexFunc(shape.Fields, func(f Field) bool { return f.Name == shape.Selector })]
	selector := n.Get(shape.Selector)
	switch {
	case selector != nil:
		if selector, err = selector.CheckIn(scope, field.Shape, n.child(field.Name)); err != nil {
			return nil, "", err
		}
		word = selector.Text
	case !field.Required:
		word = shape.Variants[0].Words[0]
	}
	fields = slices.Clone(shape.Fields)
	for _, v := range shape.Variants {
		if word == "" || slices.Contains(v.Words, word) { // with no selector, any key passes until it is missed
			fields = append(fields, v.Fields...)
		}
	}
	return fields, word, nil
}

func (n *Node) unknownKey(item *Node, shape *Shape, fields []Field, word string) error {
	culprit := *item
	culprit.path = n.child(item.shortKey()) + item.rest
	var names, owners []string
	for _, f := range fields {
		names = append(names, f.Name)
	}
	for _, v := range shape.Variants {
		if slices.ContainsFunc(v.Fields, func(f Field) bool { return strings.EqualFold(f.Name, item.Key) }) {
			owners = append(owners, v.Words...)
		}
	}
	if owners != nil {
		return culprit.Errorf("goes with %s: %s, not %s; change that, or use only %s",
			shape.Selector, Either(owners), word, strings.Join(names, ", "))
	}
	nearest, found := Suggest(item.Key, names)
	if !found {
		return culprit.Errorf("unknown key; the keys here are %s", strings.Join(names, ", "))
	}
	if item.setByPath {
		nearest = n.child(nearest) + item.rest
	}
	return culprit.Errorf("unknown key; did you mean %q?", nearest)
}

// TakesWholeNumbers reports whether a key of the given name, at any depth, takes only whole numbers.
func (s *Shape) TakesWholeNumbers(key string) bool {
	return s.takes(key, func(r *Range) bool { return r.Integer })
}

// TakesTimes reports whether a key of the given name, at any depth, takes times.
func (s *Shape) TakesTimes(key string) bool {
	return s.takes(key, func(r *Range) bool { return r.Time })
}

func (s *Shape) takes(key string, fits func(*Range) bool) bool {
	if s.Item != nil {
		return s.Item.takes(key, fits)
	}
	fields := slices.Clone(s.Fields)
	for _, v := range s.Variants {
		fields = append(fields, v.Fields...)
	}
	return slices.ContainsFunc(fields, func(f Field) bool {
		itself := f.Name == key && f.Shape.Number != nil && fits(f.Shape.Number)
		return itself || f.Shape.takes(key, fits)
	})
}
