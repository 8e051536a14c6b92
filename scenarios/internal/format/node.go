// Package format reads YAML or JSON into a tree that remembers its lines, and
// holds it to a declared shape. The YAML library's own decoding is not used: it
// takes 1.5 for a whole number, .nan for a rate and 010 for eight.
package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/internal/charset"
	"github.com/faultsim/faultsim/scenarios/internal/table"
	"go.yaml.in/yaml/v3"
)

// Limits on a document.
const (
	MaxBytes   = 32 << 20
	MaxDepth   = 32
	MaxAliased = 1_000_000 // values that aliases may stand for in all
)

type kind uint8

const (
	null kind = iota
	scalar
	mapping
	sequence
)

// A Node is a value in a document. Nodes are never changed, so trees can share
// them. The methods of a nil Node act as for a key that is absent.
type Node struct {
	Key  string // in its mapping
	Text string
	// Items are the entries of a mapping or a list.
	Items []*Node

	file      string
	line      int
	path      string // set by Check
	rest      string // what followed Key in the path that set it
	number    float64
	kind      kind
	setByPath bool
	word      bool // Text is one of the words that may stand for a number
	timed     bool // the number had a unit
	takesTime bool // its key does
}

// treeBytes is about what the YAML library allocates in its one call, which cannot be stopped half way.
func treeBytes(text string) int64 {
	const bytesPerValue = 200
	values := strings.Count(text, ",") + strings.Count(text, ":") + strings.Count(text, "- ")
	return int64(values) * bytesPerValue
}

// Parse reads one document.
func Parse(file string, data []byte) (*Node, error) {
	if len(data) > MaxBytes {
		return nil, &table.Error{File: file, Message: "a scenario may have 32 MiB at most; give a large chain as PRISM files"}
	}
	text, err := charset.Decode(data)
	if err != nil {
		return nil, &table.Error{File: file, Message: err.Error()}
	}
	if err := budget.Check("reading its keys and values", treeBytes(text)); err != nil {
		return nil, &table.Error{File: file, Message: err.Error()}
	}
	top, err := readDocument(file, strings.ReplaceAll(text, "\u00a0", " "))
	if err != nil {
		return nil, err
	}
	if top == nil {
		return &Node{file: file}, nil
	}
	return (&converter{file: file}).convert(top, 0, false)
}

// The library refuses the directive of YAML 1.2. The versions differ in what
// scalars mean, which is not left to it.
var version12 = regexp.MustCompile(`\A((?:[ \t]*(?:[#%].*)?\n)*%YAML[ \t]+1\.)2\b`)

// readDocument returns the top of the only document, or nil if there is none.
func readDocument(file, text string) (*yaml.Node, error) {
	if json.Valid([]byte(text)) {
		return readJSON(text)
	}
	decoder := yaml.NewDecoder(strings.NewReader(version12.ReplaceAllString(text, "${1}1")))
	var top *yaml.Node
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF):
			return top, nil
		case err != nil:
			return nil, syntaxError(file, text, err)
		case top == nil:
			top = document.Content[0]
		case document.Content[0].Tag != "!!null":
			return nil, &table.Error{File: file, Line: document.Line, Message: "a second document begins here; keep one scenario in a file"}
		}
	}
}

const quoteNegation = `put a name that begins with ! in quotes, as in ["!up"]`

var yamlError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

func syntaxError(file, text string, err error) error {
	parts := yamlError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	hint := "check the indentation, brackets and quotes near this line"
	if strings.Contains(text, "\n\t") {
		hint = "indent with spaces, not tabs"
	} else if strings.Contains(text, "[!") {
		hint = quoteNegation
	}
	return &table.Error{File: file, Line: max(1, line), Message: fmt.Sprintf("not valid YAML (%s); %s", parts[2], hint)}
}

type converter struct {
	file    string
	aliased int
	anchors int // open around the value at hand
}

func (c *converter) convert(from *yaml.Node, depth int, aliased bool) (*Node, error) {
	n := &Node{file: c.file, line: from.Line, Text: strings.TrimSpace(from.Value)}
	if aliased {
		c.aliased++
	}
	if from.Anchor != "" {
		c.anchors++
		defer func() { c.anchors-- }()
	}
	switch {
	case depth > MaxDepth:
		return nil, n.Errorf("values are nested over %d deep, or an alias contains itself", MaxDepth)
	case c.aliased > MaxAliased:
		return nil, n.Errorf("aliases stand for over %d values; use count for like modules", MaxAliased)
	case from.Kind == yaml.ScalarNode && isLocalTag(from.Tag):
		return nil, n.Errorf("YAML takes %s for a tag; %s", table.Quote(from.Tag), quoteNegation)
	case from.Kind == yaml.AliasNode:
		return c.convert(from.Alias, depth+1, true)
	case from.Kind == yaml.ScalarNode && from.Tag != "!!null":
		n.kind = scalar
	case from.Kind == yaml.MappingNode:
		n.kind = mapping
		return n, c.convertEntries(n, from.Content, depth, aliased)
	case from.Kind == yaml.SequenceNode:
		n.kind = sequence
		n.Items = slices.Grow(n.Items, len(from.Content))
		for i, item := range from.Content {
			child, err := c.convert(item, depth+1, aliased)
			if err != nil {
				return nil, err
			}
			n.Items = append(n.Items, child)
			c.release(from.Content, i)
		}
	}
	return n, nil
}

// release lets go of a converted item, unless an alias may come back to it, so that the two trees are never both whole.
func (c *converter) release(items []*yaml.Node, i int) {
	if c.anchors == 0 {
		items[i] = nil
	}
}

func isLocalTag(tag string) bool { return strings.HasPrefix(tag, "!") && !strings.HasPrefix(tag, "!!") }

func (c *converter) convertEntries(n *Node, content []*yaml.Node, depth int, aliased bool) error {
	if cut := cutExpression(content); cut != nil {
		return &table.Error{File: c.file, Line: cut.Line, Message: table.Quote(cut.Value) + " is cut short: " + quoteCommas}
	}
	var merges []*Node
	n.Items = slices.Grow(n.Items, len(content)/2)
	lines := make(map[string]int, len(content)/2)
	for i := 0; i < len(content); i += 2 {
		key := content[i]
		child, err := c.convert(content[i+1], depth+1, aliased)
		if err != nil {
			return err
		}
		child.Key = strings.TrimSpace(key.Value)
		child.line = key.Line
		switch earlier, twice := lines[strings.ToLower(child.Key)]; {
		case twice:
			return &table.Error{File: c.file, Line: key.Line, Key: child.Key, Message: fmt.Sprintf("is given twice; "+
				"remove this one or the one on line %d", earlier)}
		case key.Tag == "!!merge":
			merges = append(merges, child)
		default:
			lines[strings.ToLower(child.Key)] = key.Line
			n.Items = append(n.Items, child)
		}
	}
	return n.inherit(merges, lines)
}

// inherit adds the entries under merge keys, but for those that n has of its own, on the given lines.
func (n *Node) inherit(merges []*Node, own map[string]int) error {
	givenBy := map[string]*Node{}
	for _, merge := range merges {
		entries, err := merge.mergedEntries()
		if err != nil {
			return err
		}
		for _, entry := range entries {
			key := strings.ToLower(entry.Key)
			_, overridden := own[key]
			switch earlier := givenBy[key]; {
			case overridden || earlier == merge:
			case earlier != nil: // YAML readers differ on which wins
				return merge.Errorf("this merge key and the one on line %d both give %s; "+
					"write one, as <<: [*a, *b], where the first wins", earlier.line, table.Quote(entry.Key))
			default:
				givenBy[key] = merge
				n.Items = append(n.Items, entry)
			}
		}
	}
	return nil
}

func (n *Node) mergedEntries() (entries []*Node, err error) {
	bases := []*Node{n}
	if n.IsList() {
		bases = n.Items
	}
	for _, base := range bases {
		if !base.IsMapping() {
			return nil, n.Errorf("the merge key << takes a mapping or a list of them, such as <<: *defaults, not %s", table.Quote(base.String()))
		}
		entries = append(entries, base.Items...)
	}
	return entries, nil
}

// Errorf returns an error that names the node's file, line and path.
func (n *Node) Errorf(format string, args ...any) error {
	return &table.Error{File: n.file, Line: n.line, Key: n.path, Message: fmt.Sprintf(format, args...)}
}

// Get follows keys through mappings.
func (n *Node) Get(keys ...string) *Node {
	for _, key := range keys {
		if i := n.index(key); i >= 0 {
			n = n.Items[i]
		} else {
			return nil
		}
	}
	return n
}

func (n *Node) index(key string) int {
	if n.IsMapping() {
		for i, item := range n.Items {
			if strings.EqualFold(item.Key, key) {
				return i
			}
		}
	}
	return -1
}

// IsMapping reports whether the node has keys.
func (n *Node) IsMapping() bool { return n != nil && n.kind == mapping }

// IsList reports whether the node is a list.
func (n *Node) IsList() bool { return n != nil && n.kind == sequence }

// List returns the items.
func (n *Node) List() []*Node {
	if n == nil {
		return nil
	}
	return n.Items
}

// Or returns the checked number, or the fallback if the key is absent or holds a word.
func (n *Node) Or(fallback float64) float64 {
	if n == nil || n.word {
		return fallback
	}
	return n.number
}

// Numbers returns the checked numbers of a list.
func (n *Node) Numbers() (numbers []float64) {
	for _, item := range n.List() {
		numbers = append(numbers, item.number)
	}
	return numbers
}

// TextOr returns the text, or the fallback if the key is absent.
func (n *Node) TextOr(fallback string) string {
	if n == nil {
		return fallback
	}
	return n.Text
}

// Word returns the word that stands in place of a number, or "".
func (n *Node) Word() string {
	if n == nil || !n.word {
		return ""
	}
	return n.Text
}

// Timed reports whether the number was typed with a unit, or is an expression that works out to have one.
func (n *Node) Timed() bool { return n != nil && n.timed }

// String returns the node on one line, in YAML's flow style.
func (n *Node) String() string {
	parts := make([]string, len(n.Items))
	for i, item := range n.Items {
		parts[i] = item.String()
		if n.kind == mapping {
			parts[i] = strings.ToLower(item.Key) + ": " + parts[i]
		}
	}
	switch n.kind {
	case mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	case sequence:
		return "[" + strings.Join(parts, ", ") + "]"
	case null:
		return "null"
	default:
		if strings.ContainsAny(n.Text, ",:[]{}\"") {
			return strconv.Quote(n.Text)
		}
		return n.Text
	}
}

// TakesTime reports whether a checked value's key takes a time.
func (n *Node) TakesTime() bool { return n != nil && n.takesTime }
