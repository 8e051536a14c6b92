package repairable

import (
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// A Redundancy works while Needed of its Units do. Crews repair units in the
// order in which they failed, and a repaired unit is as good as new.
type Redundancy struct {
	Units, Needed, Crews int
	Failure              dist.Dist
	Repair               dist.Dist // nil for no repair
	Coverage             float64   // the share of failures that are not fatal at once

	// CoverageByDown, if set, takes the place of Coverage. Its item n-1 holds for a failure that leaves n units down, and the last for any more.
	CoverageByDown *[]float64
	// Common, if set, is the time between failures of all the working units of a domain, which has CommonSize units.
	Common     dist.Dist
	CommonSize int
	// A share Hidden of the failures goes unseen until the next multiple of Inspection, unless that is 0.
	Inspection, Hidden float64
	// InService makes each unit's first failure that of one met at a random moment of a long service.
	InService bool
}

// Rates returns the rates of failure and repair, and whether the system is basic and both times are exponential.
func (r Redundancy) Rates() (failure, repair float64, ok bool) {
	failure, ok = dist.Rate(r.Failure)
	ok = ok && r.Basic()
	if r.Repair == nil || ok && failure == 0 {
		return failure, 0, ok
	}
	repair, exponential := dist.Rate(r.Repair)
	return failure, repair, ok && exponential
}

// Chain returns the system, which must be exponential, as a chain. State i has i units down.
func (r Redundancy) Chain() (*Chain, error) {
	failure, repair, _ := r.Rates()
	fatal := r.Units - r.Needed + 1
	var transitions []Transition
	for up := r.Units; up >= r.Needed; up-- {
		down := r.Units - up
		transitions = append(transitions,
			Transition{down, down + 1, float64(up) * failure * r.Coverage}, Transition{down, fatal, float64(up) * failure * (1 - r.Coverage)})
		if down > 0 {
			transitions = append(transitions, Transition{down, down - 1, float64(min(down, r.Crews)) * repair})
		}
	}
	return NewChain(0, append(make([]bool, fatal), true), transitions)
}

// Units simulates a Redundancy unit by unit, for any distributions. It is not safe for concurrent use.
type Units struct {
	// Observer, if set, is told of each failure and repair, with the number of units then down.
	Observer func(time float64, down int)

	system          Redundancy
	failure, repair faults.Sampler
	queue           sim.Queue[occurrenceKind]
	cohort          *hazard.Cohort // nil unless there are many units
	untouched       int            // units in it that have never failed
}

// NewUnits returns a simulator of the system.
func NewUnits(system Redundancy) *Units {
	return &Units{system: system, failure: faults.NewSampler(system.Failure), repair: faults.NewSampler(system.Repair), cohort: cohortOf(system, false)}
}

// cohortOf returns nil where it is cheaper to draw every unit's first failure.
func cohortOf(system Redundancy, inService bool) *hazard.Cohort {
	if system.Failure == nil || !hazard.SuitsCohort(system.Failure, system.Units, inService) || math.IsInf(system.Failure.Mean(), 1) {
		return nil
	}
	return hazard.NewCohort(system.Failure, system.Units, inService)
}

// begin starts with all units new, and returns the events that this counts for.
func (u *Units) begin(stream *sim.Stream) (events int64) {
	u.queue.Reset()
	if u.cohort != nil {
		u.cohort.Reset()
		u.untouched = u.system.Units
		u.queue.Schedule(u.cohort.Next(stream), sim.Late, cohortRings)
		return 1
	}
	for range u.system.Units {
		u.queue.Schedule(u.failure.Draw(stream), sim.Late, unitFails)
	}
	return int64(u.system.Units)
}

// ring reports whether the cohort has rung for a unit that had not yet failed.
func (u *Units) ring(stream *sim.Stream) (fails bool) {
	fails = stream.IntN(u.system.Units) < u.untouched
	if fails {
		u.untouched--
	}
	if u.untouched > 0 {
		u.queue.Schedule(u.cohort.Next(stream), sim.Late, cohortRings)
	}
	return fails
}

func (u *Units) drawLife(stream *sim.Stream) float64 {
	if u.cohort != nil {
		return u.cohort.Later.Draw(stream)
	}
	return u.failure.Draw(stream)
}

// Run is like [Chain.Run], with the number of units down as the state. A repair
// that ends at the instant of a failure comes first.
func (u *Units) Run(stream *sim.Stream, limit float64, budget int64, timeIn []float64) (life Life) {
	q, system := &u.queue, &u.system
	life.Events = u.begin(stream)
	for down := 0; life.Events <= budget && !life.Failed; life.Events++ {
		next, elapsed, ok := q.Next(max(0, limit*(1+1e-13)-q.Now())) // a failure at the limit counts
		if timeIn != nil {
			timeIn[down] += elapsed
		}
		if !ok {
			life.Time = limit
			break
		}
		life.Time = min(limit, q.Now())
		if next == cohortRings && !u.ring(stream) {
			continue
		}
		repaired := next == repairEnds
		if repaired {
			q.Schedule(u.drawLife(stream), sim.Late, unitFails)
			down--
		} else {
			down++
			life.Failed = system.Units-down < system.Needed || system.Coverage < 1 && stream.Float64() >= system.Coverage
		}
		if repaired && down >= system.Crews || !repaired && down <= system.Crews {
			q.Schedule(u.repair.Draw(stream), sim.Early, repairEnds)
		}
		if u.Observer != nil {
			u.Observer(life.Time, down)
		}
	}
	return life
}
