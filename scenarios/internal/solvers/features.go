package solvers

import (
	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// This file names the groups of features that the solvers' declarations are made of.

type words = map[any]analytic.Assumption

// wording is what a solver assumes if it does not handle a field. One that is not here is called by its name.
var wording = features.Join(
	features.Wording(func(m *modules.Module) words {
		return words{
			&m.Latent:      "that no error is latent: full coverage",
			&m.Latency:     "a geometric latency",
			&m.Scrub:       "no scrub",
			&m.Timeout:     "no timeout",
			&m.Reconfigure: "that no module has a reconfigure of its own",
			&m.Spares:      "unlimited spares",
			&m.Common:      "no common faults",
		}
	}),
	features.Wording(func(p *faults.Process) words {
		return words{
			&p.Log:    "drawn arrivals, not a replayed log",
			&p.Lemons: "no lemons",
		}
	}),
	features.Wording(func(c *modules.Class) words {
		return words{
			&c.Unretryable: "that every error can be retried",
		}
	}),
	features.Wording(func(p *modules.Plan) words {
		return words{
			&p.Levels:      "checkpoints without levels",
			&p.Verifies:    "no verification",
			&p.MinCopies:   "a job that does not shrink",
			&p.RetireAfter: "that no copy is retired",
		}
	}),
	features.Wording(func(p *policies.FixedRetry) words {
		return words{
			&p.Attempts: "a retry that lasts a time, not a number of attempts",
		}
	}),
	features.Wording(func(p *policies.Checkpoint) words {
		return words{
			&p.Retry:       "that no retry comes before the rollback",
			&p.MinCopies:   "a job that does not shrink",
			&p.RetireAfter: "that no copy is retired",
		}
	}),
)

// handles returns the set of the core and some further features.
func handles(further ...features.Rules) *features.Set {
	return features.NewSet(wording, core, features.Join(further...))
}

// core is what every solver of a machine handles. To add a field here is to vouch for them all.
var core = features.Join(
	features.Any(func(m *modules.Machine) []any { return []any{&m.Modules, &m.Workload, &m.Costs} }),
	features.Any(func(m *modules.Module) []any { return []any{&m.Name, &m.Count, &m.Faults, &m.ECC} }),
	features.Any(func(p *faults.Process) []any {
		return []any{
			&p.MaxFaults, &p.Harmless, &p.TransientShare, &p.IntermittentShare, &p.PermanentShare,
			&p.TransientActive, &p.IntermittentActive, &p.Benign,
		}
	}),
	features.Any(func(w *modules.Workload) []any { return []any{&w.Instructions, &w.Mix, &w.Tasks, &w.Deadline} }),
	features.Any(func(c *modules.Class) []any { return []any{&c.Name, &c.Share, &c.Time, &c.Uses} }),
	features.Any(func(c *modules.Costs) []any {
		return []any{&c.Retry, &c.Restore, &c.Reconfigure, &c.Checkpoint, &c.Vote, &c.Rejoin}
	}),
	// Votes do nothing without a TMR module, nor the time of a verification without Verifies.
	features.Any(func(p *modules.Plan) []any { return []any{&p.Interval, &p.Votes, &p.Verification} }),
	arrays,
)

var arrays = features.Join(
	features.Any(func(a *memory.Array) []any {
		return []any{&a.Chips, &a.Banks, &a.Rows, &a.Columns, &a.Width, &a.Scrub, &a.Faults}
	}),
	features.Only(func(a *memory.Array) []any { return []any{&a.Code} },
		func(a *memory.Array) bool {
			return a.Code == memory.None || a.Code == memory.SECDED || a.Code == memory.Chipkill
		},
		"no code, SEC-DED or chipkill"),
	features.Any(func(r *memory.Rates) []any { return []any{&r.Transient, &r.Permanent} }),
)

// Kinds of machine.
var (
	withoutVoting = features.Only(func(m *modules.Module) []any { return []any{&m.Kind} },
		func(m *modules.Module) bool {
			return m.Kind == modules.CPU || m.Kind == modules.Memory || m.Kind == modules.IO
		},
		"a machine without voting, or a built-in policy that votes")
	withVoting = features.Join(
		features.Only(func(m *modules.Module) []any { return []any{&m.Kind} },
			func(m *modules.Module) bool { return m.Kind.Votes() },
			"a module that votes"),
		features.Any(func(m *modules.Module) []any { return []any{&m.Voter, &m.Replicas} }),
	)
)

// How faults arrive.
var (
	exponentialArrivals = features.Only(func(p *faults.Process) []any { return []any{&p.Arrival, &p.InService, &p.Log, &p.Array} },
		isExponential,
		"exponential arrivals, and no replayed log")
	drawnArrivals = features.Any(func(p *faults.Process) []any { return []any{&p.Arrival, &p.Array} })
	replayedLogs  = features.Join(
		features.Any(func(p *faults.Process) []any { return []any{&p.Log} }),
		features.Any(func(l *faults.Log) []any { return []any{&l.Faults, &l.Modules, &l.Until} }),
		features.Any(func(e *faults.Entry) []any { return []any{&e.Module, &e.Start, &e.End, &e.Open} }),
	)
	anyAge = features.Any(func(p *faults.Process) []any { return []any{&p.InService} })
	// The age of the hardware does not matter to exponential arrivals.
	asGoodAsNew = features.Only(func(p *faults.Process) []any { return []any{&p.InService} },
		isExponential,
		"new hardware, or exponential arrivals")
	commonFaults = features.Join(
		features.Any(func(m *modules.Module) []any { return []any{&m.Common} }),
		features.Any(func(c *modules.Common) []any { return []any{&c.Faults, &c.Size} }),
	)
)

func isExponential(p *faults.Process) bool {
	_, exponential := p.Rate()
	return exponential
}

// How errors are detected, and undone.
var (
	latentErrors = features.Any(func(m *modules.Module) []any { return []any{&m.Latent} })
	// latencies are harmless to a solver that takes no latent errors.
	latencies         = features.Any(func(m *modules.Module) []any { return []any{&m.Latency, &m.Scrub} })
	timeouts          = features.Any(func(m *modules.Module) []any { return []any{&m.Timeout} })
	unretryableErrors = features.Any(func(c *modules.Class) []any { return []any{&c.Unretryable} })
)

// The work of a task.
var (
	anyWork   = features.Any(func(w *modules.Workload) []any { return []any{&w.Work} })
	fixedWork = features.Only(func(w *modules.Workload) []any { return []any{&w.Work} },
		isFixed,
		"that every task has the same work")
)

func isFixed(w *modules.Workload) bool {
	_, constant := w.Length().(dist.Constant)
	return constant
}

// What a large job has.
var (
	replacements = features.Join(
		features.Any(func(m *modules.Module) []any { return []any{&m.Reconfigure, &m.Spares} }),
		features.Any(func(s *modules.Spares) []any { return []any{&s.Count, &s.Repair} }),
	)
	levelsAndVerification = features.Join(
		features.Any(func(p *modules.Plan) []any { return []any{&p.Levels, &p.Verifies} }),
		features.Any(func(l *modules.Level) []any {
			return []any{&l.Name, &l.Checkpoint, &l.Restore, &l.Every, &l.Drain, &l.LostWith}
		}),
		features.Any(func(l *modules.Loss) []any { return []any{&l.Module, &l.Common} }),
	)
)

// The settings of the built-in policies.
var (
	timedRetries = features.Join(
		features.Any(func(p *policies.FixedRetry) []any { return []any{&p.Duration} }),
		features.Any(func(p *policies.HouShin) []any { return []any{&p.FixedRetry} }),
	)
	// checkpointPlans only pass into the plan, where they are judged.
	checkpointPlans = features.Any(func(p *policies.Checkpoint) []any {
		return []any{&p.Interval, &p.Levels, &p.Verifies, &p.Verification}
	})
	retryBeforeRollback = features.Any(func(p *policies.Checkpoint) []any { return []any{&p.Retry} })
)

// roughly is what the shortcuts take at its mean, or knowingly leave out.
var roughly = features.Join(withoutVoting, drawnArrivals, replayedLogs, anyAge, commonFaults,
	latentErrors, latencies, timeouts, unretryableErrors, anyWork, replacements)
