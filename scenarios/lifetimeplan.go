package scenarios

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/faultsim/faultsim/modules/lifetime"
	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
)

// A lifetimePlan says how each measure is sampled. It comes from trial runs on
// fixed random numbers, so it depends neither on the seed nor on the solver.
type lifetimePlan struct {
	layout stats.Layout

	// Whole lives, simulated plainly: powers of their length over scale, and the time in each state.
	lives          sampling
	scale          float64
	powers, timeIn column
	everFails      column // in place of those, if the system may never fail

	// Or lives cut off at a horizon: their length, then whether they failed.
	horizon float64
	cut     column

	// Or cycles: Life, then Failure. For the long run: Length, then the two of Outage.
	cycles          *lifetime.Cycles
	renewal, outage column

	missions []missionPlan
}

// A sampling spends a limited number of events on costly runs, by making one in every few replications.
type sampling struct {
	every  uint64 // 0 for never
	budget int64  // events in one run
}

func (s sampling) due(replication uint64) bool { return s.every > 0 && replication%s.every == 0 }

type missionPlan struct {
	at     float64
	column column
	sampling
	fromLife bool
	biased   *lifetime.Mission // with no sampling, this gives only a bound
}

const (
	// A run may spend about this many events on plain lives, and as many on missions.
	lifetimeEvents = 4e8
	// A measure is given up if fewer runs than this would fit.
	fewestRuns = 400
	maxPower   = 9
	// Up to this many states, the time in each is simulated.
	fewStates = 33
)

// allowance returns the events that a replication may take on average.
func (e *lifetimeExperiment) allowance() float64 {
	return cmp.Or(float64(e.run.maxEvents), max(2000, min(3e5, lifetimeEvents/float64(e.run.replications))))
}

// A trial is a few plain runs.
type trial struct {
	lives   []lifetime.Life // those that ended
	events  float64
	reached float64 // by the one that was cut short
}

func (e *lifetimeExperiment) try(limit, events float64) (t trial) {
	run := e.newPlainRun()
	var stream sim.Stream
	for len(t.lives) < 256 && t.events < events {
		stream.Open(sim.NewKey(0, piloting), uint64(len(t.lives)))
		budget := int64(events - t.events)
		life := run(&stream, limit, budget, nil)
		if t.events += float64(life.Events); life.Events > budget {
			t.reached = life.Time
			break
		}
		t.lives = append(t.lives, life)
	}
	return t
}

func (t trial) eventsEach() float64 { return t.events / float64(len(t.lives)) }

// missesDetour reports that cycles, which try unlikely transitions too, find lives far
// longer than the trial did. A rare but slow detour then makes up much of the mean.
func (t trial) missesDetour(cycles *lifetime.Cycles) bool {
	if cycles == nil {
		return false
	}
	const samples = 500
	var plain, life, failure float64
	for _, l := range t.lives {
		plain += l.Time / float64(len(t.lives))
	}
	var stream sim.Stream
	for i := 0; i < samples && life <= math.MaxFloat64; i++ {
		stream.Open(sim.NewKey(0, piloting), uint64(i))
		life, failure = life+cycles.Life(&stream), failure+cycles.Failure(&stream)
	}
	return life <= math.MaxFloat64 && life > 1.5*plain*failure
}

func (e *lifetimeExperiment) samplingFor(eventsEach, allowance float64) sampling {
	if eventsEach > max(allowance, lifetimeEvents/fewestRuns) {
		return sampling{}
	}
	return sampling{every: uint64(max(1, math.Ceil(eventsEach/allowance))), budget: int64(2e7 + 200*max(eventsEach, float64(e.run.maxEvents)))}
}

func (e *lifetimeExperiment) makePlan() *lifetimePlan {
	p := &lifetimePlan{powers: none, timeIn: none, everFails: none, cut: none, renewal: none, outage: none}
	allowance := e.allowance()
	cycles := sync.OnceValue(func() *lifetime.Cycles { return e.findCycles(max(allowance, 1e4)) })
	t := e.try(math.Inf(1), 16*allowance)
	sureToFail := e.chain == nil || e.chain.SureToFail()
	switch {
	case t.eventsEach() <= allowance && (!sureToFail || !t.missesDetour(cycles())):
	case sureToFail && cycles() != nil:
		p.renewal = addColumns(&p.layout, 2, true)
	default:
		t = e.try(math.Inf(1), max(16*allowance, 8*lifetimeEvents/fewestRuns))
	}
	if p.renewal == none {
		p.planLives(e, t, sureToFail)
	}
	for _, at := range e.at {
		p.missions = append(p.missions, p.planMission(e, at, t, cycles))
	}
	if e.redundancy == nil && e.system.Repairable() && cycles() != nil && cycles().Recurrent() && cycles().Affordable(int64(5*allowance), true) {
		p.outage = addColumns(&p.layout, 3, true)
	}
	if p.renewal != none || p.outage != none {
		p.cycles = cycles()
	}
	addColumns(&p.layout, 1, p.layout.Columns == 0)
	return p
}

// findCycles returns nil unless the system is a chain whose cycles are short enough to sample.
func (e *lifetimeExperiment) findCycles(allowance float64) *lifetime.Cycles {
	if e.chain == nil {
		return nil
	}
	short := e.chain.Cycles(int64(100 * allowance))
	if short == nil || !short.Affordable(int64(allowance), false) {
		return nil
	}
	return short
}

func (p *lifetimePlan) planLives(e *lifetimeExperiment, t trial, sureToFail bool) {
	p.lives = e.samplingFor(t.eventsEach(), e.allowance())
	switch {
	case !sureToFail:
		p.everFails = addColumns(&p.layout, 1, p.lives.every > 0)
	case p.lives.every > 0:
		for _, life := range t.lives {
			p.scale += life.Time / float64(len(t.lives))
		}
		p.powers, p.timeIn = addColumns(&p.layout, maxPower, true), addColumns(&p.layout, e.states, e.states <= fewStates)
	default:
		const events = lifetimeEvents / fewestRuns / 2
		lived := t.reached
		for _, life := range t.lives {
			lived += life.Time
		}
		p.horizon, p.cut = lived*events/t.events, addColumns(&p.layout, 2, true)
		p.lives = e.samplingFor(events, e.allowance()/4)
	}
}

func (p *lifetimePlan) planMission(e *lifetimeExperiment, at float64, lives trial, cycles func() *lifetime.Cycles) missionPlan {
	m := missionPlan{at: at, column: addColumns(&p.layout, 1, true)}
	// Below one in fifty or so, biasing does better than counting.
	rare := func(t trial) bool {
		failures := len(slices.DeleteFunc(slices.Clone(t.lives), func(l lifetime.Life) bool { return !l.Failed || l.Time > at }))
		return at > 0 && failures < 5 && cycles() != nil
	}
	if m.fromLife = p.lives.every == 1 && p.cut == none && !rare(lives); m.fromLife {
		return m
	}
	allowance := max(100, e.allowance()/4/float64(len(e.at)))
	t := e.try(at, max(256*min(allowance, 2000), 2e5))
	eventsEach := t.eventsEach()
	if len(t.lives) == 0 {
		eventsEach = t.events * at / t.reached
	}
	if m.sampling = e.samplingFor(eventsEach, allowance); rare(t) {
		m.biased = cycles().Mission(at)
	}
	return m
}
