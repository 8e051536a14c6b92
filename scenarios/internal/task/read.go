package task

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Read reads a task study.
func Read(r *study.Reader, root *format.Node) study.Study {
	q := &Study{at: r.At, run: r.Run, unit: r.Unit}
	q.run.MaxEvents = cmp.Or(q.run.MaxEvents, modules.DefaultMaxEvents)
	q.readMachine(r, root)
	if r.Err != nil {
		return q
	}
	q.policies = catalog.Read(r, root, q.machine)
	q.objective = readObjective(r, root)
	q.indifference = r.Indifference(root)
	if root.Get("indifference") != nil && root.Get("choose") == nil && len(q.policies) == 1 {
		r.Details = append(r.Details, "indifference has no effect while there is only one policy")
	}
	q.quantiles = q.readQuantiles(root.Get("quantiles"), r.Quantiles)
	r.Details = append(r.Details, study.IdleKeyNotes(q.machine, root.Get("modules"))...)
	q.notes = slices.Concat(r.Notes, q.newHardwareNotes())
	if q.replaysLog() {
		q.notes = append(q.notes, "the rows hold for the replayed record, and leave out how another record of the same hardware would differ")
	}
	return q
}

func (q *Study) readMachine(r *study.Reader, root *format.Node) {
	list := root.Get("modules")
	hardware := r.Modules(list)
	if r.Err != nil {
		return
	}
	q.machine = modules.Machine{
		Modules:  hardware.Actual,
		Workload: readWorkload(r, root.Get("workload"), &hardware.Names),
		Costs:    study.Costs(root.Get("costs")),
	}
	q.known = q.machine
	q.known.Modules = hardware.Known
	for i, m := range hardware.Actual {
		noticedSomehow := m.Latent == 0 || m.Latency != nil || m.Scrub > 0 || len(q.machine.Workload.Mix) > 0
		r.Require(noticedSomehow, list.Items[i],
			"coverage is below 1, so it needs a latency, such as latency: {mean: 5}; {rate: 0} means that such errors are never noticed")
	}
}

func readWorkload(r *study.Reader, n *format.Node, moduleNames *study.Names) modules.Workload {
	work, mix := n.Get("work"), n.Get("mix")
	w := modules.Workload{
		Work:         r.Passing(work, r.Ending(work, "give a rate above 0")),
		Instructions: n.Get("instructions").Or(0),
		Tasks:        int(n.Get("tasks").Or(1)),
		Deadline:     n.Get("deadline").Or(0),
	}
	r.Require((work == nil) != (w.Instructions == 0), n, "give either work, or instructions with a mix")
	r.Require(w.Instructions == 0 || mix != nil, n, "instructions need a mix, which says how long they take and what they use")
	var shares float64
	for _, item := range mix.List() {
		class := modules.Class{
			Name:        item.Get("name").TextOr(""),
			Share:       item.Get("share").Or(0),
			Time:        item.Get("time").Or(0),
			Unretryable: item.Get("unretryable").Or(0),
		}
		for _, name := range item.Get("uses").Items {
			class.Uses = append(class.Uses, r.LookUp(moduleNames, name, "module"))
		}
		shares += class.Share
		w.Mix = append(w.Mix, class)
	}
	r.Require(mix == nil || math.Abs(shares-1) <= 1e-9, mix, "the shares sum to %.10g; make them sum to 1", shares)
	return w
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

// newHardwareNotes warns where it matters that a large group starts out new, as a cluster in service is not.
func (q *Study) newHardwareNotes() (notes []string) {
	const largeGroup, notableRatio = 10, 1.5
	for _, m := range q.machine.Modules {
		if _, exponential := m.Faults.Rate(); exponential || m.Faults.Log != nil || m.Faults.Array != nil || m.Faults.InService ||
			m.Copies() < largeGroup {
			continue
		}
		span := q.work() * float64(q.tasks())
		ratio := m.Faults.Arrival.CDF(span) / -math.Expm1(-span/m.Faults.Arrival.Mean())
		if ratio > notableRatio || ratio < 1/notableRatio {
			notes = append(notes, fmt.Sprintf("every %s starts out new, "+
				"and is then %.2g times as likely to be struck as at its mean rate; for hardware in service, add age: in-service", m.Name, ratio))
		}
	}
	return notes
}
