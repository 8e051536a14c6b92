package solvers

import (
	"cmp"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// periodic is what every solver of a mission handles: a period, and spares that are never repaired.
var periodic = features.Join(
	features.Any(func(w *modules.Workload) []any { return []any{&w.Period} }),
	features.Any(func(m *modules.Module) []any { return []any{&m.Spares} }),
	features.Any(func(s *modules.Spares) []any { return []any{&s.Count} }),
	features.Wording(func(s *modules.Spares) words { return words{&s.Repair: "spares that are never repaired"} }),
)

// Mission returns one period of a mission. The error is an [analytic.Assumption] if no solver applies.
func Mission(m modules.Machine, p modules.Policy) (mission.Period, error) {
	p = byValue(p)
	for _, s := range table {
		if s.period == nil || !s.knows(p) {
			continue
		}
		if err := s.declines(m, p); err != nil {
			return mission.Period{}, err
		}
		return s.period(m, p)
	}
	return mission.Period{}, analytic.Assumption("reconfigure, checkpoint, a timed fixed-retry or tmr-reexecute")
}

var simplexMission = &solver{
	name:  "the period of a simplex module",
	knows: func(p modules.Policy) bool { return is[policies.Checkpoint](p) || retriesAndRestarts(p) },
	handles: handles(periodic, withoutVoting, exponentialArrivals, latencies, fixedWork, checkpointPlans, timedRetries,
		features.Only(func(p *faults.Process) []any { return []any{&p.MaxFaults} },
			func(p *faults.Process) bool { return p.Capacity() == 1 }, "that a copy holds one fault at a time")),
	period: simplexPeriod,
}

func simplexPeriod(m modules.Machine, policy modules.Policy) (mission.Period, error) {
	m, p := asRollback(m, policy)
	module, inexact := models.Markov(m.Groups()[0])
	err := cmp.Or(assume(len(m.Modules) == 1, "one module"), assume(m.Workload.Period > 0, "a period"), inexact,
		assume(module.IntermittentShare == 0, "no intermittent faults"),
		assume(p.Retry == 0 || m.Modules[0].Copies() == 1, "one copy under a retry"))
	if err != nil {
		return mission.Period{}, err
	}
	work := m.Workload.Length().Mean()
	model := mission.Simplex{
		Module: module, Copies: m.Modules[0].Copies(), Spares: mission.Unlimited,
		Work: work, Period: m.Workload.Period, Deadline: m.Workload.Deadline,
		Pieces: modules.Pieces(work, p.Interval), Interval: min(p.Interval, work),
		Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore, Reconfigure: m.Costs.Reconfigure, Retry: p.Retry,
	}
	if spares := m.Modules[0].Spares; spares != nil {
		model.Spares = spares.Count
	}
	return model.Solve()
}
