package catalog

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"gonum.org/v1/gonum/floats"
)

var builtIn = []Type{
	reconfigure, fixedRetry, backoff, leeShin, leeShinMLE, leeShinBayes, houShin, koren, checkpoint, tmrReexecute, tmrBayes,
}

const intervalDoc = "Running time between checkpoints, or instructions where the workload has them."

var (
	repeats     = keys.Tunable(keys.Whole(0, 1e6))
	backoffKey  = keys.Optional("backoff", keys.Tunable(keys.Time), "The wait before each re-execution (0).")
	rollbackKey = keys.Optional("rollback", keys.Words("true", "false"),
		"Whether to save the state after each vote, and repeat only the piece whose vote failed (false).")
)

var reconfigure = Type{
	Name: "reconfigure",
	New:  func(modules.Machine, Values) (modules.Policy, error) { return policies.Reconfigure{}, nil },
}

var fixedRetry = Type{
	Name: "fixed-retry",
	custom: &customReader{
		keys: []format.Field{
			keys.Optional("duration", keys.Tunable(keys.TimeLimit), "How long to retry each error."),
			keys.Optional("attempts", repeats, "How often to retry the instruction, in place of duration."),
		},
		read: func(r *reader) Builder {
			duration := r.setting("duration", 0, waits)
			attempts := r.setting("attempts", 0, retryCounts)
			r.needs("retry", r.uses(attempts))
			r.Require((r.node.Get("duration") == nil) != (r.node.Get("attempts") == nil), r.node, "give either duration or attempts")
			return func(_ modules.Machine, s Settings) (modules.Policy, error) {
				return policies.FixedRetry{Duration: s[duration], Attempts: int(s[attempts])}, nil
			}
		},
	},
}

var backoff = Type{
	Name: "backoff",
	custom: &customReader{
		keys: []format.Field{
			keys.Required("attempts", keys.Tunable(keys.Whole(0, 1000)), "How often to try again after each error."),
			keys.Required("wait", keys.Tunable(keys.Time), "The wait before the first attempt."),
			keys.Optional("factor", keys.Tunable(keys.Number(format.Range{Min: 1, Max: 1000})),
				"By which each wait exceeds the last (2)."),
			keys.Optional("max_wait", keys.Tunable(keys.PositiveTime), "The longest wait (none)."),
		},
		read: func(r *reader) Builder {
			attempts := r.setting("attempts", 0, upTo(64))
			wait := r.setting("wait", 0, waits)
			factor := r.setting("factor", 2, factors)
			maxWait := r.setting("max_wait", 0, longestWaits)
			r.needs("retry", r.uses(attempts))
			if r.spec.IsOpen(wait) {
				r.spec.Amend = capWait(wait, maxWait)
			}
			build := func(s Settings) policies.Backoff {
				return policies.Backoff{Attempts: int(s[attempts]), Wait: s[wait], Factor: s[factor], MaxWait: s[maxWait]}
			}
			if p := build(r.spec.Settings); r.spec.Open == nil {
				r.noteIdle("factor", p.Attempts < 2, "there is no second wait")
				r.noteIdle("max_wait", p.Wait*math.Pow(p.Factor, float64(p.Attempts-1)) <= p.MaxWait, "no wait is longer")
			}
			return func(_ modules.Machine, s Settings) (modules.Policy, error) { return build(s), nil }
		},
	},
}

// capWait lowers a first wait to the longest, as the policy would.
func capWait(wait, maxWait int) Amender {
	return func(_ modules.Machine, s Settings) *Amendment {
		if s[maxWait] == 0 || s[wait] <= s[maxWait] {
			return nil
		}
		const rule = "no wait is longer than max_wait"
		return &Amendment{Key: "wait", Index: wait, Value: s[maxWait], Why: "lowered, as " + rule, Rule: rule}
	}
}

var leeShin = Type{
	Name: "lee-shin",
	Keys: []Key{
		{Name: "objective", Kind: Word, Words: []string{"completion", "overhead"}, Help: "With overhead, a returning fault is never retried."},
	},
	New: func(m modules.Machine, v Values) (modules.Policy, error) {
		return policies.NewLeeShin(m, v.Word("objective") == "overhead"), nil
	},
}

var leeShinMLE = Type{
	Name: "lee-shin-mle",
	custom: &customReader{
		keys: []format.Field{
			keys.Optional("dist", keys.Words("exponential", "weibull", "gamma"),
				"The family of the active time that it learns (exponential)."),
			keys.Optional("initial_mean", keys.Tunable(keys.PositiveTime),
				"Its guess until a retry succeeds (a twentieth of work and reconfiguration)."),
		},
		read: func(r *reader) Builder {
			family := fit.Family(r.node.Get("dist").TextOr("exponential"))
			initialMean := r.setting("initial_mean", 0, guesses)
			return func(m modules.Machine, s Settings) (modules.Policy, error) {
				return policies.NewLeeShinMLE(m, family, s[initialMean]), nil
			}
		},
	},
}

var leeShinBayes = Type{
	Name: "lee-shin-bayes",
	custom: &customReader{
		keys: []format.Field{
			keys.Required("hypotheses", keys.List(keys.Distribution, leeshin.MaxHypotheses),
				"The possible active times of an intermittent fault."),
			keys.Optional("prior", keys.List(keys.Level, leeshin.MaxHypotheses), "Their probabilities; the last may be left out (equal)."),
			keys.Optional("confidence", keys.Number(format.Range{Min: 0.5, Max: 1, OpenMin: true, OpenMax: true}),
				"The belief that counts as a verdict (0.95)."),
		},
		read: func(r *reader) Builder {
			hypotheses := r.hypotheses()
			prior := r.prior(len(hypotheses))
			confidence := r.node.Get("confidence").Or(0.95)
			return func(m modules.Machine, _ Settings) (modules.Policy, error) {
				return policies.NewLeeShinBayes(m, hypotheses, prior, confidence)
			}
		},
	},
}

func (r *reader) hypotheses() (hypotheses []dist.Continuous) {
	list := r.node.Get("hypotheses")
	for _, item := range list.Items {
		d, continuous := r.Ending(item, "give a rate above 0").(dist.Continuous)
		r.Require(continuous, item, "a hypothesis needs a density; use exponential, weibull, gamma, lognormal or uniform")
		hypotheses = append(hypotheses, d)
	}
	r.Require(len(hypotheses) >= 2, list, "give at least two; for a known active time use type: lee-shin")
	return hypotheses
}

func (r *reader) prior(hypotheses int) []float64 {
	list := r.node.Get("prior")
	if list == nil {
		return slices.Repeat([]float64{1 / float64(hypotheses)}, hypotheses)
	}
	prior := list.Numbers()
	if len(prior) == hypotheses-1 && floats.Sum(prior) < 1 {
		prior = append(prior, 1-floats.Sum(prior))
	}
	whole := len(prior) == hypotheses && math.Abs(floats.Sum(prior)-1) <= 1e-9
	r.Require(whole, list, "give one probability for each of the %d hypotheses, and make them sum to 1", hypotheses)
	return prior
}

var houShin = Type{
	Name: "hou-shin",
	Keys: []Key{{
		Name: "required_success", Kind: Number, Required: true, Max: 1, AboveMin: true, BelowMax: true,
		Optimal: search.Axis{Min: 0.01, Max: 0.9999, Start: 0.5},
		Help:    "The probability with which a retry must succeed.",
	}},
	New: func(m modules.Machine, v Values) (modules.Policy, error) {
		return policies.NewHouShin(m, v.Number("required_success"))
	},
}

var koren = Type{
	Name: "koren",
	custom: &customReader{
		keys: []format.Field{
			keys.Required("retries", repeats, "Retries of the instruction."),
			keys.Optional("rollbacks", repeats, "Replays from the last checkpoint (1)."),
			keys.Optional("earlier_rollbacks", repeats, "Replays from the checkpoint before (0)."),
			keys.Required("interval", keys.Tunable(keys.PositiveTime), intervalDoc),
		},
		read: func(r *reader) Builder {
			retries := r.setting("retries", 0, retryCounts)
			rollbacks := r.setting("rollbacks", 1, upTo(16))
			earlier := r.setting("earlier_rollbacks", 0, upTo(16))
			r.needs("retry", r.uses(retries))
			r.needs("checkpoint", true)
			r.needs("restore", r.uses(rollbacks) || r.uses(earlier))
			interval := r.interval(r.machine.Costs.Checkpoint, r.machine.Costs.Checkpoint)
			return func(m modules.Machine, s Settings) (modules.Policy, error) {
				return policies.Koren{
					Retries:          int(s[retries]),
					Rollbacks:        int(s[rollbacks]),
					EarlierRollbacks: int(s[earlier]),
					Interval:         s[interval] * intervalUnit(m),
				}, nil
			}
		},
	},
}

var checkpoint = Type{
	Name: "checkpoint",
	custom: &customReader{
		keys: []format.Field{
			keys.Required("interval", keys.Tunable(keys.PositiveTime, "young", "daly"), intervalDoc),
			keys.Optional("stretch", keys.Number(format.Range{Min: 0.001, Max: 1000}), "A factor on the interval of young or daly (1)."),
			keys.Optional("retry", keys.Tunable(keys.TimeLimit), "How long to retry before rolling back (0)."),
			keys.Optional("levels", levelsShape,
				"Where checkpoints are kept, the fastest first, in place of costs.checkpoint and costs.restore."),
			keys.Optional("verify", keys.Time, "The time of a verification after each piece of work, which finds silent errors (none)."),
			keys.Optional("min_copies", keys.Tunable(keys.Whole(1, keys.MaxCopies), allCopies),
				"The fewest copies of the module with spares on which the job runs on (all)."),
			keys.Optional("rejoin", keys.Tunable(keys.Whole(1, keys.MaxCopies)),
				"The number of copies for which a job that has shrunk stops to grow again (1)."),
			keys.Optional("retire_after", keys.Tunable(keys.Whole(1, math.Inf(1)), never),
				"The removal with this number retires a copy of a module with spares (never)."),
		},
		read: func(r *reader) Builder {
			tiers, verify := r.levels(), r.node.Get("verify")
			r.needs("checkpoint", tiers.levels == nil)
			r.needs("restore", tiers.levels == nil)
			first, all := tiers.pause(r.machine.Costs)
			interval := r.interval(first, all+verify.Or(0))
			retry := r.setting("retry", 0, waits)
			r.spec.Amend = tiers.raise(interval)
			r.noteIdleVerification(verify)
			shrinking := r.shrinking()
			retireAfter := r.retireAfter()
			return func(m modules.Machine, s Settings) (modules.Policy, error) {
				minCopies, rejoin := shrinking.with(m, s)
				return policies.Checkpoint{
					Interval:     s[interval] * intervalUnit(m),
					Retry:        s[retry],
					Levels:       tiers.with(s),
					Verifies:     verify != nil,
					Verification: verify.Or(0),
					MinCopies:    minCopies,
					Rejoin:       rejoin,
					RetireAfter:  retireAfter(s),
				}, nil
			}
		},
	},
}

func (r *reader) noteIdleVerification(verify *format.Node) {
	silent := slices.ContainsFunc(r.machine.Modules, func(m modules.Module) bool { return m.Latent > 0 })
	if verify != nil && !silent {
		r.Notes = append(r.Notes, "every error is detected at once, so verify only costs time; give a module a coverage below 1")
	}
}

func (r *reader) rollback() bool {
	rollback := r.node.Get("rollback").TextOr("false") == "true"
	r.needs("checkpoint", rollback)
	r.needs("restore", rollback)
	return rollback
}

var tmrReexecute = Type{
	Name:   "tmr-reexecute",
	RunsOn: Voting,
	custom: &customReader{
		keys: []format.Field{
			keys.Optional("votes", keys.Tunable(keys.Whole(1, 1e9)), "Votes in a task (1)."),
			keys.Required("reexecutions", keys.Tunable(keys.Whole(0, 10000)), "Re-executions before it reconfigures."),
			backoffKey,
			rollbackKey,
		},
		read: func(r *reader) Builder {
			votes := r.setting("votes", 1, votesUpTo(100_000))
			reexecutions := r.setting("reexecutions", 0, upTo(100))
			backoff := r.setting("backoff", 0, waits)
			r.noteIdle("backoff", !r.uses(reexecutions) && r.uses(backoff), "it never re-executes")
			rollback := r.rollback()
			return func(_ modules.Machine, s Settings) (modules.Policy, error) {
				return policies.TMRReexecute{
					Votes: int(s[votes]), Reexecutions: int(s[reexecutions]), Backoff: s[backoff], Rollback: rollback,
				}, nil
			}
		},
	},
}

var tmrBayes = Type{
	Name:   "tmr-bayes",
	RunsOn: Voting,
	custom: &customReader{
		keys: []format.Field{
			keys.Optional("votes", keys.Tunable(keys.Whole(1, 10000)), "Votes in a task (1)."),
			backoffKey,
			rollbackKey,
		},
		read: func(r *reader) Builder {
			votes := r.setting("votes", 1, votesUpTo(1000))
			backoff := r.setting("backoff", 0, waits)
			rollback := r.rollback()
			return func(m modules.Machine, s Settings) (modules.Policy, error) {
				return policies.NewTMRBayes(m, modules.Plan{Votes: int(s[votes]), Rollback: rollback}, s[backoff])
			}
		},
	},
}
