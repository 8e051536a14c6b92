package repairable

import (
	"math"
	"math/rand/v2"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// An occurrence is something that a Simulator has scheduled, for a unit or a domain.
type occurrence struct {
	kind occurrenceKind
	of   int32
}

type occurrenceKind uint8

const (
	unitFails occurrenceKind = iota
	domainFails
	repairEnds
	inspected
	cohortFires
)

var occurrenceWords = [...]string{
	unitFails: "a unit fails", domainFails: "a domain fails", repairEnds: "a repair ends", inspected: "an inspection finds failures",
}

// A Simulator follows a Redundancy unit by unit, for any distributions, also while it is down. It is not safe for concurrent use.
type Simulator struct {
	// Observer, if set, is told of each change, with the number of units then down.
	Observer func(time float64, down int, what string)

	system                  Redundancy
	failure, repair, common faults.Sampler
	stream                  *sim.Stream
	random                  *rand.Rand
	queue                   sim.Queue[occurrence]

	// Where there are many units, a cohort draws their first failures: that of a mission, or of the long run.
	cohort, missionCohort, servingCohort *hazard.Cohort
	touched                              []int32 // the units that have left it

	units           []unit
	hidden, waiting []int32 // in order of failure
	down, busy      int
	uncovered       bool
}

// A unit's zero value is one that works, and whose failure is left to the cohort.
type unit struct {
	failure       sim.Handle
	down, touched bool
}

type streamSource struct{ *Simulator }

func (source streamSource) Uint64() uint64 { return source.stream.Uint64() }

// NewSimulator returns a simulator of the system.
func NewSimulator(system Redundancy) *Simulator {
	s := &Simulator{
		system:  system,
		failure: faults.NewSampler(system.Failure),
		repair:  faults.NewSampler(system.Repair),
		common:  faults.NewSampler(system.Common),
		units:   make([]unit, system.Units),

		missionCohort: cohortOf(system, system.InService),
		servingCohort: cohortOf(system, true),
	}
	s.random = rand.New(streamSource{s})
	return s
}

// begin starts with all units working, and returns the events that this counts for.
func (s *Simulator) begin(stream *sim.Stream, inService bool, cohort *hazard.Cohort) (events int64) {
	s.stream = stream
	s.queue.Reset()
	s.hidden, s.waiting = s.hidden[:0], s.waiting[:0]
	s.down, s.busy = 0, 0
	s.uncovered = false
	s.cohort = cohort
	s.startUnits(inService)
	for domain := 0; s.system.Common != nil && domain < s.system.Units/s.system.CommonSize; domain++ {
		s.queue.Schedule(s.first(s.system.Common, &s.common, inService), sim.Late, occurrence{domainFails, int32(domain)})
	}
	return int64(s.queue.Len())
}

func (s *Simulator) startUnits(inService bool) {
	for _, i := range s.touched {
		s.units[i] = unit{}
	}
	s.touched = s.touched[:0]
	if s.cohort != nil {
		s.cohort.Reset()
		s.scheduleCohort()
		return
	}
	for i := range int32(s.system.Units) {
		s.work(i, s.first(s.system.Failure, &s.failure, inService))
	}
}

func (s *Simulator) scheduleCohort() {
	if len(s.touched) < len(s.units) {
		s.queue.Schedule(s.cohort.Next(s.stream), sim.Late, occurrence{kind: cohortFires})
	}
}

// cohortUnit returns the unit for which the cohort has fired, and whether that had not yet failed.
func (s *Simulator) cohortUnit() (unit int32, fails bool) {
	drawn := s.stream.IntN(len(s.units))
	untouched := len(s.units) - len(s.touched)
	unit, fails = int32(drawn), !s.units[drawn].touched
	if s.system.Common == nil { // it is then all one which unit fails, and taking them in order spares the cache
		unit, fails = int32(len(s.touched)), drawn < untouched
	}
	if isLast := fails && untouched == 1; !isLast {
		s.scheduleCohort()
	}
	return unit, fails
}

// cohortOf returns nil where it is cheaper to draw every unit's first failure.
func cohortOf(system Redundancy, inService bool) *hazard.Cohort {
	if system.Failure == nil || !hazard.SuitsCohort(system.Failure, system.Units, inService) || math.IsInf(system.Failure.Mean(), 1) {
		return nil
	}
	return hazard.NewCohort(system.Failure, system.Units, inService)
}

func (s *Simulator) drawLife() float64 {
	if s.cohort != nil {
		return s.cohort.Later.Draw(s.stream)
	}
	return s.failure.Draw(s.stream)
}

func (s *Simulator) first(d dist.Dist, sampler *faults.Sampler, inService bool) float64 {
	if _, exponential := dist.Rate(d); inService && !exponential {
		return dist.SampleResidual(d, s.random)
	}
	return sampler.Draw(s.stream)
}

func (s *Simulator) work(unit int32, life float64) {
	s.units[unit].down = false
	s.units[unit].failure = s.queue.Schedule(life, sim.Late, occurrence{unitFails, unit})
}

func (s *Simulator) isDown() bool { return s.uncovered || s.system.Units-s.down < s.system.Needed }

// step goes on to the next event, and reports false if there is none by the limit.
func (s *Simulator) step(limit float64) (elapsed float64, changed bool) {
	next, elapsed, changed := s.queue.Next(max(0, limit*(1+1e-13)-s.queue.Now())) // a failure at the limit counts
	if !changed {
		return elapsed, false
	}
	if next.kind == cohortFires {
		unit, fails := s.cohortUnit()
		if !fails {
			return elapsed, true
		}
		next = occurrence{unitFails, unit}
	}
	switch next.kind {
	case unitFails:
		s.fail(next.of, s.drawHidden())
		if covered := s.system.CoverageAt(s.down); covered < 1 {
			s.uncovered = s.stream.Float64() >= covered
		}
	case domainFails:
		s.failDomain(next.of)
	case repairEnds:
		s.down--
		s.busy--
		s.work(next.of, s.drawLife())
	case inspected:
		s.waiting = append(s.waiting, s.hidden...)
		s.hidden = s.hidden[:0]
	}
	s.dispatch()
	if s.Observer != nil {
		s.Observer(s.queue.Now(), s.down, occurrenceWords[next.kind])
	}
	return elapsed, true
}

func (s *Simulator) drawHidden() bool {
	return s.system.Inspection > 0 && s.stream.Float64() < s.system.Hidden
}

func (s *Simulator) failDomain(domain int32) {
	size, hidden := int32(s.system.CommonSize), s.drawHidden()
	for unit := domain * size; unit < (domain+1)*size; unit++ {
		if !s.units[unit].down {
			s.queue.Cancel(s.units[unit].failure)
			s.fail(unit, hidden)
		}
	}
	s.queue.Schedule(s.common.Draw(s.stream), sim.Late, occurrence{domainFails, domain})
}

// fail schedules an inspection only when there is something to find.
func (s *Simulator) fail(unit int32, hidden bool) {
	if !s.units[unit].touched {
		s.units[unit].touched = true
		s.touched = append(s.touched, unit)
	}
	s.units[unit].down = true
	s.down++
	if !hidden {
		s.waiting = append(s.waiting, unit)
		return
	}
	if len(s.hidden) == 0 {
		period := s.system.Inspection
		s.queue.Schedule(period-math.Mod(s.queue.Now(), period), sim.Early, occurrence{kind: inspected})
	}
	s.hidden = append(s.hidden, unit)
}

// dispatch sets the free crews to work.
func (s *Simulator) dispatch() {
	taken := min(len(s.waiting), s.system.Crews-s.busy)
	if taken == 0 {
		return
	}
	for _, unit := range s.waiting[:taken] {
		s.queue.Schedule(s.repair.Draw(s.stream), sim.Early, occurrence{repairEnds, unit})
	}
	s.busy += taken
	if taken == len(s.waiting) {
		s.waiting = s.waiting[:0]
	} else {
		s.waiting = s.waiting[taken:]
	}
}

// Run is like [Chain.Run], with the number of units down as the state. A repair
// that ends at the instant of a failure comes first.
func (s *Simulator) Run(stream *sim.Stream, limit float64, budget int64, timeIn []float64) (life Life) {
	life.Events = s.begin(stream, s.system.InService, s.missionCohort)
	for ; life.Events <= budget && !life.Failed; life.Events++ {
		before := s.down
		elapsed, changed := s.step(limit)
		if timeIn != nil {
			timeIn[before] += elapsed
		}
		if !changed {
			life.Time = limit
			break
		}
		life.Time = min(limit, s.queue.Now())
		life.Failed = s.isDown()
	}
	return life
}

// A Watch is what a system did in a stretch of its long run.
type Watch struct {
	Down, Outages float64 // the time down, and the passages from up to down
	Events        int64   // above the budget if that ended it
}

// Watch starts the system in service, and watches it from one time to another. It must have a long run.
func (s *Simulator) Watch(stream *sim.Stream, from, to float64, budget int64) (w Watch) {
	w.Events = s.begin(stream, true, s.servingCohort)
	for changed := true; changed && w.Events <= budget; w.Events++ {
		began, wasDown := s.queue.Now(), s.isDown()
		_, changed = s.step(to)
		now := to
		if changed {
			now = min(to, s.queue.Now())
		}
		if wasDown {
			w.Down += max(0, now-max(from, began))
		} else if s.isDown() && now > from {
			w.Outages++
		}
	}
	return w
}
