package mission

import (
	"cmp"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// Keys are those of a mission study.
var Keys = []format.Field{
	keys.Modules,
	keys.Costs,
	keys.Required("workload", workloadShape, "The task that is released in every period."),
	lineup.PoliciesKey,
}

var workloadShape = lineup.Workload(
	keys.Required("period", keys.PositiveTime, "The time from one task's release to the next."),
	keys.Optional("deadline", keys.PositiveTime, "The time from a task's release by which it must be done (the period)."))

// Read reads a mission study.
func Read(r *study.Reader, root *format.Node) study.Study {
	q := &Study{at: r.At, run: r.Run, unit: r.Unit}
	q.run.MaxEvents = cmp.Or(q.run.MaxEvents, modules.DefaultMaxEvents)
	r.InMission = true
	q.machine, q.Lineup = lineup.Read(r, root)
	if r.Err != nil {
		return q
	}
	workload := q.machine.Workload
	r.Require(workload.Deadline <= workload.Period, root.Get("workload", "deadline"),
		"is past the period, which is %g, but a task must be done before the next is released; shorten it, or leave it out", workload.Period)
	q.checkLengths(r, root)
	q.notes = r.Notes
	return q
}

func (q *Study) checkLengths(r *study.Reader, root *format.Node) {
	const advice = "give the lengths of the mission, such as at: [10h, 1y]"
	at := root.Get("at")
	switch {
	case at == nil:
		r.Fail(root.Get("study").Errorf("a mission needs at, which is not given; %s", advice))
	case len(q.at) == 0:
		r.Fail(at.Errorf("is empty; %s", advice))
	}
	for _, item := range at.List() {
		length := item.Or(0)
		periods := length / q.machine.Workload.Period
		r.Require(length > 0, item, "a mission of length 0 holds no task; give a time above 0")
		r.Require(periods <= modules.MostPeriods, item,
			"is %.3g periods, and a mission may hold %g; shorten it, or lengthen workload.period", periods, modules.MostPeriods)
	}
}
