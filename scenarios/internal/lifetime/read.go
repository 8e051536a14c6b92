package lifetime

import (
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/sethlipsky"
	"github.com/faultsim/faultsim/scenarios/internal/array"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Read reads a lifetime study.
func Read(r *study.Reader, root *format.Node) study.Study {
	redundancy, chain := root.Get("redundancy"), root.Get("chain")
	checkMissions(r, root.Get("measures"))
	if root.Get("array") != nil {
		r.Require(redundancy == nil && chain == nil, root.Get("array"), "takes the place of redundancy or chain; keep only one of them")
		return array.Read(r, root)
	}
	q := &question{at: r.At, run: r.Run, unit: r.Unit, measures: r.Measures}
	r.Require((redundancy == nil) != (chain == nil), root, "a lifetime study needs either redundancy or chain, or else an array")
	switch {
	case r.Err != nil:
	case redundancy != nil:
		q.readRedundancy(r, redundancy)
	default:
		q.readChain(r, chain)
	}
	q.checkLongRun(r, root.Get("measures"))
	q.notes = r.Notes
	return q
}

func (q *question) readRedundancy(r *study.Reader, n *format.Node) {
	u := &repairable.Redundancy{
		Units:   int(n.Get("units").Or(0)),
		Needed:  int(n.Get("needed").Or(0)),
		Crews:   int(n.Get("crews").Or(1)),
		Failure: r.Recurring(n.Get("failure")),
		Repair:  r.Distribution(n.Get("repair")),
	}
	r.Require(u.Needed <= u.Units, n.Get("needed"), "is more than the %d units; lower it", u.Units)
	if u.Repair == nil && n.Get("crews") != nil {
		r.Details = append(r.Details, "crews has no effect, as there is no repair")
	}
	if n.Get("crews").Word() == "all" {
		u.Crews = u.Units
	}
	readCoverage(r, n.Get("coverage"), u)
	readCommon(r, n.Get("common"), u)
	readInspection(r, n, u)
	readAge(r, n.Get("age"), u)
	q.redundancy = u
	q.defaults = defaultsOf(n, u)
	q.states = u.Units - u.Needed + 2
	if failure, repair, exponential := u.Rates(); exponential && r.Err == nil {
		q.system = new(sethlipsky.Redundant(u.Units, u.Needed, u.Crews, failure, repair, u.CoverageAt(1)))
	}
}

// defaultsOf words the keys that were left out, and that could change the answer much.
func defaultsOf(n *format.Node, u *repairable.Redundancy) (defaults []string) {
	_, exponential := dist.Rate(u.Failure)
	hasSpares := u.Units > u.Needed
	assume := func(key string, matters bool, text string) {
		if matters && n.Get(key) == nil {
			defaults = append(defaults, text)
		}
	}
	assume("repair", hasSpares, "no repair")
	assume("crews", u.Repair != nil && u.Units > 1, "one repair at a time (crews: 1, not all)")
	assume("coverage", hasSpares, "perfect coverage")
	assume("common", hasSpares, "no common failures")
	assume("age", !exponential, "units that start new")
	return defaults
}

func readCoverage(r *study.Reader, n *format.Node, u *repairable.Redundancy) {
	shares := n.Numbers()
	r.Require(n == nil || len(shares) > 0, n, "is empty; give a share, or remove the key")
	u.Coverage = shares
}

func readCommon(r *study.Reader, n *format.Node, u *repairable.Redundancy) {
	if n == nil {
		return
	}
	u.CommonSize = int(n.Get("size").Or(float64(u.Units)))
	r.Require(u.Units%u.CommonSize == 0, n.Get("size"), "does not divide the %d units; give a size that does", u.Units)
	if arrival := r.Recurring(n.Get("arrival")); !study.Never(arrival) {
		u.Common = arrival
	}
}

func readInspection(r *study.Reader, n *format.Node, u *repairable.Redundancy) {
	inspection, hidden := n.Get("inspection"), n.Get("hidden")
	r.Require(hidden == nil || inspection != nil, hidden, "needs inspection, the period after which such failures are found; add it")
	switch {
	case inspection == nil:
	case hidden.Or(1) == 0:
		r.Details = append(r.Details, "inspection has no effect, as no failure is hidden")
	case u.Repair == nil:
		r.Details = append(r.Details, "inspection has no effect, as there is no repair")
	default:
		u.Inspection = inspection.Or(0)
		u.Hidden = hidden.Or(1)
	}
}

func readAge(r *study.Reader, n *format.Node, u *repairable.Redundancy) {
	if n.TextOr("") != keys.InService {
		return
	}
	for _, d := range []dist.Dist{u.Failure, u.Common} {
		if _, exponential := dist.Rate(d); d != nil && !exponential {
			u.InService = true
		}
	}
	if !u.InService {
		r.Details = append(r.Details, "age has no effect, as failures are exponential")
	}
}
