// Package released opens the runs that earlier releases saved, in formats 1 and 2. No other package knows of them.
//
// Those formats hold a scenario and unnamed sums. This package rewrites the scenario into one that today's rules read as
// its release did, and works out what the sums mean. For a task or retry study it names the columns and the plan, and
// today's estimators do the rest. For a lifetime study it has that release's estimators.
//
// When a default changes, add the old one to [oldDefaults]. When a policy or a model changes, so that today's solvers no
// longer solve what a release simulated, add that to [Point.addErrata].
package released

import (
	"cmp"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/faultsim/faultsim/internal/shard"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A Release is the rules by which a scenario is read. The zero value is today's, under which its methods change nothing.
type Release int

// The earlier releases go by the formats that they saved.
const (
	today  Release = 0
	first  Release = 1 // e9379a7
	second Release = 2 // 745b264
)

// Of returns the release whose rules hold for a scenario.
func Of(origin shard.Origin) Release {
	if origin.Format > int(second) {
		return today
	}
	return Release(origin.Format)
}

// Earlier reports that the rules are not today's.
func (r Release) Earlier() bool { return r != today }

// File returns the file after which a scenario without a name is called. Format 1 kept
// no name, and that of the file may be another system's, or have lost the bytes that are not UTF-8.
func (r Release) File(file string, origin shard.Origin) string {
	switch {
	case r != first:
		return filepath.Base(file)
	case strings.ContainsRune(file, utf8.RuneError):
		return origin.Copy
	}
	return file[strings.LastIndexAny(file, `/\`)+1:]
}

// An oldDefault is the value that a key had, where a scenario left it out.
type oldDefault struct {
	study string
	in    string // the mapping, or list of mappings, that has the key; "" for the top of the scenario
	given string // another key that must be there too, or ""
	key   string
	value string
}

// oldDefaults hold for both releases.
var oldDefaults = []oldDefault{
	{study: "retry", key: "first_fault", value: "equal"},
}

func withOldDefaults(root *format.Node) *format.Node {
	for _, d := range oldDefaults {
		root = d.apply(root)
	}
	return root
}

func (d oldDefault) apply(root *format.Node) *format.Node {
	switch {
	case !strings.EqualFold(root.Get("study").TextOr(""), d.study):
		return root
	case d.in == "":
		return d.fill(root)
	case root.Get(d.in).IsMapping():
		return root.With(d.in, d.fill(root.Get(d.in)))
	case root.Get(d.in).IsList():
		return root.With(d.in, mapItems(root.Get(d.in), d.fill))
	}
	return root
}

func (d oldDefault) fill(n *format.Node) *format.Node {
	if isGiven(n.Get(d.key)) || d.given != "" && !isGiven(n.Get(d.given)) {
		return n
	}
	return n.With(d.key, n.Scalar(d.value))
}

// withStatesMeant declares every state of a chain, since the releases took no name for a slip.
func withStatesMeant(root *format.Node) *format.Node {
	transitions := root.Get("chain", "transitions")
	if !transitions.IsList() {
		return root
	}
	states := *transitions
	states.Items = nil
	var seen study.Names
	for _, t := range transitions.Items {
		for _, end := range []string{"from", "to"} {
			name := t.Get(end).TextOr("")
			if _, added := seen.Add(name); added {
				states.Items = append(states.Items, t.Scalar(name))
			}
		}
	}
	return root.With("chain", root.Get("chain").With("states", &states))
}

// isGiven allows for the null with which a setting removes a key.
func isGiven(n *format.Node) bool { return n != nil && n.String() != "null" }

// mapItems returns a copy of a list or a mapping with each item changed.
func mapItems(n *format.Node, change func(*format.Node) *format.Node) *format.Node {
	if len(n.List()) == 0 {
		return n
	}
	changed := *n
	changed.Items = make([]*format.Node, len(n.Items))
	for i, item := range n.Items {
		changed.Items[i] = change(item)
	}
	return &changed
}

// rewrite changes a tree from the top down, and goes no deeper where change is done.
func rewrite(n *format.Node, change func(*format.Node) (_ *format.Node, done bool)) *format.Node {
	n, done := change(n)
	if done {
		return n
	}
	return mapItems(n, func(item *format.Node) *format.Node { return rewrite(item, change) })
}

// A Point is one point of a scenario that an earlier release ran.
type Point struct {
	release  Release
	root     *format.Node // checked
	reader   *study.Reader
	recorded study.RecordedSizes // by today's rules
	tables
}

// A Read reads a point by today's rules, and returns the checked tree and the reader that took it.
type Read func(root *format.Node, recorded study.RecordedSizes) (*format.Node, *study.Reader, error)

// Read has a point read as the release did. If today's rules refuse it, it tries again with stand-ins for its
// logs, and then for its tables too. Under today's rules it returns no Point.
func (r Release) Read(root *format.Node, recorded study.RecordedSizes, files *study.Files, read Read) (*Point, error) {
	if r == today {
		_, _, err := read(root, recorded)
		return nil, err
	}
	root = withStatesMeant(withOldDefaults(root))
	var refusal error
	for _, replacing := range []replacing{nothing, logs, logsAndTables} {
		p := &Point{release: r, recorded: recorded, tables: tables{files: files, replacing: replacing}}
		var err error
		rewritten := rewrite(root, p.rewriteTable)
		// The releases took any count for the size of the record, even one that was set or swept.
		p.root, p.reader, err = read(rewritten, study.ReadRecordedSizes(rewritten))
		if err == nil && p.hasPoolInService() {
			rewritten = p.withFullPools(rewritten)
			p.root, p.reader, err = read(rewritten, study.ReadRecordedSizes(rewritten))
		}
		if err == nil {
			return p, nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return nil, refusal
}
