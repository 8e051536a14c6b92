package policies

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
)

// This file puts a machine under periodic checkpoints to the solver of large jobs.

func (p Checkpoint) jobMeans(m modules.Machine) (analytic.Means, error) {
	model, err := p.jobModel(m)
	if err != nil {
		return analytic.Means{}, err
	}
	means, err := model.Solve()
	if errors.Is(err, analytic.ErrHopeless) {
		means.CompletionTime.Value = math.Inf(1)
	}
	return means, err
}

// levels returns the policy's, or the one that the machine's costs describe.
func (p Checkpoint) levels(m modules.Machine) modules.Levels {
	if p.Levels == nil || len(*p.Levels) == 0 {
		return modules.Levels{{Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore}}
	}
	return *p.Levels
}

func (p Checkpoint) jobModel(m modules.Machine) (job.Model, error) {
	levels := p.levels(m)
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
	err := cmp.Or(exponentialArrivals(m), fixedWork(m),
		assume(!m.Redundant(), "a machine without voting"),
		assume(everyModule(m, func(module modules.Module) bool { return module.Latent == 0 }), "that no error is latent: full coverage"),
		assume(p.Retry == 0, "that no retry comes before the rollback"),
		assume(p.Interval == 0 || p.Interval*(1+1e-9) >= levels.LeastInterval(), "that each drain ends by its level's next checkpoint"))
	for i, g := range m.Groups() {
		module, declined := jobModule(m, i, g, levels)
		model.Modules = append(model.Modules, module)
		err = cmp.Or(err, declined)
	}
	return model, err
}

func jobModule(m modules.Machine, index int, g faults.Group, levels modules.Levels) (job.Module, error) {
	given := m.Modules[index]
	timeouts := !everyModule(m, func(module modules.Module) bool { return module.Timeout == 0 })
	pools := !everyModule(m, func(module modules.Module) bool { return module.Spares == nil })
	ownTimes := !everyModule(m, func(module modules.Module) bool { return module.Reconfigure == nil })
	joiningMatters := timeouts && (pools || ownTimes || len(levels) > 1)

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
		ofTime = cmp.Or(assume(constant || !timeouts && !pools, "a constant reconfigure, where there are timeouts or spares"),
			assume(!math.IsInf(module.Reconfigure, 1), "a reconfigure with a finite mean"))
	}
	if given.Spares != nil {
		rate, exponential := dist.Rate(given.Spares.Repair)
		module.Pool = &job.Pool{Spares: given.Spares.Count, RepairRate: rate}
		ofPool = assume(exponential && rate > 0 && !math.IsInf(rate, 1), "an exponential repair")
	}
	keepsLast := max(module.Copies.Depth, module.Domains.Depth) < len(levels)
	return module, cmp.Or(ofCopies, ofDomains, ofTime, ofPool, assume(keepsLast, "that nothing loses the last level"))
}

// jobSource leaves out how faults end, unless it matters which are still held after a timeout.
func jobSource(process faults.Process, count int, joiningMatters bool) (job.Source, error) {
	rate, exponential := process.Rate()
	source := job.Source{Count: count, Rate: rate}
	if !exponential {
		return source, Assumption("exponential arrivals, and no replayed log")
	}
	if !joiningMatters || process.TransientShare == 0 {
		return source, nil
	}
	source.TransientShare = process.TransientShare
	source.VanishRate, exponential = dist.Rate(process.TransientActive)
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
