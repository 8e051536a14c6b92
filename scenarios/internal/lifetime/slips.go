package lifetime

import (
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// maxComparisons bounds the search for slips, which is quadratic. No chain that was typed by hand comes near it.
const maxComparisons = 1_000_000

// checkStates refuses a state that a misspelling seems to have made, and keeps the names of the other dead ends.
func (q *question) checkStates(r *study.Reader, chain *format.Node, meant []bool) {
	next := make([][]int, len(q.names))
	for _, t := range q.system.Transitions {
		if t.From != t.To { // a rate of 0 counts, as a sweep may turn a transition off
			next[t.From] = append(next[t.From], t.To)
		}
	}
	reached := reachable(q.system.Start, next)
	var deadEnds, unreached []int
	for state, name := range q.names {
		switch {
		case !reached[state]:
			unreached = append(unreached, state)
		case len(next[state]) == 0 && !q.system.Failed[state]:
			deadEnds = append(deadEnds, state)
			q.deadEnds = append(q.deadEnds, name)
		}
	}
	// Dead ends come first: a slip that makes one often cuts off the state that was meant.
	suspects := slices.DeleteFunc(slices.Concat(deadEnds, unreached), func(state int) bool { return meant[state] })
	state, other, found := findSlip(q.names, suspects)
	if !found {
		return
	}
	problem := "cannot be reached"
	if reached[state] {
		problem = "has no way out and is not failed"
	}
	name := table.Quote(q.names[state])
	r.Fail(firstMention(chain, q.names[state]).Errorf("the state %s %s; did you mean %s? If both are meant, add states: [%s] to chain",
		name, problem, table.Quote(other), name))
}

func reachable(start int, next [][]int) []bool {
	reached := make([]bool, len(next))
	for todo := []int{start}; len(todo) > 0; todo = todo[1:] {
		if state := todo[0]; !reached[state] {
			reached[state] = true
			todo = append(todo, next[state]...)
		}
	}
	return reached
}

func firstMention(chain *format.Node, state string) *format.Node {
	for _, t := range chain.Get("transitions").List() {
		for _, end := range []*format.Node{t.Get("from"), t.Get("to")} {
			if end.Text == state {
				return end
			}
		}
	}
	return chain
}

// findSlip returns the first suspect whose name is a likely slip for another, and that other name.
func findSlip(names []string, suspects []int) (state int, other string, found bool) {
	if len(suspects) == 0 {
		return 0, "", false
	}
	byIndices := map[string][]string{}
	for _, name := range names {
		key := indices(name)
		byIndices[key] = append(byIndices[key], name)
	}
	compared := 0
	for _, suspect := range suspects {
		name := names[suspect]
		peers := byIndices[indices(name)]
		if i := slices.IndexFunc(peers, func(peer string) bool { return peer != name && isSlip(name, peer) }); i >= 0 {
			return suspect, peers[i], true
		}
		compared += len(peers)
		if compared > maxComparisons {
			break
		}
	}
	return 0, "", false
}

var digits = regexp.MustCompile(`\d+`)

// indices returns the numbers in a name. Names with different ones are told apart on purpose.
func indices(name string) string { return strings.Join(digits.FindAllString(name, -1), " ") }

// isSlip is stricter than [format.Suggest], since both names may be right: a and b, or detected and undetected.
func isSlip(name, other string) bool {
	const (
		shortestToSkip   = 3 // the least length at which a missing letter is a slip
		shortestToChange = 4 // a wrong letter
		shortestForTwo   = 8 // two mistakes
	)
	a := []rune(strings.ToLower(name))
	b := []rune(strings.ToLower(other))
	length := max(len(a), len(b))
	missing := length - min(len(a), len(b))
	if missing > 1 {
		return false
	}
	switch _, edits := table.Nearest(name, []string{other}); edits {
	case 1:
		return length >= shortestToChange || missing == 1 && length >= shortestToSkip
	case 2:
		swapped := slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
		return swapped || length >= shortestForTwo && a[0] == b[0]
	}
	return false
}
