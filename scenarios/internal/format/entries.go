package format

import "github.com/faultsim/faultsim/scenarios/internal/table"

// Expressions returns the entries of a raw mapping from names to expressions, with their paths, less those that were unset.
func (n *Node) Expressions() (entries []*Node, err error) {
	if !n.IsMapping() {
		return nil, n.Errorf("must map names to expressions, with a line of the form name: expression for each")
	}
	for _, item := range n.Items {
		entry := *item
		entry.path = n.child(item.shortKey())
		switch {
		case item.kind == null && item.setByPath:
		case item.kind == null:
			return nil, entry.Errorf("has no value; give an expression, or remove the key. Note that %s", quoteCommas)
		case item.kind != scalar:
			return nil, entry.Errorf("%s does not fit here; give an expression", table.Quote(item.String()))
		default:
			entries = append(entries, &entry)
		}
	}
	return entries, nil
}
