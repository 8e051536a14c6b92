package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/table"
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
	changed.kind = mapping
	changed.Items = slices.Clone(n.Items)
	i := n.index(key)
	if i < 0 {
		i = len(n.Items)
		changed.Items = append(changed.Items, nil)
	}
	if value == nil || value.kind == null && i < len(n.Items) {
		changed.Items = slices.Delete(changed.Items, i, i+1)
		return &changed
	}
	entry := *value
	entry.Key = key
	entry.setByPath = true // if it is null, Check drops it once it has checked the key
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

// DefaultKind is the kind of a module that gives none, and so its name in paths.
const DefaultKind = "cpu"

// label returns what paths call an item of this list.
func (n *Node) label(item *Node, index int) string {
	for _, key := range []string{"name", "type", "kind"} {
		if text := item.Get(key).TextOr(""); text != "" {
			return text
		}
	}
	if item.kind == mapping && strings.EqualFold(n.Key, "modules") {
		return DefaultKind
	}
	return strconv.Itoa(index)
}

const everyItem = -1

// choose returns the index of the item that a path begins with, or everyItem, and the rest of the path.
func (n *Node) choose(walked, path string) (chosen int, rest, problem string) {
	if len(n.Items) == 0 {
		return 0, "", "the list is empty, so there is nothing to set; give the whole list"
	}
	step, named := n.longestLabel(path)
	rest = strings.TrimPrefix(path[len(step):], ".")
	index, err := strconv.Atoi(step)
	isIndex := err == nil && index >= 0 && index < len(n.Items)
	switch {
	case isIndex && slices.ContainsFunc(named, func(i int) bool { return i != index }):
		return 0, "", fmt.Sprintf("%s is the index of one item and the name of another; give that one a name that is not a number",
			table.Quote(step))
	case isIndex:
		return index, rest, ""
	case len(named) > 1:
		return 0, "", fmt.Sprintf("%s fits both item %d and item %d; use an index, or * for all, or give each a name",
			table.Quote(step), named[0], named[1])
	case len(named) == 1:
		return named[0], rest, ""
	case step == "*":
		return everyItem, rest, ""
	}
	return 0, "", n.noSuchItem(walked, step, rest)
}

// longestLabel returns the longest start of the path that labels items, for a name
// may hold dots, and those items. With none, it returns the path's first step.
func (n *Node) longestLabel(path string) (step string, named []int) {
	step, _, _ = strings.Cut(path, ".")
	dotted := path + "."
	for i, item := range n.Items {
		label := n.label(item, i)
		if len(label) < len(step) || len(label) > len(path) || !strings.EqualFold(dotted[:len(label)+1], label+".") {
			continue
		}
		if len(label) > len(step) {
			step = path[:len(label)]
			named = nil
		}
		named = append(named, i)
	}
	return step, named
}

func (n *Node) noSuchItem(walked, step, rest string) (problem string) {
	const mostListed = 10
	labels := make([]string, len(n.Items))
	for i, item := range n.Items {
		labels[i] = n.label(item, i)
	}
	if _, err := strconv.Atoi(step); err == nil {
		return fmt.Sprintf("no item has that name or index; indices run from 0 to %d", len(labels)-1)
	}
	if nearest, found := Suggest(step, labels); found {
		return "no item has that name; did you mean " + table.Quote(strings.TrimSuffix(walked+nearest+"."+rest, ".")) + "?"
	}
	return "no item has that name; use one such as " + Either(labels[:min(len(labels), mostListed)])
}

func (n *Node) setItems(walked, path string, value *Node) (*Node, error) {
	chosen, rest, problem := n.choose(walked, path)
	if problem != "" {
		return nil, &table.Error{File: value.file, Line: value.line, Key: walked + path, Message: problem}
	}
	changed := *n
	changed.Items = make([]*Node, 0, len(n.Items))
	for i, item := range n.Items {
		if i == chosen || chosen == everyItem {
			var err error
			item, err = item.set(walked+n.label(item, i)+".", rest, value)
			if err != nil {
				return nil, err
			}
		}
		if item.kind != null {
			changed.Items = append(changed.Items, item)
		}
	}
	return &changed, nil
}
