package uncertain

import (
	"regexp"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/expr"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// A Reach is the most that an input changes.
type Reach int

// The reaches, from the least.
const (
	ReachesNothing Reach = iota
	// ReachesSettings is for settings and beliefs, which stay nominal.
	ReachesSettings
	// ReachesReplayed is for the arrival of a module whose faults come from a log.
	ReachesReplayed
	ReachesResults
)

// A Reading is a scenario's checked tree, with the parameters that it was worked out by.
type Reading struct {
	Tree       *format.Node
	Parameters *expr.Parameters
}

var (
	// followingKeys are those of a policy that tell of the machine, and so follow a draw.
	followingKeys = []string{"verify", "checkpoint", "restore", "drain"}
	// askingKeys hold the expressions that are worked out in each draw.
	askingKeys = []string{"outputs", "require", "minimize", "maximize"}
	word       = regexp.MustCompile(`\pL[\pL\d_]*`)
)

// ReachOf compares a scenario at two values of one input.
func ReachOf(low, high Reading) Reach {
	for _, key := range askingKeys {
		if namesChange(low.Tree.Get(key), low.Parameters, high.Parameters) {
			return ReachesResults
		}
	}
	reach := ReachesNothing
	forChanges(low.Tree, high.Tree, nil, func(trail []*format.Node) { reach = max(reach, reachAt(trail)) })
	return reach
}

func namesChange(n *format.Node, low, high *expr.Parameters) bool {
	for _, name := range word.FindAllString(strings.ToLower(n.TextOr("")), -1) {
		before, _ := low.Value(name)
		after, _ := high.Value(name)
		if before != after {
			return true
		}
	}
	return slices.ContainsFunc(n.List(), func(item *format.Node) bool { return namesChange(item, low, high) })
}

// forChanges visits each number in which two trees of one form differ, with the nodes that lead to it.
func forChanges(a, b *format.Node, trail []*format.Node, visit func(trail []*format.Node)) {
	if a.Or(0) != b.Or(0) {
		visit(trail)
	}
	for i := range min(len(a.Items), len(b.Items)) {
		forChanges(a.Items[i], b.Items[i], append(trail, a.Items[i]), visit)
	}
}

func reachAt(trail []*format.Node) Reach {
	switch section, key := trail[0].Key, trail[len(trail)-1].Key; {
	case section == "policies" && !slices.Contains(followingKeys, key):
		return ReachesSettings
	case section == "modules" && trail[2].Key == "arrival" && replays(trail[1]):
		return ReachesReplayed
	}
	return ReachesResults
}

func replays(module *format.Node) bool {
	return module.Get("log") != nil && module.Get("replay").TextOr("true") == "true"
}
