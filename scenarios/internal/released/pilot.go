package released

import (
	"cmp"
	"math"

	"github.com/faultsim/faultsim/sim"
)

// The releases stored no plan of a lifetime study. These are the three things of it that a tally may not show.

const (
	runEvents    = 4e8
	costliestRun = 1e6
	pilotLives   = 256
)

// A plainRun follows a system until it fails or reaches a time limit. Its events are above the budget if that ended it.
type plainRun func(stream *sim.Stream, limit float64, budget int64) (time float64, events int64)

// A pilot is a few plain runs on fixed random numbers.
type pilot struct {
	lives   []float64 // those that ended
	events  float64
	reached float64 // by the one that was cut short
}

func (l *lifetime) runPilot(limit, events float64) (p pilot) {
	const piloting = 1
	var run plainRun = l.chain.run
	if l.chain == nil {
		run = newUnitSimulator(l.redundancy, l.release).run
	}
	var stream sim.Stream
	for len(p.lives) < pilotLives && p.events < events {
		stream.Open(sim.NewKey(0, piloting), uint64(len(p.lives)))
		budget := int64(events - p.events)
		time, spent := run(&stream, limit, budget)
		p.events += float64(spent)
		if spent > budget {
			p.reached = time
			break
		}
		p.lives = append(p.lives, time)
	}
	return p
}

func (p pilot) eventsEach() float64 { return p.events / float64(len(p.lives)) }

// allowance returns the events that a replication might take on average.
func (l *lifetime) allowance() float64 {
	const least, most = 2000, 3e5
	return cmp.Or(float64(l.run.MaxEvents), max(least, min(most, runEvents/float64(l.run.Replications))))
}

func (l *lifetime) pilotOfLives() pilot {
	const shortPilotLives, longPilotLives = 16, 8
	events := shortPilotLives * l.allowance()
	if short := l.runPilot(math.Inf(1), events); short.eventsEach() <= l.allowance() {
		return short
	}
	return l.runPilot(math.Inf(1), max(events, longPilotLives*costliestRun))
}

// pilotScale returns the unit in which the lengths of whole lives were stored.
func (l *lifetime) pilotScale() (mean float64) {
	p := l.pilotOfLives()
	for _, life := range p.lives {
		mean += life / float64(len(p.lives))
	}
	return mean
}

// pilotHorizon returns the time at which lives were cut off.
func (l *lifetime) pilotHorizon() float64 {
	eventsEach := costliestRun / 2
	if l.release != first && l.run.MaxEvents == 0 {
		eventsEach = costliestRun / 10
	}
	p := l.pilotOfLives()
	lived := p.reached
	for _, life := range p.lives {
		lived += life
	}
	return lived * eventsEach / p.events
}

// missionWasTooLong reports that a chain's mission had too many events to follow.
func (l *lifetime) missionWasTooLong(at float64) bool {
	const leastAllowance, mostPilotEventsEach, leastPilotEvents = 100, 2000, 2e5
	allowance := max(leastAllowance, l.allowance()/4/float64(len(l.at)))
	p := l.runPilot(at, max(pilotLives*min(allowance, mostPilotEventsEach), leastPilotEvents))
	eventsEach := p.eventsEach()
	if len(p.lives) == 0 {
		eventsEach = p.events * at / p.reached
	}
	return eventsEach > max(allowance, costliestRun)
}
