package repairable

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

// Cycles sample a chain from its home state until it is back there. Each cycle
// starts afresh, so a lifetime of 1e17 can be pieced together from short ones.
// Each method returns an unbiased sample, or +Inf if it ran out of events.
type Cycles struct {
	chain  *Chain
	home   int32
	budget int64
	guide  *guide
	gather *accruals
}

// Cycles takes for home the state, among those that recur, in which a trial run
// spends most time. It returns nil if no good guide to failure can be found.
func (c *Chain) Cycles(budget int64) *Cycles {
	const trialEvents = 5000
	var stream sim.Stream
	stream.Open(sim.NewKey(0), 0)
	timeIn, visits := make([]float64, len(c.states)), make([]int, len(c.states))
	home, last, since := c.start, 0, 0.0
	c.Trace(&stream, trialEvents, func(time float64, state int) {
		timeIn[last] += time - since
		last, since = state, time
		visits[state]++
	})
	for s := range int32(len(c.states)) {
		if visits[s] > 2 && (visits[home] <= 2 || timeIn[s] > timeIn[home]) {
			home = s
		}
	}
	y := &Cycles{chain: c, home: home, budget: budget, guide: newGuide(c, home, math.Inf(1)), gather: newAccruals(c, home)}
	if y.guide == nil {
		return nil
	}
	return y
}

// Affordable reports whether some trial cycles and excursions each end within
// the given events. With outages, which needs a Recurrent system, those must too.
func (y *Cycles) Affordable(events int64, outages bool) bool {
	trial := *y
	trial.budget = events
	var stream sim.Stream
	for i := range uint64(32) {
		stream.Open(sim.NewKey(0), i)
		if math.IsInf(trial.Life(&stream)+trial.Failure(&stream), 1) {
			return false
		}
		if outages {
			if down, _ := trial.Outage(&stream); math.IsInf(down+trial.Length(&stream), 1) {
				return false
			}
		}
	}
	return true
}

// Failure samples the chance that a cycle ends in failure.
func (y *Cycles) Failure(stream *sim.Stream) float64 {
	weight, _ := y.guide.excursion(stream, y.home, y.budget)
	return weight
}

// Life samples the MTTF times the chance that a cycle ends in failure. For a
// system that starts at home, that is the length of a cycle.
func (y *Cycles) Life(stream *sim.Stream) float64 {
	life := y.gather.life()
	length := life.sample(stream, y.home, y.budget)
	if y.chain.start == y.home {
		return length
	}
	leadIn := life.sample(stream, y.chain.start, y.budget)
	return orInf(leadIn*y.Failure(stream) + y.arrival(stream)*length)
}

func orInf(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}

// Recurrent reports that the system always gets home again, also after failing.
func (y *Cycles) Recurrent() bool {
	leads := y.chain.leadingTo([]int32{y.home})
	return y.chain.always(false, func(s int32) bool { return leads[s] })
}

// Length samples the length of a cycle that goes on through failures. The system must be Recurrent.
func (y *Cycles) Length(stream *sim.Stream) float64 {
	return y.gather.length().sample(stream, y.home, y.budget)
}

// Outage samples the time that such a cycle spends in failed states, and its number of failures.
func (y *Cycles) Outage(stream *sim.Stream) (down, failures float64) {
	down = y.gather.down().sample(stream, y.home, y.budget)
	failures = y.gather.failures().sample(stream, y.home, y.budget)
	if math.IsInf(down+failures, 1) {
		return math.Inf(1), math.Inf(1)
	}
	return down, failures
}

// arrival samples the chance of getting from the start to home without failing.
// Its first steps now and then take any transition, however unlikely.
func (y *Cycles) arrival(stream *sim.Stream) float64 {
	at, weight := y.chain.start, 1.0
	for step := range y.budget {
		s := &y.chain.states[at]
		if s.failed || !s.canFail {
			return 0
		}
		a, stray := s.pick(stream), y.guide.straying(step)
		if stream.Float64() < stray {
			a = s.arcs[stream.IntN(len(s.arcs))]
		}
		weight *= a.chance / ((1-stray)*a.chance + stray/float64(len(s.arcs)))
		at = a.to
		if at == y.home {
			return weight
		}
	}
	return math.Inf(1)
}

// A Mission samples the chance of failing by some time.
type Mission struct {
	cycles *Cycles
	guide  *guide
}

// Mission returns nil if no good guide to failure by that time can be found.
func (y *Cycles) Mission(length float64) *Mission {
	// If getting home in time is itself rare, plain runs would miss it; departures from the start serve instead.
	if y.home != y.chain.start && !y.soonHome(length/4) {
		y = &Cycles{chain: y.chain, home: y.chain.start, budget: y.budget}
	}
	if g := newGuide(y.chain, y.home, length); g != nil {
		return &Mission{y, g}
	}
	return nil
}

func (y *Cycles) soonHome(within float64) bool {
	const trials, events = 32, 1000
	var stream sim.Stream
	arrivals := 0
	for i := range uint64(trials) {
		stream.Open(sim.NewKey(0), i)
		if _, atHome := y.chain.run(&stream, within, events, nil, y.home); atHome > 0 {
			arrivals++
		}
	}
	return 2*arrivals > trials
}

// Failure samples the chance. A failure follows a last departure from home, so
// the chance is the departures that a plain run makes in time, times the chance
// that one fails. Only that one excursion is biased: biasing every cycle of a
// long mission would multiply their weights, and the variance with them.
//
// With a budget of 0 there is no plain run. The system is then taken to be at
// home throughout, which bounds the chance from above.
func (m *Mission) Failure(stream *sim.Stream, budget int64) float64 {
	y := m.cycles
	var early float64
	if y.chain.start != y.home {
		early, _ = m.guide.excursion(stream, y.chain.start, y.budget)
	}
	weight, took := m.guide.excursion(stream, y.home, y.budget)
	if weight == 0 || math.IsInf(weight, 1) {
		return early + weight
	}
	atHome := m.guide.horizon - took
	if budget > 0 {
		var life Life
		life, atHome = y.chain.run(stream, atHome, budget, nil, y.home)
		if life.Events > budget {
			return math.Inf(1)
		}
	}
	return early + weight*atHome*y.chain.states[y.home].rate
}
