package study

import (
	"cmp"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// A Reader turns a checked tree into models, and checks what spans several keys.
// It keeps the first error and goes on, so that its callers read straight through.
type Reader struct {
	Files     *Files
	Unit      string    // as the scenario gives it
	At        []float64 // sorted, each once
	Quantiles []float64 // the levels that expressions need
	InMission bool      // spares may go without repair, and a voting module may have some
	Run       Run
	Measures  Measures
	Recorded  RecordedSizes

	Parameters *expr.Parameters // at this point; nil if there are none
	Parser     *format.Parser   // parses each expression once for all points

	Notes   []string // these could change the decision
	Details []string // these could not
	Err     error
}

// Fail keeps err if it is the first.
func (r *Reader) Fail(err error) { r.Err = cmp.Or(r.Err, err) }

// Refuse is like Fail, for values that cannot go together. Under choose, such a design is passed over.
func (r *Reader) Refuse(err error) { r.Fail(format.Impossible(err)) }

// Indifference reads the key of that name.
func (r *Reader) Indifference(root *format.Node) float64 {
	const usual = 0.001
	n := root.Get("indifference")
	if n.Or(usual) >= 1 {
		r.Fail(n.Errorf("is a share of the objective; write 1%% or 0.01"))
	}
	return n.Or(usual)
}

// Require refuses a node unless a condition holds.
func (r *Reader) Require(holds bool, at *format.Node, message string, args ...any) {
	if !holds && r.Err == nil {
		r.Refuse(at.Errorf(message, args...))
	}
}

// Names finds things by name, in any letter case.
type Names struct {
	All   []string
	index map[string]int
}

// Add returns the name's index, and whether it is new.
func (n *Names) Add(name string) (index int, added bool) {
	if index, known := n.Find(name); known {
		return index, false
	}
	if n.index == nil {
		n.index = map[string]int{}
	}
	n.index[strings.ToLower(name)] = len(n.All)
	n.All = append(n.All, name)
	return len(n.All) - 1, true
}

// Find returns the index of a name.
func (n *Names) Find(name string) (index int, known bool) {
	index, known = n.index[strings.ToLower(name)]
	return index, known
}

// LookUp returns the index of the name in a node, or fails with a suggestion.
func (r *Reader) LookUp(in *Names, name *format.Node, what string) int {
	const mostToSuggestFrom, mostToList = 100_000, 20
	index, known := in.Find(name.Text)
	if known || r.Err != nil {
		return index
	}
	advice := "give one of " + table.Quote(strings.Join(in.All[:min(len(in.All), mostToList)], ", "))
	if nearest, found := format.Suggest(name.Text, in.All[:min(len(in.All), mostToSuggestFrom)]); found {
		advice = "did you mean " + table.Quote(nearest) + "?"
	}
	r.Err = name.Errorf("there is no %s %s; %s", what, table.Quote(name.Text), advice)
	return index
}

// Unique adds an item's name, and fails if it is taken.
func (r *Reader) Unique(in *Names, name string, item *format.Node) string {
	_, added := in.Add(name)
	if !added {
		r.Fail(item.Errorf("the name %s is taken; give each item a name of its own", table.Quote(name)))
	}
	return name
}
