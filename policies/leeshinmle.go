package policies

import (
	"fmt"
	"math"
	"sort"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/analytic/leeshin"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// LeeShinMLE is [LeeShin] without knowing how long intermittent faults stay
// active. It estimates that from its own censored retries (Lee and Shin, section
// 4), and stops a retry when the estimate, this retry included, says to (equation 9).
type LeeShinMLE struct {
	sites
	family      fit.Family
	initialMean float64
	tables      *models.Memo[guess, *leeshin.Solution]

	estimates []estimate // for each module
	watching  *estimate  // learns from the retry under way
}

// A guess is an estimate on the grid for which retry tables are worked out.
type guess struct {
	site
	mean, shape int32 // in steps from the initial mean, and from 1
}

const (
	meanStep, meanSteps   = 1.05, 400
	shapeStep, shapeSteps = 1.25, 7
	// The other modules are planned anew only when the mean doubles or halves.
	backgroundSteps = 14
	// Below this many successes the shape is held at 1.
	successesForShape = 4
)

// An estimate is refitted as the sample grows by a quarter. In between, only its scale moves.
type estimate struct {
	sample    fit.Sample
	successes float64
	shape     float64
	exposure  float64 // sets the scale: the sum of t^shape for a Weibull, else successes times the mean
	refitAt   int
}

// NewLeeShinMLE returns the policy for a valid machine. Until its first retry
// succeeds no estimate exists, and it acts as if one had, after initialMean;
// 0 means a twentieth of the work and the reconfiguration.
func NewLeeShinMLE(m modules.Machine, family fit.Family, initialMean float64) *LeeShinMLE {
	p := &LeeShinMLE{sites: newSites(m), family: family, initialMean: initialMean, estimates: make([]estimate, len(m.Modules))}
	if initialMean == 0 {
		p.initialMean = (p.models[0].Work + m.Costs.Reconfigure) / 20
	}
	backgrounds := models.NewMemo(func(steps float64) []leeshin.Background {
		return p.backgrounds(leeshin.LeastCompletion, dist.Exponential{Rate: 1 / p.meanAt(steps)})
	})
	p.tables = models.NewMemo(func(g guess) *leeshin.Solution {
		coarseMean := backgroundSteps * math.Round(float64(g.mean)/backgroundSteps)
		model := p.model(g.site, backgrounds.Get(coarseMean))
		mean, shape := p.meanAt(float64(g.mean)), math.Pow(shapeStep, float64(g.shape))
		model.IntermittentActive = dist.Weibull{Shape: shape, Scale: mean / math.Gamma(1+1/shape)}
		if family == fit.Gamma && g.shape != 0 {
			model.IntermittentActive = dist.Gamma{Shape: shape, Scale: mean / shape}
		}
		return model.Sketch(leeshin.LeastCompletion)
	})
	p.Forget()
	return p
}

func (p *LeeShinMLE) meanAt(steps float64) float64 {
	return p.initialMean * math.Exp(steps*math.Log(meanStep))
}

// Clone implements [modules.Learner].
func (p *LeeShinMLE) Clone() modules.Learner {
	clone := *p
	clone.estimates = make([]estimate, len(p.estimates))
	clone.Forget()
	return &clone
}

// Forget implements [modules.Learner].
func (p *LeeShinMLE) Forget() {
	for i := range p.estimates {
		p.estimates[i] = estimate{sample: p.estimates[i].sample[:0], shape: 1}
	}
	p.watching = nil
}

// Decide implements [modules.Policy].
func (p *LeeShinMLE) Decide(i *modules.Incident) modules.Action {
	if i.Last != 0 {
		return modules.Reconfigure()
	}
	// Where a new fault may be of another kind, its retry says nothing sure.
	p.watching = nil
	if i.Returning || p.models[i.Module].IntermittentShare == 1 {
		p.watching = &p.estimates[i.Module]
	}
	return retryOnce(i, p.retry(&p.estimates[i.Module], p.of(i), shareLeft(i), i.Returning))
}

// scale returns what the estimate rests on: the mean is factor (exposure/successes)^(1/power).
func (p *LeeShinMLE) scale(e *estimate) (successes, exposure, power, factor float64) {
	switch {
	case e.successes == 0:
		return 1, e.exposure + p.initialMean, 1, 1
	case p.family == fit.Weibull:
		return e.successes, e.exposure, e.shape, math.Gamma(1 + 1/e.shape)
	}
	return e.successes, e.exposure, 1, 1
}

func (p *LeeShinMLE) mean(e *estimate) float64 {
	successes, exposure, power, factor := p.scale(e)
	return factor * math.Pow(exposure/successes, 1/power)
}

// retry solves equation 9. As the retry goes on the estimated mean climbs the
// grid, and the best limit for it falls; the retry ends where the two meet.
func (p *LeeShinMLE) retry(e *estimate, at site, left float64, returning bool) float64 {
	g := guess{site: at}
	if p.models[at.module].IntermittentShare == 0 {
		s := p.tables.Get(g)
		return p.limit(s.Retry(left, returning), s.RestartTime)
	}
	g.shape = int32(math.Round(math.Log(e.shape) / math.Log(shapeStep)))
	first := int(max(-meanSteps, min(meanSteps, math.Round(math.Log(p.mean(e)/p.initialMean)/math.Log(meanStep)))))
	successes, exposure, power, factor := p.scale(e)
	leaves := func(step int) float64 { // the length of retry that takes the estimate past this step
		return math.Pow(max(0, successes*math.Pow(p.meanAt(float64(step)+0.5)/factor, power)-exposure), 1/power)
	}
	best := func(step int) float64 {
		g.mean = int32(step)
		s := p.tables.Get(g)
		return p.limit(s.Retry(left, returning), s.RestartTime)
	}
	stops := func(step int) bool { return step >= meanSteps || best(step) < leaves(step) }
	low, span := first, 1
	for ; !stops(low + span - 1); span *= 2 {
		low += span
	}
	step := low + sort.Search(span-1, func(i int) bool { return stops(low + i) })
	if step == first {
		return best(step)
	}
	return max(leaves(step-1), best(min(step, meanSteps)))
}

// ObserveMany implements [modules.BulkLearner]. Finished tasks teach it nothing, however many.
func (p *LeeShinMLE) ObserveMany(o modules.Outcome, _ int64) { p.Observe(o) }

// Observe implements [modules.Learner].
func (p *LeeShinMLE) Observe(o modules.Outcome) {
	e := p.watching
	p.watching = nil
	if e == nil || o.Action.Kind != modules.Retry {
		return
	}
	_, _, power, _ := p.scale(e)
	e.exposure += math.Pow(o.Took, power)
	if o.Succeeded {
		e.successes++
	}
	if p.family == fit.Exponential || o.Took == 0 {
		return
	}
	e.sample = append(e.sample, fit.Observation{Time: o.Took, Failed: o.Succeeded, Count: 1})
	if e.successes >= successesForShape && len(e.sample) >= e.refitAt {
		p.refit(e)
	}
}

func (p *LeeShinMLE) refit(e *estimate) {
	e.refitAt = len(e.sample) + 1 + len(e.sample)/4
	shape, scale, ok := fit.ShapeAndScale(p.family, e.sample)
	if !ok {
		return
	}
	bound := math.Pow(shapeStep, shapeSteps)
	e.shape = max(1/bound, min(bound, shape))
	e.exposure = e.successes * shape * scale
	if p.family == fit.Weibull {
		e.exposure = 0
		for _, o := range e.sample {
			e.exposure += math.Pow(o.Time, e.shape)
		}
	}
}

// Explain implements [modules.Explainer].
func (p *LeeShinMLE) Explain(i *modules.Incident) string {
	e := &p.estimates[i.Module]
	const learnt = "; after %g successes it puts the mean active time at %.4g and the shape at %.3g"
	return explainRetry(i, fmt.Sprintf(learnt, e.successes, p.mean(e), e.shape))
}

// Basis returns what the policy has worked out, from which a scenario reports its limits.
func (p *LeeShinMLE) Basis() models.LeeShinBasis {
	limits := func(left float64) (first, repeat float64) {
		untaught := &estimate{shape: 1}
		share := left / p.models[0].Work
		return p.retry(untaught, site{}, share, false), p.retry(untaught, site{}, share, true)
	}
	return models.LeeShinBasis{Machine: p.machine, Limits: limits}
}

// Oracle implements [Apprentice].
func (*LeeShinMLE) Oracle(m modules.Machine) (string, modules.Policy) { return leeShinOracle(m) }
