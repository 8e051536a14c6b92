package repairable

import (
	"math"
	"math/rand/v2"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// Basic reports that the system has one coverage, and no common failures, inspections or age. [Units] simulates only such.
func (r Redundancy) Basic() bool {
	return r.CoverageByDown == nil && r.Common == nil && r.Inspection == 0 && !r.InService
}

// coverageAt returns the share of the failures that leave so many units down and are not fatal at once.
func (r Redundancy) coverageAt(down int) float64 {
	if r.CoverageByDown == nil {
		return r.Coverage
	}
	return (*r.CoverageByDown)[min(down, len(*r.CoverageByDown))-1]
}

// HasLongRun reports that every failure is covered and repaired, so that the system always comes back.
func (r Redundancy) HasLongRun() bool {
	for down := 1; down <= r.Units; down++ {
		if r.coverageAt(down) < 1 {
			return false
		}
	}
	return r.Repair != nil && r.Crews > 0 && !math.IsInf(r.Repair.Mean(), 1)
}

// An occurrence is something that a Plant has scheduled, for a unit or a domain.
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
	cohortRings
)

// A Plant simulates a Redundancy with all its fields, unit by unit, also while it is down. It is not safe for concurrent use.
type Plant struct {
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

type plantSource struct{ *Plant }

func (s plantSource) Uint64() uint64 { return s.stream.Uint64() }

// NewPlant returns a simulator of the system.
func NewPlant(system Redundancy) *Plant {
	p := &Plant{
		system:  system,
		failure: faults.NewSampler(system.Failure),
		repair:  faults.NewSampler(system.Repair),
		common:  faults.NewSampler(system.Common),
		units:   make([]unit, system.Units),

		missionCohort: cohortOf(system, system.InService),
		servingCohort: cohortOf(system, true),
	}
	p.random = rand.New(plantSource{p})
	return p
}

// begin starts with all units working, and returns the events that this counts for.
func (p *Plant) begin(stream *sim.Stream, inService bool, cohort *hazard.Cohort) (events int64) {
	p.stream = stream
	p.queue.Reset()
	p.hidden, p.waiting = p.hidden[:0], p.waiting[:0]
	p.down, p.busy = 0, 0
	p.uncovered = false
	p.cohort = cohort
	p.startUnits(inService)
	for domain := 0; p.system.Common != nil && domain < p.system.Units/p.system.CommonSize; domain++ {
		p.queue.Schedule(p.first(p.system.Common, &p.common, inService), sim.Late, occurrence{domainFails, int32(domain)})
	}
	return int64(p.queue.Len())
}

func (p *Plant) startUnits(inService bool) {
	for _, i := range p.touched {
		p.units[i] = unit{}
	}
	p.touched = p.touched[:0]
	if p.cohort != nil {
		p.cohort.Reset()
		p.windCohort()
		return
	}
	for i := range int32(p.system.Units) {
		p.work(i, p.first(p.system.Failure, &p.failure, inService))
	}
}

func (p *Plant) windCohort() {
	if len(p.touched) < len(p.units) {
		p.queue.Schedule(p.cohort.Next(p.stream), sim.Late, occurrence{kind: cohortRings})
	}
}

// ring returns the unit for which the cohort has rung, and whether that had not yet failed.
func (p *Plant) ring() (unit int32, fails bool) {
	drawn := p.stream.IntN(len(p.units))
	p.windCohort()
	if p.system.Common == nil { // it is then all one which unit fails, and taking them in order spares the cache
		return int32(len(p.touched)), drawn >= len(p.touched)
	}
	return int32(drawn), !p.units[drawn].touched
}

func (p *Plant) drawLife() float64 {
	if p.cohort != nil {
		return p.cohort.Later.Draw(p.stream)
	}
	return p.failure.Draw(p.stream)
}

func (p *Plant) first(d dist.Dist, sampler *faults.Sampler, inService bool) float64 {
	if _, exponential := dist.Rate(d); inService && !exponential {
		return dist.SampleResidual(d, p.random)
	}
	return sampler.Draw(p.stream)
}

func (p *Plant) work(unit int32, life float64) {
	p.units[unit].down = false
	p.units[unit].failure = p.queue.Schedule(life, sim.Late, occurrence{unitFails, unit})
}

func (p *Plant) isDown() bool { return p.uncovered || p.system.Units-p.down < p.system.Needed }

// step goes on to the next event, and reports false if there is none by the limit.
func (p *Plant) step(limit float64) (elapsed float64, changed bool) {
	next, elapsed, changed := p.queue.Next(max(0, limit*(1+1e-13)-p.queue.Now())) // a failure at the limit counts
	if !changed {
		return elapsed, false
	}
	if next.kind == cohortRings {
		unit, fails := p.ring()
		if !fails {
			return elapsed, true
		}
		next = occurrence{unitFails, unit}
	}
	switch next.kind {
	case unitFails:
		p.fail(next.of, p.drawHidden())
		if covered := p.system.coverageAt(p.down); covered < 1 {
			p.uncovered = p.stream.Float64() >= covered
		}
	case domainFails:
		p.failDomain(next.of)
	case repairEnds:
		p.down--
		p.busy--
		p.work(next.of, p.drawLife())
	case inspected:
		p.waiting = append(p.waiting, p.hidden...)
		p.hidden = p.hidden[:0]
	}
	p.dispatch()
	if p.Observer != nil {
		p.Observer(p.queue.Now(), p.down, [...]string{"a unit fails", "a domain fails", "a repair ends", "an inspection finds failures"}[next.kind])
	}
	return elapsed, true
}

func (p *Plant) drawHidden() bool {
	return p.system.Inspection > 0 && p.stream.Float64() < p.system.Hidden
}

func (p *Plant) failDomain(domain int32) {
	size, hidden := int32(p.system.CommonSize), p.drawHidden()
	for unit := domain * size; unit < (domain+1)*size; unit++ {
		if !p.units[unit].down {
			p.queue.Cancel(p.units[unit].failure)
			p.fail(unit, hidden)
		}
	}
	p.queue.Schedule(p.common.Draw(p.stream), sim.Late, occurrence{domainFails, domain})
}

// fail schedules an inspection only when there is something to find.
func (p *Plant) fail(unit int32, hidden bool) {
	if !p.units[unit].touched {
		p.units[unit].touched = true
		p.touched = append(p.touched, unit)
	}
	p.units[unit].down = true
	p.down++
	if !hidden {
		p.waiting = append(p.waiting, unit)
		return
	}
	if len(p.hidden) == 0 {
		period := p.system.Inspection
		p.queue.Schedule(period-math.Mod(p.queue.Now(), period), sim.Early, occurrence{kind: inspected})
	}
	p.hidden = append(p.hidden, unit)
}

// dispatch sets the free crews to work.
func (p *Plant) dispatch() {
	taken := min(len(p.waiting), p.system.Crews-p.busy)
	if taken == 0 {
		return
	}
	for _, unit := range p.waiting[:taken] {
		p.queue.Schedule(p.repair.Draw(p.stream), sim.Early, occurrence{repairEnds, unit})
	}
	p.busy += taken
	if taken == len(p.waiting) {
		p.waiting = p.waiting[:0]
	} else {
		p.waiting = p.waiting[taken:]
	}
}

// Run is like [Units.Run].
func (p *Plant) Run(stream *sim.Stream, limit float64, budget int64, timeIn []float64) (life Life) {
	life.Events = p.begin(stream, p.system.InService, p.missionCohort)
	for ; life.Events <= budget && !life.Failed; life.Events++ {
		before := p.down
		elapsed, changed := p.step(limit)
		if timeIn != nil {
			timeIn[before] += elapsed
		}
		if !changed {
			life.Time = limit
			break
		}
		life.Time = min(limit, p.queue.Now())
		life.Failed = p.isDown()
	}
	return life
}

// A Watch is what a system did in a stretch of its long run.
type Watch struct {
	Down, Outages float64 // the time down, and the passages from up to down
	Events        int64   // above the budget if that ended it
}

// Watch starts the system in service, and watches it from one time to another. It must have a long run.
func (p *Plant) Watch(stream *sim.Stream, from, to float64, budget int64) (w Watch) {
	w.Events = p.begin(stream, true, p.servingCohort)
	for changed := true; changed && w.Events <= budget; w.Events++ {
		began, wasDown := p.queue.Now(), p.isDown()
		_, changed = p.step(to)
		now := to
		if changed {
			now = min(to, p.queue.Now())
		}
		if wasDown {
			w.Down += max(0, now-max(from, began))
		} else if p.isDown() && now > from {
			w.Outages++
		}
	}
	return w
}

// LongRunChain returns an exponential, basic system as a chain that goes on while it is down. State i has i units down.
func (r Redundancy) LongRunChain() (*Chain, error) {
	failure, repair, _ := r.Rates()
	failed := make([]bool, r.Units+1)
	var transitions []Transition
	for down := range r.Units {
		failed[down+1] = r.Units-down-1 < r.Needed
		transitions = append(transitions,
			Transition{down, down + 1, float64(r.Units-down) * failure},
			Transition{down + 1, down, float64(min(down+1, r.Crews)) * repair})
	}
	return NewChain(0, failed, transitions)
}
