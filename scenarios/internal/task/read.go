package task

import (
	"cmp"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Read reads a task study.
func Read(r *study.Reader, root *format.Node, types *catalog.Catalog) study.Study {
	q := &Study{at: r.At, run: r.Run, unit: r.Unit}
	q.run.MaxEvents = cmp.Or(q.run.MaxEvents, modules.DefaultMaxEvents)
	q.machine, q.Lineup = lineup.Read(r, root, types)
	if r.Err != nil {
		return q
	}
	q.objective = readObjective(r, root)
	q.quantiles = q.readQuantiles(root.Get("quantiles"), r.Quantiles)
	q.notes = slices.Concat(r.Notes, lineup.HardwareNotes(q.machine, q.work()*float64(q.tasks())))
	return q
}

func readObjective(r *study.Reader, root *format.Node) decide.Objective {
	n := root.Get("objective")
	o := decide.Objective{
		Level:    n.Get("quantile").Or(0),
		Deadline: n.Word() == "deadline",
		Priced:   n.Get("price") != nil,
		Price:    n.Get("price").Or(0),
	}
	r.Require(!n.IsMapping() || len(n.Items) == 1, n, "give either quantile or price")
	r.Require(!o.Deadline || root.Get("workload", "deadline") != nil, n, "needs workload.deadline, which is not given; add it")
	return o
}

func (q *Study) readQuantiles(n *format.Node, needed []float64) []float64 {
	levels := n.Numbers()
	if n == nil {
		levels = slices.DeleteFunc(slices.Clone(q.at), func(x float64) bool { return x <= 0 || x >= 1 })
		levels = append(levels, 0.5, 0.9, 0.99)
	}
	if q.objective.Level > 0 {
		levels = append(levels, q.objective.Level)
	}
	levels = append(levels, needed...)
	slices.Sort(levels)
	return slices.Compact(levels)
}
