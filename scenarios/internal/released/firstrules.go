package released

import (
	"bytes"
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/charset"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"go.yaml.in/yaml/v3"
)

// This file holds what the first release took, and later ones refuse as ambiguous.

// mendText writes a document anew if today's parser refuses it.
func mendText(text []byte) []byte {
	if _, err := format.Parse("", text); err == nil {
		return text
	}
	decoded, _ := charset.Decode(text)
	var document yaml.Node // the first; those after an empty second one were dropped
	if yaml.Unmarshal([]byte(strings.ReplaceAll(decoded, "\u00a0", " ")), &document) != nil {
		return text
	}
	mendYAML(&document)
	mended, err := yaml.Marshal(&document)
	if err != nil {
		return text
	}
	return mended
}

// mendYAML drops tags, which were ignored, and joins a mapping's merge keys into one, in which the first wins as it did.
func mendYAML(n *yaml.Node) {
	if !strings.HasPrefix(n.Tag, "!!") {
		n.Tag = ""
		n.Style &^= yaml.TaggedStyle
	}
	for _, child := range n.Content {
		mendYAML(child)
	}
	if n.Kind != yaml.MappingNode {
		return
	}
	var entries []*yaml.Node
	bases := &yaml.Node{Kind: yaml.SequenceNode}
	for entry := range slices.Chunk(n.Content, 2) {
		key, value := entry[0], entry[1]
		if key.Tag != "!!merge" {
			entries = append(entries, key, value)
			continue
		}
		if len(bases.Content) == 0 {
			entries = append(entries, key, bases)
		}
		if list := cmp.Or(value.Alias, value); list.Kind == yaml.SequenceNode {
			bases.Content = append(bases.Content, list.Content...)
		} else {
			bases.Content = append(bases.Content, value)
		}
	}
	bases.Content = slices.DeleteFunc(bases.Content, func(base *yaml.Node) bool { return cmp.Or(base.Alias, base).Kind != yaml.MappingNode })
	n.Content = entries
}

// Set is [format.Node.Set] by the release's rules. Where a path fitted several items of a list, the first release chose one.
func (r Release) Set(n *format.Node, path string, value *format.Node) (*format.Node, error) {
	changed, refusal := n.Set(path, value)
	if refusal == nil || r != first {
		return changed, refusal
	}
	if !n.IsList() {
		key, rest, _ := strings.Cut(path, ".")
		child, err := r.Set(n.Get(key), rest, value)
		return n.With(key, child), err
	}
	list := *n
	list.Items = nil
	chosen, rest := chooseItem(n.Items, path)
	if chosen < 0 && !strings.HasPrefix(path, "*") {
		return nil, refusal
	}
	for i, item := range n.Items {
		if i != chosen && chosen >= 0 {
			list.Items = append(list.Items, item)
			continue
		}
		item, err := r.Set(item, rest, value)
		if err != nil {
			return nil, err
		}
		if item.String() != "null" {
			list.Items = append(list.Items, item)
		}
	}
	return &list, nil
}

// chooseItem returns the first item with the longest name that begins the path, or else the one with that index, or -1.
func chooseItem(items []*format.Node, path string) (chosen int, rest string) {
	step, rest, _ := strings.Cut(path, ".")
	chosen, err := strconv.Atoi(step)
	if err != nil || chosen >= len(items) {
		chosen = -1
	}
	longest := 0
	for i, item := range items {
		name := cmp.Or(item.Get("name").TextOr(""), item.Get("type").TextOr(""), item.Get("kind").TextOr(""), strconv.Itoa(i))
		if len(name) > longest && len(name) <= len(path) && strings.EqualFold((path + ".")[:len(name)+1], name+".") {
			chosen = i
			longest = len(name)
			rest = strings.TrimPrefix(path[longest:], ".")
		}
	}
	return chosen, rest
}

// Values returns the scenario, once its settings are applied, with each value spelt as today's rules want it.
func (r Release) Values(root *format.Node) *format.Node {
	if r != first {
		return root
	}
	return rewrite(root, respellMinutes)
}

var (
	inMinutes = regexp.MustCompile(`^[-+]?[\d_.]+(?:[eE][-+]?\d+)? */? *M$`)
	// namingKeys hold no number at any depth.
	namingKeys = []string{"name", "description", "unit", "uses", "file", "log", "until", "start", "failed", "prism"}
)

// respellMinutes turns 3M, which was three minutes, into 3min.
func respellMinutes(n *format.Node) (_ *format.Node, done bool) {
	key := strings.ToLower(n.Key[strings.LastIndex(n.Key, ".")+1:]) // a sweep's keys are paths
	isTransition := n.Get("from") != nil && n.Get("rate") != nil
	switch {
	case slices.Contains(namingKeys, key):
		return n, true
	case isTransition:
		return n.With("rate", rewrite(n.Get("rate"), respellMinutes)), true
	case inMinutes.MatchString(n.Text):
		respelt := *n
		respelt.Text = strings.TrimSuffix(n.Text, "M") + "min"
		return &respelt, true
	}
	return n, false
}

// mendPRISM leaves other files as they are.
func mendPRISM(name string, data []byte) []byte {
	switch path.Ext(name) {
	case ".tra":
		return mendLines(data, mendTransition)
	case ".lab":
		return mendLines(data, mendLabels)
	}
	return data
}

// mendLines drops the comments of a PRISM file, which meant nothing then, and mends the other lines.
func mendLines(data []byte, mend func(fields []string)) []byte {
	text, _ := charset.Decode(data)
	var mended bytes.Buffer
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 0 && fields[0][0] != '#' {
			mend(fields)
			mended.WriteString(strings.Join(fields, " ") + "\n")
		}
	}
	return mended.Bytes()
}

// mendTransition drops the action, which could be anything, and writes 0 for a rate that underflows.
func mendTransition(fields []string) {
	const rate, action = 2, 3
	if len(fields) <= rate {
		return
	}
	clear(fields[action:])
	if x, _ := strconv.ParseFloat(fields[rate], 64); x == 0 {
		fields[rate] = "0"
	}
}

// mendLabels sets apart labels that are declared twice. A name stood for the first, and a number for the last.
func mendLabels(fields []string) {
	for i, field := range fields {
		number, name, declares := strings.Cut(field, "=")
		if !declares {
			return
		}
		if slices.ContainsFunc(fields[:i], func(other string) bool { return strings.HasSuffix(other, "="+name) }) {
			name = fmt.Sprintf(`"unused-%d"`, i)
		}
		if slices.ContainsFunc(fields[i+1:], func(other string) bool { return strings.HasPrefix(other, number+"=") }) {
			number = fmt.Sprintf("unused-%d", i)
		}
		fields[i] = number + "=" + name
	}
}
