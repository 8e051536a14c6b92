package solvers

import (
	"github.com/faultsim/faultsim/internal/analytic/mission"
	"github.com/faultsim/faultsim/internal/analytic/mission/voting"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

var votingMission = &solver{
	name:  "a mission on a voting module",
	knows: is[policies.TMRReexecute],
	handles: handles(tmrFeatures, periodic,
		features.Any(func(p *modules.Plan) []any { return []any{&p.Rollback} }),
		features.Any(func(p *policies.TMRReexecute) []any { return []any{&p.Votes, &p.Reexecutions, &p.Backoff, &p.Rollback} })),
	assumes: tmrAssumes,
	period:  votingPeriod,
}

func votingPeriod(m modules.Machine, policy modules.Policy) (mission.Period, error) {
	p := policy.(policies.TMRReexecute)
	module, _ := models.TMR(m) // tmrAssumes has found it exact
	model := voting.Model{
		Hardware: module.Hardware(), Spares: voting.Unlimited,
		Work: module.Work, Deadline: m.Workload.Deadline, Period: m.Workload.Period,
		Vote: m.Costs.Vote, Reconfigure: m.Costs.Reconfigure, Save: m.Costs.Checkpoint, Restore: m.Costs.Restore,
		Votes: max(1, p.Votes), Reexecutions: p.Reexecutions, Backoff: p.Backoff, Rollback: p.Rollback,
	}
	if spares := m.Modules[0].Spares; spares != nil {
		model.Spares = spares.Count
	}
	return model.Solve()
}
