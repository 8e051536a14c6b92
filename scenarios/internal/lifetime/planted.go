package lifetime

// This file has the samplers of a redundancy that is no Markov chain, and fails too seldom to be followed plainly.

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/weights"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	planted = "importance sampling: failures planted by a mixture of the ways to fail"
	settled = planted + ", at a rate that has settled"
)

// A Planting samples one target by importance.
type Planting struct {
	Target  repairable.Target  `json:"target"`
	Mixture repairable.Mixture `json:"mixture"`
	Pace    Pace               `json:"pace"`
	// Scale is the column's unit: about the target's value.
	Scale float64 `json:"scale"`
	// SureLow comes from trial runs under the even mixture, which errs differently.
	SureLow float64 `json:"sure_low"`
	column  int
	// Plain runs over the same stretch give a second estimate of first failures, and the share of the stretch that is lived.
	failed, lived int
	variance      float64 // of one sample, over the square of the mean, in the trial runs
}

// planPlanting returns nil unless trial runs show that the target can be sampled. Several plantings may share the allowance.
func (e *experiment) planPlanting(target repairable.Target, sharers int) *Planting {
	const usualEvents, fewestSamples, wantedError = 150, 1e4, 0.02
	if !e.redundancy.Plantable(target.To) {
		return nil
	}
	trial, learnt := e.learnMixture(target)
	if !learnt {
		return nil
	}
	// Planted samples vary little, so they get fewer events than plain ones, as long as there are enough of them.
	wantedSamples := max(fewestSamples, trial.Variance()/(wantedError*wantedError))
	forEnough := trial.EventsEach * wantedSamples / float64(e.run.Replications)
	allowance := min(e.allowance()/missionsShare, max(usualEvents/float64(sharers), forEnough))
	if e.run.MaxEvents > 0 {
		allowance = e.allowance()
	}
	p := &Planting{Target: target, Mixture: trial.Mixture, Scale: trial.Learnt.Value, SureLow: weights.SureLow(trial.Even)}
	p.Pace = e.paceFor(trial.EventsEach, allowance)
	p.variance = trial.Variance()
	if p.Pace.Every == 0 {
		return nil
	}
	return p
}

// learnMixture tries a short trial first in a draw, which has few replications to gain on. Any mixture is unbiased.
func (e *experiment) learnMixture(target repairable.Target) (trial repairable.Trial, learnt bool) {
	const trialEvents, shorterInDraws = 6e6, 30
	events := int64(max(trialEvents, fewestRuns*float64(e.run.MaxEvents)))
	if e.run.IsDraw {
		trial, learnt = repairable.NewPlanter(*e.redundancy, target, repairable.Mixture{}).Learn(trialKey, events/shorterInDraws)
	}
	if learnt {
		return trial, true
	}
	return repairable.NewPlanter(*e.redundancy, target, repairable.Mixture{}).Learn(trialKey, events)
}

func (p *Planting) length() float64 { return p.Target.To - p.Target.From }

func (p *Planting) hasPlainRuns() bool { return p.Target.Quantity == repairable.FirstFailures }

func (p *Planting) layOut(c *study.Columns, name string) {
	p.column = c.Add(name)
	c.Show("", name, p.column, p.Scale)
	c.Rank(p.column, 1) // only the weights above the mean are of interest
	if p.hasPlainRuns() {
		p.failed = c.Add(name + ", plainly")
		p.lived = c.Add(name + ", share lived")
	}
}

func (p *Planting) replicator(w *worker, of purpose) func() {
	const plainOneIn = 4
	planter := repairable.NewPlanter(*w.redundancy, p.Target, p.Mixture)
	biased := w.paced(p.Pace, p.column, of, func(stream *sim.Stream) float64 {
		value, events := planter.Sample(stream, p.Pace.Budget)
		if events > p.Pace.Budget {
			return math.Inf(1)
		}
		return value / p.Scale
	})
	if !p.hasPlainRuns() {
		return biased
	}
	system := *w.redundancy
	system.InService = p.Target.InService
	simulator := repairable.NewSimulator(system)
	plain := w.paced(Pace{Every: plainOneIn * p.Pace.Every}, p.failed, forCheck, func(stream *sim.Stream) float64 {
		life := simulator.Run(stream, p.Target.To, p.Pace.Budget, nil)
		if life.Events > p.Pace.Budget {
			return math.Inf(1)
		}
		w.row[p.lived] = max(0, life.Time-p.Target.From) / p.length()
		return study.Indicator(life.Failed && life.Time >= p.Target.From)
	})
	return func() {
		biased()
		plain()
	}
}

// mean returns the target's, held to the second estimates.
func (p *Planting) mean(t *stats.Tally) weights.Estimate {
	estimate := weights.Judge(t, p.column)
	estimate.Mean = estimate.Scaled(p.Scale, 0)
	sureLow := p.SureLow
	if p.hasPlainRuns() && !t.Unfinished(p.failed) {
		sureLow = max(sureLow, weights.SureLowOfCount(t.Proportion(p.failed))/p.length())
	}
	return estimate.HeldTo(sureLow)
}

// chance returns that of a first failure in the stretch.
func (p *Planting) chance(t *stats.Tally) weights.Estimate {
	rate := p.mean(t)
	return rate.With(rate.Scaled(p.length(), 0))
}

// residualLife returns the mean time to failure of a system that has lived to a settled stretch.
func (p *Planting) residualLife(t *stats.Tally) weights.Estimate {
	rate := p.mean(t)
	if rate.Standing == weights.Unusable || t.Unfinished(p.failed) || t.Mean(p.lived).Value == 0 {
		return weights.Estimate{Standing: weights.Unusable}
	}
	life := t.Mean(p.lived).Over(rate.Mean)
	life.N = rate.N
	return rate.With(life)
}

// setChance sets a row to the chance of failing, or else to what the plain runs of a planting can bound it by.
func setChance(row sheet.Row, chance weights.Estimate, t *stats.Tally, from *Planting) {
	if chance.Set(row) {
		row.AtMost(1)
		return
	}
	if from != nil && !t.Unfinished(from.failed) && t.Mean(from.failed).N > 0 {
		row.SetIntervals(t.Proportion(from.failed).Interval)
	}
}

// plantedMission gives the chance of failing by the end of its target.
type plantedMission struct{ Planting }

func (m *plantedMission) layOut(c *study.Columns) {
	m.Planting.layOut(c, fmt.Sprint("first failures by ", m.Target.To))
}

func (m *plantedMission) replicator(w *worker) func() { return m.Planting.replicator(w, forMission) }

func (m *plantedMission) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	row := s.Row("", measures.Unreliability, m.Target.To).AsHeadline()
	row.Method = planted
	setChance(row, m.chance(t), t, &m.Planting)
}

// settledMission is for one too long to follow: after its beginning, the system fails at its settled rate.
type settledMission struct {
	At        float64  `json:"at"`
	Beginning Planting `json:"beginning"`
	Rate      Planting `json:"rate"`
}

func (m *settledMission) layOut(c *study.Columns) {
	m.Beginning.layOut(c, fmt.Sprint("first failures early in ", m.At))
	m.Rate.layOut(c, fmt.Sprint("settled failures in ", m.At))
}

func (m *settledMission) replicator(w *worker) func() {
	beginning, rate := m.Beginning.replicator(w, forMission), m.Rate.replicator(w, forCycle)
	return func() {
		beginning()
		rate()
	}
}

func (m *settledMission) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	row := s.Row("", measures.Unreliability, m.At).AsHeadline()
	row.Method = settled
	early, life := m.Beginning.chance(t), m.Rate.residualLife(t)
	chance := weights.Estimate{Standing: max(early.Standing, life.Standing)}
	if chance.Standing != weights.Unusable {
		hazard := stats.Mean{N: life.N, Value: m.At - m.Beginning.Target.To}.Over(life.Mean)
		survival := math.Exp(-hazard.Value)
		chance.Mean = hazard
		chance.Value = early.Value - (1-early.Value)*math.Expm1(-hazard.Value)
		chance.StdError = survival * math.Hypot(early.StdError, hazard.StdError)
	}
	setChance(row, chance, t, nil)
}

// planPlantedMission returns nil unless planting does better than counting. A plain run of the mission takes so many events.
func (e *experiment) planPlantedMission(at, plainEvents float64) sampler {
	const costly, farLonger = 1000, 4
	r := e.redundancy
	whole := repairable.Target{Quantity: repairable.FirstFailures, To: at, InService: r.InService}
	if plainEvents > costly && r.Settles() && at > farLonger*r.ForgetsStartBy() {
		early := whole
		early.To = at - r.WholePeriods(at-2*r.ForgetsStartBy()) // the rest is whole periods
		beginning, rate := e.planPlanting(early, len(e.at)), e.settledRate()
		if beginning != nil && rate != nil {
			return &settledMission{At: at, Beginning: *beginning, Rate: *rate}
		}
	}
	p := e.planPlanting(whole, len(e.at))
	if p == nil {
		return nil
	}
	if chance := p.Scale * at; p.variance > (1-chance)/chance {
		return nil
	}
	return &plantedMission{*p}
}

// findSettledRate returns nil unless the rate of first failures settles, and can be sampled.
func (e *experiment) findSettledRate() *Planting {
	if e.chain != nil || !e.redundancy.Settles() {
		return nil
	}
	return e.planPlanting(e.redundancy.Settled(repairable.FirstFailures), 1)
}

// settledLives gives the MTTF: lives are followed plainly to a horizon, and those that reach it go on at the settled rate.
type settledLives struct {
	Beginning cutLives `json:"beginning"`
	Rate      Planting `json:"rate"`
}

func (e *experiment) planSettledLives() *settledLives {
	// The beginning is a small part of a long life, so that few runs will do.
	const trialEvents, usualEvents, wantedRuns = 2 * costliestRun, 40, 1000
	rate := e.settledRate()
	if rate == nil {
		return nil
	}
	horizon := e.redundancy.ForgetsStartBy()
	eventsEach := e.try(horizon, trialEvents).eventsEach()
	forEnough := eventsEach * wantedRuns / float64(e.run.Replications)
	pace := e.paceFor(eventsEach, min(e.allowance(), max(usualEvents, forEnough)))
	if pace.Every == 0 {
		return nil
	}
	return &settledLives{Beginning: cutLives{Pace: pace, Horizon: horizon}, Rate: *rate}
}

func (l *settledLives) layOut(c *study.Columns) {
	l.Beginning.layOut(c)
	l.Rate.layOut(c, "settled failures")
}

func (l *settledLives) replicator(w *worker) func() {
	beginning, rate := l.Beginning.replicator(w), l.Rate.replicator(w, forCycle)
	return func() {
		beginning()
		rate()
	}
}

func (l *settledLives) estimate(e *experiment, s *sheet.Sheet, t *stats.Tally) {
	rest := l.Rate.residualLife(t)
	if rest.Standing == weights.Unusable || t.Unfinished(l.Beginning.lived) {
		l.Beginning.estimate(e, s, t)
		return
	}
	beginning, failed := t.Mean(l.Beginning.lived), t.Mean(l.Beginning.failed)
	goingOn := 1 - failed.Value
	// An early failure shortens both terms, so their errors add. One may be too rare to have been seen.
	early := beginning.StdError + max(failed.StdError, 1/float64(failed.N))*rest.Value
	mttf := rest.Scaled(goingOn, beginning.Value)
	mttf.StdError = math.Hypot(mttf.StdError, early)
	row := s.Row("", measures.MTTF).AsHeadline()
	row.Method = settled
	rest.With(mttf).Set(row)
}

// plantedOutages gives the long run.
type plantedOutages struct {
	Downtime Planting `json:"downtime"`
	Outages  Planting `json:"outages"`
}

func (e *experiment) planPlantedOutages() *plantedOutages {
	const sharers = 2
	if !e.redundancy.Settles() {
		return nil
	}
	downtime := e.planPlanting(e.redundancy.Settled(repairable.Downtime), sharers)
	outages := e.planPlanting(e.redundancy.Settled(repairable.Outages), sharers)
	if downtime == nil || outages == nil {
		return nil
	}
	return &plantedOutages{*downtime, *outages}
}

func (o *plantedOutages) layOut(c *study.Columns) {
	o.Downtime.layOut(c, "settled downtime")
	o.Outages.layOut(c, "settled outages")
}

func (o *plantedOutages) replicator(w *worker) func() {
	downtime, outages := o.Downtime.replicator(w, forWatch), o.Outages.replicator(w, forExcursion)
	return func() {
		downtime()
		outages()
	}
}

func (o *plantedOutages) estimate(_ *experiment, s *sheet.Sheet, t *stats.Tally) {
	unavailability, mtbf := s.Row("", measures.Unavailability).AsHeadline(), s.Row("", measures.MTBF)
	unavailability.Method, mtbf.Method = settled, settled
	setChance(unavailability, o.Downtime.mean(t), t, nil)
	rate := o.Outages.mean(t)
	rate.With(stats.Mean{N: rate.N, Value: 1}.Over(rate.Mean)).Set(mtbf)
}
