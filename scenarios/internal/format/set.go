package format

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/faults/table"
)

// Scalar returns a node with the given text, which errors place where n is.
func (n *Node) Scalar(text string) *Node {
	return &Node{kind: scalar, Text: text, file: n.file, line: n.line}
}

// ParseValue reads a value given outside the file. Errors name it by origin.
func ParseValue(origin, text string) (*Node, error) {
	n, err := Parse(origin, []byte(text))
	if err == nil {
		n.forgetLines()
	}
	return n, err
}

func (n *Node) forgetLines() {
	n.line = 0
	for _, item := range n.Items {
		item.forgetLines()
	}
}

// With returns a copy of a mapping in which key has the value. A null or nil value removes the key.
func (n *Node) With(key string, value *Node) *Node {
	changed := *n
	changed.kind, changed.Items = mapping, slices.Clone(n.Items)
	i := n.index(key)
	if i < 0 {
		i, changed.Items = len(n.Items), append(changed.Items, nil)
	}
	if value == nil || value.kind == null && i < len(n.Items) {
		changed.Items = slices.Delete(changed.Items, i, i+1)
		return &changed
	}
	entry := *value
	entry.Key, entry.setByPath = key, true // if it is null, Check drops it once it has checked the key
	changed.Items[i] = &entry
	return &changed
}

// Set returns a copy of the tree with the value at a dotted path. A list's items
// go by their name, their index from 0, or * for all.
func (n *Node) Set(path string, value *Node) (*Node, error) { return n.set("", path, value) }

func (n *Node) set(walked, path string, value *Node) (*Node, error) {
	if path == "" {
		return value, nil
	}
	if n.IsList() {
		return n.setItems(walked, path, value)
	}
	key, rest, _ := strings.Cut(path, ".")
	if !n.IsMapping() {
		n = &Node{kind: mapping, file: value.file, line: value.line}
	}
	child, err := n.Get(key).set(walked+key+".", rest, value)
	if err != nil {
		return nil, err
	}
	changed := n.With(key, child)
	if i := changed.index(key); i >= 0 && rest != "" {
		changed.Items[i].rest = "." + rest
	}
	// An exponential has two spellings, and the one being set wins.
	if other, ok := map[string]string{"rate": "mean", "mean": "rate"}[strings.ToLower(key)]; ok && value.kind != null {
		changed = changed.With(other, nil)
	}
	return changed, nil
}

func (n *Node) label(index int) string {
	return cmp.Or(n.Get("name").TextOr(""), n.Get("type").TextOr(""), n.Get("kind").TextOr(""), strconv.Itoa(index))
}

func (n *Node) setItems(walked, path string, value *Node) (*Node, error) {
	step, rest, _ := strings.Cut(path, ".")
	chosen, longest := -1, -1
	if index, err := strconv.Atoi(step); err == nil && index >= 0 && index < len(n.Items) {
		chosen = index
	}
	var labels []string
	for i, item := range n.Items { // a name may hold dots
		label := item.label(i)
		if labels = append(labels, label); len(label) > longest && len(label) <= len(path) && strings.EqualFold((path + ".")[:len(label)+1], label+".") {
			chosen, longest, rest = i, len(label), strings.TrimPrefix(path[len(label):], ".")
		}
	}
	if chosen < 0 && step != "*" {
		nearest, _ := table.Nearest(step, labels)
		return nil, &table.Error{File: value.file, Line: value.line, Key: walked + path,
			Message: "no item has that name; did you mean " + table.Quote(strings.TrimSuffix(walked+nearest+"."+rest, ".")) + "?"}
	}
	changed := *n
	changed.Items = nil
	for i, item := range n.Items {
		if i == chosen || chosen < 0 {
			var err error
			if item, err = item.set(walked+labels[i]+".", rest, value); err != nil {
				return nil, err
			}
		}
		if item.kind != null {
			changed.Items = append(changed.Items, item)
		}
	}
	return &changed, nil
}
