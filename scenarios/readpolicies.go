package scenarios

import (
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"gonum.org/v1/gonum/floats"
)

// A policySpec is a policy whose settings may still be open.
type policySpec struct {
	name, kind string
	settings   settings
	open       []*node // keys that hold a word such as "optimal"
	build      func(modules.Machine, settings) (modules.Policy, error)
	node       *node // nil for a policy that was added from Go
}

// settings are the numeric keys of all policies, in a scenario's terms.
type settings struct {
	duration, attempts, initialMean, requiredSuccess      float64
	retries, rollbacks, earlierRollbacks, interval, retry float64
	votes, reexecutions, backoff                          float64
}

// field returns nil for a key that is not a setting.
func (s *settings) field(key string) *float64 {
	keys := [...]string{"duration", "attempts", "initial_mean", "required_success", "retries", "rollbacks", "earlier_rollbacks",
		"interval", "retry", "votes", "reexecutions", "backoff"}
	if i := slices.Index(keys[:], key); i >= 0 {
		return [...]*float64{&s.duration, &s.attempts, &s.initialMean, &s.requiredSuccess, &s.retries, &s.rollbacks, &s.earlierRollbacks,
			&s.interval, &s.retry, &s.votes, &s.reexecutions, &s.backoff}[i]
	}
	return nil
}

// intervalUnit returns the running time of one unit of an interval.
func intervalUnit(m modules.Machine) float64 {
	if m.Workload.Instructions > 0 {
		return m.Workload.InstructionTime()
	}
	return 1
}

func (r *reader) policies(root *node, m modules.Machine) (specs []policySpec) {
	var taken names
	list := root.Get("policies")
	r.require(len(list.Items) > 0, list, "is empty; give at least one, such as {type: reconfigure}")
	for _, n := range list.Items {
		p := policySpec{kind: n.Get("type").Text, node: n, settings: settings{rollbacks: 1, votes: 1}}
		p.name = r.unique(&taken, n.Get("name").TextOr(p.kind), n)
		for _, key := range n.Items {
			if value := p.settings.field(key.Key); value != nil && key.Word() != "" {
				p.open = append(p.open, key)
			} else if value != nil {
				*value = key.Or(0)
			}
		}
		if n.Get("interval").Timed() {
			p.settings.interval /= intervalUnit(m)
		}
		r.checkFit(&p, m, root.Get("costs"))
		p.build = r.builder(n)
		specs = append(specs, p)
	}
	return specs
}

// checkFit holds a policy to the machine and the costs.
func (r *reader) checkFit(p *policySpec, m modules.Machine, costs *node) {
	forTMR := func(kind string) bool { return strings.HasPrefix(kind, "tmr-") }
	fitting := slices.DeleteFunc(slices.Clone(aPolicy.Fields[0].Shape.Words), func(kind string) bool { return forTMR(kind) != m.Redundant() })
	having := "without"
	if m.Redundant() {
		having = "with"
	}
	r.require(forTMR(p.kind) == m.Redundant(), p.node.Get("type"), "%s does not run on a machine %s a tmr module; use %s",
		p.kind, having, format.Either(fitting))

	used := func(key string, fallback float64) bool {
		return p.node.Get(key).Or(fallback) > 0 || p.node.Get(key).Word() != ""
	}
	for _, cost := range []struct {
		name   string
		needed bool
	}{
		{"reconfigure", true}, {"vote", m.Redundant()}, {"retry", used("attempts", 0) || used("retries", 0)}, {"checkpoint", used("interval", 0)},
		{"restore", p.kind == "checkpoint" || p.kind == "koren" && (used("rollbacks", 1) || used("earlier_rollbacks", 0))},
	} {
		r.require(!cost.needed || costs.Get(cost.name) != nil, p.node, "needs costs.%s, which is not given; add it, as 0 if it is free", cost.name)
	}
	if interval := p.node.Get("interval"); interval.Word() != "" {
		r.require(m.Costs.Checkpoint > 0, interval, "with free checkpoints the shortest interval is always best; give costs.checkpoint above 0, or a number here")
	} else if interval != nil && r.err == nil {
		r.require(m.Workload.Length().Mean()/intervalUnit(m)/p.settings.interval <= 1e13, interval, "makes over 1e13 checkpoints; lengthen it")
	}
}

func (r *reader) builder(n *node) func(modules.Machine, settings) (modules.Policy, error) {
	type built = modules.Policy
	switch n.Get("type").Text {
	case "fixed-retry":
		r.require((n.Get("duration") == nil) != (n.Get("attempts") == nil), n, "give either duration or attempts")
		return func(_ modules.Machine, s settings) (built, error) {
			return policies.FixedRetry{Duration: s.duration, Attempts: int(s.attempts)}, nil
		}
	case "lee-shin":
		return func(m modules.Machine, _ settings) (built, error) {
			return policies.NewLeeShin(m, n.Get("objective").TextOr("") == "overhead"), nil
		}
	case "lee-shin-mle":
		return func(m modules.Machine, s settings) (built, error) {
			return policies.NewLeeShinMLE(m, fit.Family(n.Get("dist").TextOr("exponential")), s.initialMean), nil
		}
	case "lee-shin-bayes":
		hypotheses, prior := r.hypotheses(n)
		return func(m modules.Machine, _ settings) (built, error) {
			return policies.NewLeeShinBayes(m, hypotheses, prior, n.Get("confidence").Or(0.95))
		}
	case "hou-shin":
		return func(m modules.Machine, s settings) (built, error) { return policies.NewHouShin(m, s.requiredSuccess) }
	case "koren":
		return func(m modules.Machine, s settings) (built, error) { return s.koren(m), nil }
	case "checkpoint":
		return func(m modules.Machine, s settings) (built, error) {
			return policies.Checkpoint{Interval: s.interval * intervalUnit(m), Retry: s.retry}, nil
		}
	case "tmr-reexecute":
		return func(_ modules.Machine, s settings) (built, error) {
			return policies.TMRReexecute{Votes: int(s.votes), Reexecutions: int(s.reexecutions), Backoff: s.backoff}, nil
		}
	case "tmr-bayes":
		return func(m modules.Machine, s settings) (built, error) {
			return policies.NewTMRBayes(m, int(s.votes), s.backoff)
		}
	}
	return func(modules.Machine, settings) (built, error) { return policies.Reconfigure{}, nil }
}

func (s *settings) koren(m modules.Machine) policies.Koren {
	return policies.Koren{Retries: int(s.retries), Rollbacks: int(s.rollbacks), EarlierRollbacks: int(s.earlierRollbacks), Interval: s.interval * intervalUnit(m)}
}

func (r *reader) hypotheses(n *node) (hypotheses []dist.Continuous, prior []float64) {
	for _, h := range n.Get("hypotheses").Items {
		d, ok := r.ending(h, "give a rate above 0").(dist.Continuous)
		r.require(ok, h, "a hypothesis needs a density; use exponential, weibull, gamma, lognormal or uniform")
		hypotheses = append(hypotheses, d)
	}
	count := len(hypotheses)
	r.require(count >= 2, n.Get("hypotheses"), "give at least two; for a known active time use type: lee-shin")
	if n.Get("prior") == nil {
		return hypotheses, slices.Repeat([]float64{1 / float64(count)}, count)
	}
	if prior = n.Get("prior").Numbers(); len(prior) == count-1 && floats.Sum(prior) < 1 {
		prior = append(prior, 1-floats.Sum(prior))
	}
	r.require(len(prior) == count && math.Abs(floats.Sum(prior)-1) <= 1e-9, n.Get("prior"), "give one probability for each of the %d hypotheses, and make them sum to 1", count)
	return hypotheses, prior
}
