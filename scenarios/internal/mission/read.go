package mission

import (
	"cmp"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Keys returns those of a mission study.
func Keys(types *catalog.Catalog) []format.Field {
	return []format.Field{
		keys.Modules,
		keys.Costs,
		keys.Required("workload", workloadShape, "The task that is released in every period."),
		lineup.PoliciesKey(types),
	}
}

var workloadShape = lineup.Workload(
	keys.Required("period", keys.PositiveTime, "The time from one task's release to the next."),
	keys.Optional("deadline", keys.PositiveTime, "The time from a task's release by which it must be done (the period)."))

// Read reads a mission study.
func Read(r *study.Reader, root *format.Node, types *catalog.Catalog) study.Study {
	q := &Study{at: r.At, run: r.Run, unit: r.Unit}
	q.run.MaxEvents = cmp.Or(q.run.MaxEvents, modules.DefaultMaxEvents)
	r.InMission = true
	q.machine, q.Lineup = lineup.Read(r, root, types)
	if r.Err != nil {
		return q
	}
	workload := q.machine.Workload
	r.Require(workload.Deadline <= workload.Period, root.Get("workload", "deadline"),
		"is past the period, which is %g, but a task must be done before the next is released; shorten it, or leave it out", workload.Period)
	q.checkLengths(r, root)
	if r.Err != nil {
		return q
	}
	q.notes = slices.Concat(r.Notes, lineup.HardwareNotes(q.machine, q.length()))
	return q
}

// Length returns that of the longest mission, by which policies are ranked.
func Length(root *format.Node) (float64, error) {
	const advice = "give the lengths of the mission, such as at: [10h, 1y]"
	at := root.Get("at")
	switch {
	case at == nil:
		return 0, root.Get("study").Errorf("a mission needs at, which is not given; %s", advice)
	case len(at.List()) == 0:
		return 0, at.Errorf("is empty; %s", advice)
	case slices.Min(at.Numbers()) == 0:
		return 0, at.Errorf("a mission of length 0 holds no task; give times above 0")
	}
	return slices.Max(at.Numbers()), nil
}

// checkLengths covers those that expressions have added to the scenario's own.
func (q *Study) checkLengths(r *study.Reader, root *format.Node) {
	longest, err := Length(root)
	if err != nil {
		r.Fail(err)
		return
	}
	at := root.Get("at")
	periods := longest / q.machine.Workload.Period
	r.Require(periods <= modules.MostPeriods, at,
		"reaches %.3g periods, and a mission may hold %g; shorten it, or lengthen workload.period", periods, modules.MostPeriods)
	r.Require(q.at[0] > 0, at, "an expression asks for a mission of length 0, which holds no task; give it a time above 0")
	r.Require(q.length() == longest, at,
		"an expression asks for a mission of %g, which is longer than all of these; add it to at, whose last length ranks the policies",
		q.length())
}
