package lifetime

import (
	"math"

	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

const trialLives = 256

var trialKey = sim.NewKey(0, study.Piloting)

// A trial is a few plain runs.
type trial struct {
	lives   []repairable.Life // those that ended
	events  float64
	reached float64 // by the one that was cut short
}

// try follows lives up to a time limit, until it has enough or has spent the events.
func (e *experiment) try(limit, events float64) (t trial) {
	run := e.newPlainRun()
	var stream sim.Stream
	for len(t.lives) < trialLives && t.events < events {
		stream.Open(trialKey, uint64(len(t.lives)))
		budget := int64(events - t.events)
		life := run(&stream, limit, budget, nil)
		t.events += float64(life.Events)
		if life.Events > budget {
			t.reached = life.Time
			break
		}
		t.lives = append(t.lives, life)
	}
	return t
}

func (t trial) eventsEach() float64 { return t.events / float64(len(t.lives)) }

func (t trial) meanLife() (mean float64) {
	for _, life := range t.lives {
		mean += life.Time / float64(len(t.lives))
	}
	return mean
}

// lived returns the time of all lives together.
func (t trial) lived() float64 {
	total := t.reached
	for _, life := range t.lives {
		total += life.Time
	}
	return total
}

func (t trial) failuresBy(time float64) (failures int) {
	for _, life := range t.lives {
		if life.Failed && life.Time <= time {
			failures++
		}
	}
	return failures
}

// missesDetour reports that cycles, which try unlikely transitions too, find lives far
// longer than the trial did. A rare but slow detour then makes up much of the mean.
func (t trial) missesDetour(cycles *repairable.Cycles) bool {
	const samples, farLonger = 500, 1.5
	if cycles == nil {
		return false
	}
	var life, failure float64
	var stream sim.Stream
	for i := range uint64(samples) {
		stream.Open(trialKey, i)
		life += cycles.Life(&stream)
		failure += cycles.Failure(&stream)
		if !(life <= math.MaxFloat64) {
			return false
		}
	}
	return life > farLonger*t.meanLife()*failure
}
