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
	planter                 *Planter // nil in a plain run

	// Where there are many units, a cohort draws their first failures: that of new units, or of those in service.
	cohort, newCohort, servingCohort *hazard.Cohort

	units, domains  population
	hidden, waiting []int32 // in order of failure
	down, busy      int
	uncovered       bool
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
		units:   population{members: make([]member, system.Units)},

		newCohort:     cohortOf(system, false),
		servingCohort: cohortOf(system, true),
	}
	if system.Common != nil {
		s.domains.members = make([]member, system.Units/system.CommonSize)
	}
	s.random = rand.New(streamSource{s})
	return s
}

// begin starts with all units working, and returns the events that this counts for.
func (s *Simulator) begin(stream *sim.Stream, inService bool) (events int64) {
	s.stream = stream
	s.queue.Reset()
	s.hidden, s.waiting = s.hidden[:0], s.waiting[:0]
	s.down, s.busy = 0, 0
	s.uncovered = false
	s.startUnits(inService)
	s.domains.reset()
	for domain := range int32(len(s.domains.members)) {
		s.scheduleDomain(domain, s.first(s.system.Common, &s.common, inService))
	}
	return int64(s.queue.Len())
}

func (s *Simulator) startUnits(inService bool) {
	s.cohort = s.newCohort
	if inService {
		s.cohort = s.servingCohort
	}
	s.units.reset()
	// Without domains it is all one which unit fails, and taking them in order spares the cache.
	s.units.inOrder = s.cohort != nil && s.system.Common == nil
	if s.cohort != nil {
		s.cohort.Reset()
		s.scheduleCohort()
		return
	}
	for i := range int32(s.system.Units) {
		s.scheduleUnit(i, s.first(s.system.Failure, &s.failure, inService))
	}
}

func (s *Simulator) scheduleCohort() {
	if s.units.untouched() > 0 {
		s.queue.Schedule(s.cohort.Next(s.stream), sim.Late, occurrence{kind: cohortFires})
	}
}

// cohortUnit returns the unit for which the cohort has fired, and whether that had not yet failed.
func (s *Simulator) cohortUnit() (unit int32, fails bool) {
	drawn := s.stream.IntN(s.system.Units)
	untouched := s.units.untouched()
	if s.units.inOrder { // looking the drawn unit up would miss the cache, and double the cost
		unit = int32(len(s.units.touched))
		fails = drawn < untouched
	} else {
		unit = int32(drawn)
		fails = !s.units.members[drawn].touched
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

func (s *Simulator) scheduleUnit(unit int32, life float64) {
	s.units.members[unit].failure = s.queue.Schedule(life, sim.Late, occurrence{unitFails, unit})
}

func (s *Simulator) scheduleDomain(domain int32, life float64) {
	s.domains.members[domain].failure = s.queue.Schedule(life, sim.Late, occurrence{domainFails, domain})
}

func (s *Simulator) isDown() bool { return s.uncovered || s.down > s.system.spares() }

// step goes on to the next event, and reports false if there is none by the limit.
func (s *Simulator) step(limit float64) (elapsed float64, changed bool) {
	const justAfter = 1 + 1e-13 // a failure at the limit counts
	next, elapsed, changed := s.queue.Next(max(0, limit*justAfter-s.queue.Now()))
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
		s.failUnit(next.of, s.drawHidden())
	case domainFails:
		s.failDomain(next.of, s.drawHidden())
	case repairEnds:
		s.renew(next.of)
	case inspected:
		s.waiting = append(s.waiting, s.hidden...)
		s.hidden = s.hidden[:0]
	}
	if len(s.waiting) > 0 {
		s.dispatch()
	}
	if s.Observer != nil {
		s.Observer(s.queue.Now(), s.down, occurrenceWords[next.kind])
	}
	return elapsed, true
}

// strike makes a working unit or a domain fail now, in place of when it would have.
func (s *Simulator) strike(of *population, member int32, hidden bool) {
	s.queue.Cancel(of.members[member].failure)
	if of == &s.units {
		s.failUnit(member, hidden)
	} else {
		s.failDomain(member, hidden)
	}
	s.dispatch()
}

func (s *Simulator) drawHidden() bool {
	return s.system.Inspection > 0 && s.stream.Float64() < s.system.Hidden
}

func (s *Simulator) noteFailure(of *population, member int32, hidden bool) *failure {
	if s.planter == nil {
		return nil
	}
	return s.planter.noteFailure(of, member, hidden)
}

func (s *Simulator) failUnit(unit int32, hidden bool) {
	s.takeDown(unit, hidden, s.noteFailure(&s.units, unit, hidden))
	if covered := s.system.CoverageAt(s.down); covered < 1 {
		s.uncovered = s.stream.Float64() >= covered
	}
}

func (s *Simulator) failDomain(domain int32, hidden bool) {
	cause := s.noteFailure(&s.domains, domain, hidden)
	size := int32(s.system.CommonSize)
	for unit := domain * size; unit < (domain+1)*size; unit++ {
		if m := &s.units.members[unit]; !m.down {
			s.queue.Cancel(m.failure)
			s.takeDown(unit, hidden, cause)
		}
	}
	s.domains.touch(domain).renewedAt = s.queue.Now()
	s.scheduleDomain(domain, s.common.Draw(s.stream))
}

func (s *Simulator) workingIn(domain int32) (working int) {
	size := s.system.CommonSize
	for _, m := range s.units.members[int(domain)*size:][:size] {
		if !m.down {
			working++
		}
	}
	return working
}

// takeDown schedules an inspection only when there is something to find.
func (s *Simulator) takeDown(unit int32, hidden bool, cause *failure) {
	m := s.units.touch(unit)
	m.down = true
	m.cause = cause
	s.down++
	if !hidden {
		s.waiting = append(s.waiting, unit)
		return
	}
	if len(s.hidden) == 0 {
		period := s.system.Inspection
		s.queue.Schedule(period-sim.TimeInPeriod(s.queue.Now(), period), sim.Early, occurrence{kind: inspected})
	}
	s.hidden = append(s.hidden, unit)
}

func (s *Simulator) renew(unit int32) {
	s.down--
	s.busy--
	m := &s.units.members[unit]
	m.down = false
	m.renewedAt = s.queue.Now()
	s.scheduleUnit(unit, s.drawLife())
}

// dispatch sets the free crews to work.
func (s *Simulator) dispatch() {
	taken := min(len(s.waiting), s.system.Crews-s.busy)
	for _, unit := range s.waiting[:taken] {
		s.queue.Schedule(s.repairTime(unit), sim.Early, occurrence{repairEnds, unit})
	}
	s.busy += taken
	if taken == len(s.waiting) {
		s.waiting = s.waiting[:0]
	} else {
		s.waiting = s.waiting[taken:]
	}
}

func (s *Simulator) repairTime(unit int32) float64 {
	if s.planter != nil && s.planter.repairs != nil {
		return s.planter.repairTime(s.units.members[unit].cause)
	}
	return s.repair.Draw(s.stream)
}

// Run is like [Chain.Run], with the number of units down as the state. A repair
// that ends at the instant of a failure comes first.
func (s *Simulator) Run(stream *sim.Stream, limit float64, budget int64, timeIn []float64) (life Life) {
	life.Events = s.begin(stream, s.system.InService)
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
	w.Events = s.begin(stream, true)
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
