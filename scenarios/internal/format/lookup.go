package format

import (
	"slices"
	"strings"
)

// RangeAt returns the numbers that the key at a dotted path takes in an unchecked tree, or nil if it takes none.
// The tree need not have that key yet. A parameter has no range: ask a [Scope] for its nature.
func (s *Shape) RangeAt(root *Node, path string) *Range {
	probe := root.Scalar("\x00")
	probed, err := root.Set(path, probe)
	if err != nil {
		return nil
	}
	return s.findNumber(probed, func(text string) bool { return text == probe.Text }, func(*Range) bool { return true })
}

// findNumber returns the range of the first scalar with a wanted text that stands for a number whose range fits, or nil.
func (s *Shape) findNumber(n *Node, wanted func(text string) bool, fits func(*Range) bool) *Range {
	if !n.holds(wanted) { // looking for a text costs far less than working out shapes
		return nil
	}
	if s.Item != nil && !n.IsList() {
		return s.Item.findNumber(n, wanted, fits)
	}
	if n.kind == scalar && s.Number != nil && fits(s.Number) {
		return s.Number
	}
	for _, item := range n.Items {
		inner := s.shapeOf(n, item)
		if inner == nil {
			continue
		}
		if found := inner.findNumber(item, wanted, fits); found != nil {
			return found
		}
	}
	return nil
}

// holds reports whether the node, or one beneath it, is a scalar with a wanted text.
func (n *Node) holds(wanted func(text string) bool) bool {
	if n.kind == scalar {
		return wanted(n.Text)
	}
	return slices.ContainsFunc(n.Items, func(item *Node) bool { return item.holds(wanted) })
}

// shapeOf returns the shape of one of a node's items, or nil if it has no place there.
func (s *Shape) shapeOf(n, item *Node) *Shape {
	if n.IsList() {
		return s.Item
	}
	fields, _, _ := n.fields(s, &Scope{}) // with a bad selector there are none, and Check says why
	i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, item.Key) })
	if i < 0 {
		return nil
	}
	return fields[i].Shape
}

// IsShare reports a range of fractions that ends at 1.
func (r *Range) IsShare() bool { return r.Max == 1 && !r.Integer }

// HasShare reports whether some share in an unchecked tree is just the parameter of a name.
func (s *Shape) HasShare(root *Node, name string) bool {
	isName := func(text string) bool { return strings.EqualFold(text, name) }
	return s.findNumber(root, isName, (*Range).IsShare) != nil
}

// HasCount reports whether some whole number in an unchecked tree is just one of the parameters of some names, in lower case.
func (s *Shape) HasCount(root *Node, names map[string]bool) bool {
	isName := func(text string) bool { return names[strings.ToLower(text)] }
	return s.findNumber(root, isName, func(r *Range) bool { return r.Integer }) != nil
}
