package policies

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"gonum.org/v1/gonum/floats"
)

// LeeShinBayes is [LeeShin] with a posterior over how long intermittent faults
// stay active (Lee and Shin, section 5). All modules share the posterior.
type LeeShinBayes struct {
	sites
	hypotheses []dist.Continuous
	prior      []float64
	confidence float64
	tables     *models.Memo[site, *leeshin.Hypotheses]

	belief, logBelief []float64
	incident          modules.Incident
	// A new fault that calmed after this long says nothing until it returns, and so proves intermittent.
	unproven      float64
	unprovenOwner [2]int
	faults        int
	verdict       Conclusion
}

// rounding is how far two chances or times may differ, relatively, and be the same.
const rounding = 1e-9

// A Conclusion is the first moment at which one hypothesis was believed with enough confidence.
type Conclusion struct {
	Reached    bool
	Hypothesis int
	Faults     int // new faults seen until then
}

// NewLeeShinBayes returns the policy for a valid machine. It takes from 2 to
// [leeshin.MaxHypotheses] hypotheses, and a prior of positive numbers that sum to 1.
func NewLeeShinBayes(m modules.Machine, hypotheses []dist.Continuous, prior []float64, confidence float64) (*LeeShinBayes, error) {
	n := len(hypotheses)
	counted := n >= 2 && n <= leeshin.MaxHypotheses && len(prior) == n
	if !counted || !(slices.Min(prior) > 0) || math.Abs(floats.Sum(prior)-1) > rounding {
		return nil, fmt.Errorf("give from 2 to %d hypotheses, and for each a prior above 0; the priors must sum to 1", leeshin.MaxHypotheses)
	}
	p := &LeeShinBayes{sites: newSites(m), hypotheses: hypotheses, prior: prior, confidence: confidence}
	var active []dist.Dist
	backgrounds := make([]leeshin.Background, len(p.models)) // the mean under the prior
	for i, h := range hypotheses {
		active = append(active, h)
		for module, b := range p.backgrounds(leeshin.LeastCompletion, h) {
			backgrounds[module] = backgrounds[module].Plus(prior[i], b)
		}
	}
	p.tables = models.NewMemo(func(at site) *leeshin.Hypotheses { return p.model(at, backgrounds).Weigh(active, prior) })
	return p.clone(), nil
}

// Clone implements [modules.Learner].
func (p *LeeShinBayes) Clone() modules.Learner { return p.clone() }

func (p *LeeShinBayes) clone() *LeeShinBayes {
	clone := *p
	clone.belief = slices.Clone(p.prior)
	clone.logBelief = slices.Clone(p.prior)
	clone.Forget()
	return &clone
}

// Forget implements [modules.Learner].
func (p *LeeShinBayes) Forget() {
	p.unproven = 0
	p.faults = 0
	p.verdict = Conclusion{}
	clear(p.logBelief)
	p.update(func(h int) float64 { return math.Log(p.prior[h]) })
}

// Conclusion returns what the policy has concluded in this replication.
func (p *LeeShinBayes) Conclusion() Conclusion { return p.verdict }

// Confidence returns the belief at which it concludes.
func (p *LeeShinBayes) Confidence() float64 { return p.confidence }

// Decide implements [modules.Policy].
func (p *LeeShinBayes) Decide(i *modules.Incident) modules.Action {
	if i.Last != 0 {
		return modules.Reconfigure()
	}
	if owner := [2]int{i.Module, i.Copy}; owner == p.unprovenOwner && p.unproven > 0 {
		if i.Returning {
			p.update(func(h int) float64 { return p.hypotheses[h].LogDensity(p.unproven) })
		}
		p.unproven = 0
	}
	p.incident = *i
	if !i.Returning {
		p.faults++
	}
	table := p.tables.Get(p.of(i))
	return retryOnce(i, p.limit(table.Retry(shareLeft(i), i.Returning, p.belief), table.RestartTime))
}

// ObserveMany implements [modules.BulkLearner]. Finished tasks teach it nothing.
func (*LeeShinBayes) ObserveMany(modules.Outcome, int64) {}

// Observe implements [modules.Learner].
func (p *LeeShinBayes) Observe(o modules.Outcome) {
	if o.Action.Reconfigure {
		p.unproven = 0
	}
	model := &p.models[p.incident.Module]
	switch {
	case o.Action.Kind != modules.Retry || model.IntermittentShare == 0 || o.Took == 0:
	case o.Succeeded && (p.incident.Returning || model.TransientShare == 0):
		p.update(func(h int) float64 { return p.hypotheses[h].LogDensity(o.Took) })
	case o.Succeeded:
		p.unproven = o.Took
		p.unprovenOwner = [2]int{p.incident.Module, p.incident.Copy}
	case o.Took < o.Action.Duration*(1-rounding): // the fault went, but the error could not be retried
	case p.incident.Returning:
		p.update(func(h int) float64 { return p.hypotheses[h].LogSurvival(o.Took) })
	default: // the module goes, and the fault's kind is never known
		others := model.PermanentShare
		if model.TransientShare > 0 {
			others += model.TransientShare * dist.Survival(model.TransientActive, o.Took)
		}
		p.update(func(h int) float64 {
			return math.Log(others + model.IntermittentShare*dist.Survival(p.hypotheses[h], o.Took))
		})
	}
}

// update applies Bayes' rule, unless what was seen is impossible under every hypothesis.
func (p *LeeShinBayes) update(logLikelihood func(hypothesis int) float64) {
	var space [leeshin.MaxHypotheses]float64
	updated := space[:len(p.prior)]
	for h := range updated {
		updated[h] = p.logBelief[h] + logLikelihood(h)
	}
	total := floats.LogSumExp(updated)
	if math.IsInf(total, 0) || math.IsNaN(total) {
		return
	}
	for h := range updated {
		p.logBelief[h] = updated[h] - total
		p.belief[h] = math.Exp(p.logBelief[h])
		if p.belief[h] > p.confidence && !p.verdict.Reached {
			p.verdict = Conclusion{true, h, p.faults}
		}
	}
}

// Explain implements [modules.Explainer].
func (p *LeeShinBayes) Explain(i *modules.Incident) string {
	return explainRetry(i, fmt.Sprintf("; its belief in the hypotheses is %.3g", p.belief))
}

// Truth returns the hypothesis that holds on the machine, or -1 if no one does.
func (p *LeeShinBayes) Truth(m modules.Machine) int {
	return slices.IndexFunc(p.hypotheses, func(h dist.Continuous) bool { return holdsOn(m, h) })
}

func holdsOn(m modules.Machine, hypothesis dist.Continuous) bool {
	for _, module := range m.Modules {
		if module.Faults.IntermittentShare == 0 {
			continue
		}
		for _, level := range []float64{0.01, 0.5, 0.99} {
			if math.Abs(module.Faults.IntermittentActive.CDF(hypothesis.Quantile(level))-level) > rounding {
				return false
			}
		}
	}
	return true
}

// Basis returns what the policy has worked out, from which a scenario reports its limits.
func (p *LeeShinBayes) Basis() models.LeeShinBasis {
	table := p.tables.Get(site{})
	limits := func(left float64) (first, repeat float64) {
		share := left / p.models[0].Work
		return table.Retry(share, false, p.prior), table.Retry(share, true, p.prior)
	}
	return models.LeeShinBasis{Machine: p.machine, Limits: limits, Hypotheses: table, Prior: p.prior}
}

// Oracle implements [Apprentice].
func (*LeeShinBayes) Oracle(m modules.Machine) (string, modules.Policy) { return leeShinOracle(m) }
