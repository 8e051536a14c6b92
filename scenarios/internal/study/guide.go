package study

import (
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// tableOptions reads the keys that say how to read a table.
func (r *Reader) tableOptions(n *format.Node) table.Options {
	guide := &table.Guide{
		Failed:       wordsOf(n.Get("failed")),
		FailedBefore: wordsOf(n.Get("failed_before")),
		Repaired:     wordsOf(n.Get("repaired")),
		SkipBadRows:  n.Get("skip_bad_rows").TextOr("") == "true",
	}
	r.pairs(n.Get("column"), "{time: age, failed: dead}", func(role, heading string) {
		guide.Columns = append(guide.Columns, table.Assignment{Role: role, Heading: heading})
	})
	r.pairs(n.Get("where"), "{model: X1}", func(heading, value string) {
		guide.Where = append(guide.Where, table.Condition{Heading: heading, Value: value})
	})
	return table.Options{Decimal: n.Get("decimal").TextOr(""), Dates: n.Get("dates").TextOr(""), Guide: guide}
}

// wordsOf reads a list whose items may hold several words, with commas between, as on the command line.
func wordsOf(n *format.Node) (words []string) {
	for _, item := range n.List() {
		words = append(words, strings.Split(item.Text, ",")...)
	}
	return words
}

// pairs reads a mapping whose values may be lists, or texts of the form a=b as on the command line.
func (r *Reader) pairs(n *format.Node, example string, add func(key, value string)) {
	if n == nil {
		return
	}
	if !n.IsMapping() {
		for _, item := range oneOrMore(n) {
			key, value, found := strings.Cut(item.Text, "=")
			r.Require(found, n, "give a mapping such as %s", example)
			add(strings.TrimSpace(key), strings.TrimSpace(value))
		}
		return
	}
	for _, entry := range n.Items {
		for _, value := range oneOrMore(entry) {
			r.Require(value.List() == nil, n, "give a mapping such as %s", example)
			add(entry.Key, value.Text)
		}
	}
}

func oneOrMore(n *format.Node) []*format.Node {
	if n.IsList() {
		return n.Items
	}
	return []*format.Node{n}
}
