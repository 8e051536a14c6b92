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
	return s.findNumber(probed, func(n *Node, _ *Range) bool { return n.Text == probe.Text })
}

// findNumber returns the range of the first scalar that stands for a number and fits, or nil.
func (s *Shape) findNumber(n *Node, fits func(*Node, *Range) bool) *Range {
	if s.Item != nil && !n.IsList() {
		return s.Item.findNumber(n, fits)
	}
	if n.kind == scalar && s.Number != nil && fits(n, s.Number) {
		return s.Number
	}
	for _, item := range n.Items {
		inner := s.shapeOf(n, item)
		if inner == nil {
			continue
		}
		if found := inner.findNumber(item, fits); found != nil {
			return found
		}
	}
	return nil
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
	return s.findNumber(root, func(n *Node, r *Range) bool { return r.IsShare() && strings.EqualFold(n.Text, name) }) != nil
}

// HasCount reports whether some whole number in an unchecked tree is just one of the parameters of some names, in lower case.
func (s *Shape) HasCount(root *Node, names map[string]bool) bool {
	return s.findNumber(root, func(n *Node, r *Range) bool { return r.Integer && names[strings.ToLower(n.Text)] }) != nil
}
