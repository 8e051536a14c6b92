package solvers

import (
	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/modules"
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
