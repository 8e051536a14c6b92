package memory

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

// ConstantRate returns the rate of the faults that are fatal alone, and whether nothing else can make the array fail.
func (a Array) ConstantRate() (rate float64, constant bool) {
	t := a.threats()
	return t.alone, len(t.lasting.all)+len(t.scrubbed.all) == 0
}

// MeanRate estimates one over the mean life, from lives with a fixed seed. It is good to about 2%,
// and rougher where a life holds thousands of faults. It follows at most two million.
func (a Array) MeanRate() float64 {
	const mostLives, fewestLives, mostEvents = 4000, 30, 2_000_000
	if rate, constant := a.ConstantRate(); constant {
		return rate
	}
	s := NewSimulator(a)
	var stream sim.Stream
	stream.Open(sim.NewKey(0), 0)
	var lives, lived float64
	for budget := int64(mostEvents); budget > 0 && lives < mostLives; {
		time, failed, events := s.SkippingLife(&stream, math.Inf(1), budget)
		lived += time
		budget -= events
		if failed {
			lives++
		}
	}
	if lives >= fewestLives {
		return lives / lived
	}
	return min((lives+1)/lived, 1/s.lifeByBound())
}

// lifeByBound returns the mean life if fatal pairs came independently, as they nearly do among very many faults.
func (s *Simulator) lifeByBound() float64 {
	const growth, surelyFailed = 0.01, 40
	time := growth / s.all.rate
	life := time
	for s.FailureBound(time) < surelyFailed {
		step := growth * time
		life += step * math.Exp(-s.FailureBound(time+step/2))
		time += step
	}
	return life
}
