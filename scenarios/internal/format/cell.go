package format

// Cell returns a node for some text on a line of another file.
func Cell(file string, line int, text string) *Node {
	return &Node{kind: scalar, Text: text, file: file, line: line}
}

// ListOf returns a list of the items, which errors place where n is.
func (n *Node) ListOf(items ...*Node) *Node {
	return &Node{kind: sequence, Items: items, file: n.file, line: n.line}
}

// IsNull reports whether the key is there, but has no value.
func (n *Node) IsNull() bool { return n != nil && n.kind == null }

// At returns a copy of the node, whose errors name the path.
func (n *Node) At(path string) *Node {
	placed := *n
	placed.path = path
	return &placed
}

// TakesNumbers reports whether a key of the given name, at any depth, takes numbers.
func (s *Shape) TakesNumbers(key string) bool {
	return s.takes(key, func(*Range) bool { return true })
}
