package policies

import (
	"cmp"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/tail"
	"github.com/faultsim/faultsim/modules"
)

// Distribution implements [Distributor].
func (p Checkpoint) Distribution(m modules.Machine) (analytic.Distribution, error) {
	err := cmp.Or(Plain(m, p.Plan()), exponentialArrivals(m), fixedWork(m),
		assume(!m.Redundant(), "a machine without voting"),
		assume(everyModule(m, func(module modules.Module) bool { return module.Latent == 0 }), "that no error is latent: full coverage"))
	if err != nil {
		return nil, err
	}
	model := tail.Model{
		Module: analytic.Module{ArrivalRate: totalRate(m)}, Pauses: pauses(m),
		Work: m.Workload.Length().Mean(), Tasks: m.Workload.Tasks,
		Interval: p.Interval, Checkpoint: m.Costs.Checkpoint, Restore: m.Costs.Restore,
	}
	if p.Retry == 0 {
		return tail.New(model)
	}
	module, inexact := markovModule(m.Groups()[0])
	// A fault that ends within a timeout would give the distribution further atoms.
	err = cmp.Or(oneFaultAtATime(m), noticedAtOnce(m), inexact)
	if err != nil {
		return nil, err
	}
	model.Module = module
	model.Retry = p.Retry
	model.Unretryable = unretryableShare(m.Workload.Mix)
	return tail.New(model)
}

// Distribution implements [Distributor].
func (Reconfigure) Distribution(m modules.Machine) (analytic.Distribution, error) {
	return FixedRetry{}.Distribution(m)
}

// Distribution implements [Distributor].
func (p FixedRetry) Distribution(m modules.Machine) (analytic.Distribution, error) {
	if p.Attempts > 0 {
		return nil, Assumption("a retry that lasts a time, not a number of attempts")
	}
	m.Costs.Restore = 0 // a restart is a rollback to the beginning that costs nothing
	return Checkpoint{Retry: p.Duration}.Distribution(m)
}

// pauses returns the timeout and reconfiguration that follow an error, with like modules lumped.
func pauses(m modules.Machine) []tail.Pause {
	var lumped []tail.Pause
	total := totalRate(m)
	place := map[float64]int{}
	for i, g := range m.Groups() {
		rate := float64(g.Count) * meanRate(g)
		if rate == 0 {
			continue
		}
		time := m.Modules[i].Timeout + m.Costs.Reconfigure
		if _, seen := place[time]; !seen {
			place[time] = len(lumped)
			lumped = append(lumped, tail.Pause{Time: time})
		}
		lumped[place[time]].Share += rate / total
	}
	return lumped
}

// unretryableShare returns the share of errors that no retry undoes, on a machine of one module.
func unretryableShare(mix []modules.Class) float64 {
	var inUse, unretryable float64
	for _, class := range mix {
		if len(class.Uses) > 0 {
			inUse += class.Share * class.Time
			unretryable += class.Share * class.Time * class.Unretryable
		}
	}
	if inUse == 0 {
		return 0
	}
	return unretryable / inUse
}
