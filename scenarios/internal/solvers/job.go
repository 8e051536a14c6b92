package solvers

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/job"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// largeJob is for periodic checkpoints with levels, spares, common faults and timeouts.
var largeJob = &solver{
	name:  "large jobs",
	knows: rollsBackAtOnce,
	handles: handles(withoutVoting, exponentialArrivals, commonFaults, latencies, timeouts, unretryableErrors, fixedWork,
		replacements, levelsAndVerification, checkpointPlans, timedRetries),
	beyondGeneral:      true,
	timesReconfiguring: true,
	means:              jobMeans,
}

func jobMeans(m modules.Machine, p modules.Policy) (analytic.Means, error) {
	model, err := jobModel(asRollback(m, p))
	if err != nil {
		return analytic.Means{}, err
	}
	means, err := model.Solve()
	if errors.Is(err, analytic.ErrHopeless) {
		means.CompletionTime.Value = math.Inf(1)
	}
	return means, err
}

// levelsOf returns the policy's, or the one that the machine's costs describe.
func levelsOf(m modules.Machine, p policies.Checkpoint) modules.Levels {
	if p.Levels == nil || len(*p.Levels) == 0 {
		return modules.Levels{{Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore}}
	}
	return *p.Levels
}

func jobModel(m modules.Machine, p policies.Checkpoint) (job.Model, error) {
	levels := levelsOf(m, p)
	model := job.Model{Work: m.Workload.Length().Mean(), Interval: p.Interval, Tasks: m.Workload.Tasks}
	if p.Verifies {
		model.Verification = p.Verification
	}
	const longestPeriod = 1 << 60 // no task has that many checkpoints
	for i, period := range levels.Periods() {
		l := levels[i]
		model.Levels = append(model.Levels,
			job.Level{Checkpoint: l.Checkpoint, Restore: l.Restore, Drain: l.Drain, Period: int64(min(period, longestPeriod))})
	}
	const rounding = 1e-9
	drainsInTime := p.Interval == 0 || p.Interval*(1+rounding) >= levels.LeastInterval()
	err := assume(drainsInTime, "that each drain ends by its level's next checkpoint")
	sharing := jobSharingOf(m)
	for i, g := range m.Groups() {
		module, declined := jobModule(m, i, g, levels, sharing)
		model.Modules = append(model.Modules, module)
		err = cmp.Or(err, declined)
	}
	return model, err
}

// jobSharing is what some module has that bears on the others.
type jobSharing struct{ timeouts, pools, ownTimes bool }

func jobSharingOf(m modules.Machine) (some jobSharing) {
	for _, module := range m.Modules {
		some.timeouts = some.timeouts || module.Timeout != 0
		some.pools = some.pools || module.Spares != nil
		some.ownTimes = some.ownTimes || module.Reconfigure != nil
	}
	return some
}

func jobModule(m modules.Machine, index int, g faults.Group, levels modules.Levels, some jobSharing) (job.Module, error) {
	given := m.Modules[index]
	joiningMatters := some.timeouts && (some.pools || some.ownTimes || len(levels) > 1)

	module := job.Module{Timeout: given.Timeout, Reconfigure: m.Costs.Reconfigure}
	var ofCopies, ofDomains, ofTime, ofPool error
	module.Copies, ofCopies = jobSource(g.Process, g.Count, joiningMatters)
	module.Copies.Depth = levelsLost(levels, modules.Loss{Module: index})
	if given.Common != nil {
		module.Domains, ofDomains = jobSource(given.Common.Faults, given.Domains(), joiningMatters)
		module.Domains.Depth = levelsLost(levels, modules.Loss{Module: index, Common: true})
		ofDomains = cmp.Or(ofDomains, assume(len(m.Workload.Mix) == 0, "no common faults under a mix of instructions"))
	}
	if given.Reconfigure != nil {
		_, constant := given.Reconfigure.(dist.Constant)
		module.Reconfigure = given.Reconfigure.Mean()
		ofTime = cmp.Or(assume(constant || !some.timeouts && !some.pools, "a constant reconfigure, where there are timeouts or spares"),
			assume(!math.IsInf(module.Reconfigure, 1), "a reconfigure with a finite mean"))
	}
	if given.Spares != nil {
		rate, exponential := dist.Rate(given.Spares.Repair)
		module.Pool = &job.Pool{Spares: given.Spares.Count, RepairRate: rate}
		if given.PoolInService() {
			module.Pool.Load = given.RemovalRate() * given.Spares.Repair.Mean()
		}
		ofPool = assume(exponential && rate > 0 && !math.IsInf(rate, 1), "an exponential repair")
	}
	keepsLast := max(module.Copies.Depth, module.Domains.Depth) < len(levels)
	return module, cmp.Or(ofCopies, ofDomains, ofTime, ofPool, assume(keepsLast, "that nothing loses the last level"))
}

// jobSource leaves out how faults end, unless it matters which are still held after a timeout.
func jobSource(process faults.Process, count int, joiningMatters bool) (job.Source, error) {
	rate, _ := process.Rate()
	source := job.Source{Count: count, Rate: rate}
	if !joiningMatters || process.TransientShare == 0 {
		return source, nil
	}
	source.TransientShare = process.TransientShare
	vanishRate, exponential := dist.Rate(process.TransientActive)
	source.VanishRate = vanishRate
	return source, assume(exponential && !math.IsInf(source.VanishRate, 1) && process.Capacity() == 1,
		"that transient faults in a timeout last an exponential time, one to a copy")
}

func levelsLost(levels modules.Levels, loss modules.Loss) int {
	kept := slices.IndexFunc(levels, func(level modules.Level) bool { return !level.Loses(loss) })
	if kept < 0 {
		return len(levels)
	}
	return kept
}
