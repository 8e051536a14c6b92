package job

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
)

// Limits on the sweep, which goes back from the task's end until the levels' periods repeat.
const (
	maxLevels      = 6
	maxCheckpoints = 1e15
	maxSteps       = 500_000 // checkpoints that are gone through one by one
	fewestPeriods  = 4       // it takes so many to see that they repeat
	settled        = 1e-11   // the relative change at which they do
	rounding       = 1e-15   // of one step
)

// errSize is no [analytic.Assumption]: it rules out some settings, and a search may go on with others.
var errSize = errors.New("too large for the solver: the checkpoints neither end nor settle into a repeating period within 500,000")

// The activities in which faults strike.
const (
	working = iota
	verifying
	checkpointing
	restoring
	activities
)

type times [activities]float64

func (t *times) total() float64 { return floats.Sum(t[:]) }

// A future is what follows some place in the task, until the task ends or the job falls back
// beyond that place. It does not depend on which older copies exist, so one sweep from the end finds them all.
type future struct {
	spent times
	ends  float64 // the chance that the task ends
	// falls[drained][depth] is the chance of falling back after a fault that empties so many levels. The bits
	// of drained are the levels whose latest copy before the place was usable when the first fault came.
	falls [][maxLevels]float64
}

// A sweep moves a future from the task's end to its beginning.
type sweep struct {
	Model
	incident
	future
	bits []int // each level's in drained; 0 if it has no drain
}

// A rollback is the future from the start of a restore, until its level is lost.
type rollback struct {
	spent times
	ends  float64
	falls [maxLevels]float64
}

// exposure returns the mean times in which faults strike, and their relative error.
func (m Model) exposure(mean incident) (spent times, relativeError float64, err error) {
	checkpoints, last := m.cut()
	period := m.Levels[len(m.Levels)-1].Period
	if len(m.Levels) > maxLevels {
		return spent, 0, analytic.Assumption("at most 6 levels")
	}
	if checkpoints > maxCheckpoints || min(checkpoints, fewestPeriods*float64(period)) > maxSteps {
		return spent, 0, errSize
	}
	s := newSweep(m, mean)
	place := int64(checkpoints)
	s.prependPiece(place, last)
	var repeat repetition
	for steps := 1; place > 0; steps++ {
		if steps > maxSteps {
			return spent, 0, errSize
		}
		s.prependCheckpoint(place)
		place--
		s.prependPiece(place, m.Interval)
		relativeError += rounding
		if !(s.ends > 0) {
			return spent, 0, analytic.ErrHopeless
		}
		if place%period != 0 {
			continue
		}
		repeats := repeat.observe(&s.future)
		if repeats {
			floats.AddScaled(s.spent[:], float64(place/period), repeat.gain[:])
			// A change that took so many periods to settle takes about as many to die out.
			relativeError += settled * repeat.periods
			place = 0
		}
	}
	restart := s.rollBack(len(m.Levels) - 1)
	fallen := s.fallen()
	floats.AddScaled(s.spent[:], floats.Sum(fallen[:]), restart.spent[:])
	if !(s.spent.total() < math.MaxFloat64) {
		return spent, 0, analytic.ErrHopeless
	}
	return s.spent, relativeError + 1e-12, nil
}

func newSweep(m Model, mean incident) *sweep {
	s := &sweep{Model: m, incident: mean, bits: make([]int, len(m.Levels))}
	sets := 1
	for i, level := range m.Levels {
		if level.Drain > 0 {
			s.bits[i] = sets
			sets *= 2
		}
	}
	s.ends = 1
	s.falls = make([][maxLevels]float64, sets)
	return s
}

// try returns the chances of getting through some time and of a fault in it, and the mean time until either.
func (i *incident) try(time float64) (passes, fails, lasts float64) {
	if i.rate == 0 {
		return 1, 0, time
	}
	fails = -math.Expm1(-i.rate * time)
	return math.Exp(-i.rate * time), fails, fails / i.rate
}

// prepend puts an activity before the future.
func (s *sweep) prepend(activity int, time float64, drained int) {
	if time == 0 {
		return
	}
	passes, fails, lasts := s.try(time)
	floats.Scale(passes, s.spent[:])
	s.spent[activity] += lasts
	s.ends *= passes
	for set := range s.falls {
		floats.Scale(passes, s.falls[set][:len(s.depths)])
	}
	floats.AddScaled(s.falls[drained][:len(s.depths)], fails, s.depths)
}

// drainLeft returns the work from a checkpoint until a level's latest copy is usable.
func (s *sweep) drainLeft(level int, place int64) float64 {
	l := &s.Levels[level]
	return min(l.Drain, float64(l.Period)*s.Interval) - float64(place%l.Period)*s.Interval
}

// drainedBy returns the levels whose latest copy is usable after some work from a checkpoint, and the work at which the last became so.
func (s *sweep) drainedBy(place int64, work float64) (drained int, since float64) {
	for level, bit := range s.bits {
		left := s.drainLeft(level, place)
		if bit != 0 && left <= work {
			drained |= bit
			since = max(since, left)
		}
	}
	return drained, since
}

// drainedAtEnd allows for a drain that ends with the piece but for rounding.
func (s *sweep) drainedAtEnd(place int64, work float64) int {
	drained, _ := s.drainedBy(place, work*(1+1e-9))
	return drained
}

// prependPiece puts the work that follows a checkpoint, and its verification, before the future.
func (s *sweep) prependPiece(place int64, work float64) {
	s.prepend(verifying, s.Verification, s.drainedAtEnd(place, work))
	for work > 0 {
		drained, since := s.drainedBy(place, math.Nextafter(work, 0))
		s.prepend(working, work-since, drained)
		work = since
	}
}

// prependCheckpoint lets the copies of a checkpoint catch the falls that they can, and puts its time before the future.
func (s *sweep) prependCheckpoint(place int64) {
	var rollbacks [maxLevels]rollback
	var time float64
	var written, renewed int
	for written < len(s.Levels) && place%s.Levels[written].Period == 0 {
		rollbacks[written] = s.rollBack(written)
		time += s.Levels[written].Checkpoint
		renewed |= s.bits[written]
		written++
	}
	for drained := range s.falls {
		falls := &s.falls[drained]
		var reaching float64 // the chance of falls that this level survives, and no faster one has caught
		var caught int       // the depths below this are dealt with
		for level := range written {
			reaching += falls[level]
			if drained&s.bits[level] != s.bits[level] {
				continue
			}
			r := &rollbacks[level]
			floats.AddScaled(s.spent[:], reaching, r.spent[:])
			s.ends += reaching * r.ends
			floats.AddScaled(falls[:], reaching, r.falls[:])
			clear(falls[caught : level+1])
			caught = level + 1
			reaching = 0
		}
	}
	// A drain ends by its level's next checkpoint, so the copies before these were usable.
	for drained := range s.falls {
		if drained&renewed != renewed {
			floats.Add(s.falls[drained|renewed][:], s.falls[drained][:])
			clear(s.falls[drained][:])
		}
	}
	s.prepend(checkpointing, time, s.drainedAtEnd(place-1, s.Interval))
}

// fallen returns the chance of a fall of each depth.
func (f *future) fallen() (falls [maxLevels]float64) {
	for set := range f.falls {
		floats.Add(falls[:], f.falls[set][:])
	}
	return falls
}

// rollBack returns the future after a rollback to this place on a level. Nothing is draining then.
func (s *sweep) rollBack(level int) rollback {
	passes, fails, lasts := s.try(s.Levels[level].Restore)
	r := rollback{spent: s.spent, ends: passes * s.ends, falls: s.fallen()}
	floats.Scale(passes, r.spent[:])
	r.spent[restoring] += lasts
	floats.Scale(passes, r.falls[:])
	floats.AddScaled(r.falls[:len(s.depths)], fails, s.depths)
	// The falls that the level survives lead back here.
	clear(r.falls[:level+1])
	visits := 1 / (r.ends + floats.Sum(r.falls[:]))
	floats.Scale(visits, r.spent[:])
	floats.Scale(visits, r.falls[:])
	r.ends *= visits
	return r
}

// A repetition watches the future, period by period, until each adds the same times to it.
type repetition struct {
	previous future
	gain     times
	periods  float64
}

func (r *repetition) observe(f *future) (repeats bool) {
	var gain times
	floats.SubTo(gain[:], f.spent[:], r.previous.spent[:])
	repeats = r.periods >= 2 && near(f.ends, r.previous.ends) && slices.EqualFunc(gain[:], r.gain[:], near)
	r.previous = future{spent: f.spent, ends: f.ends}
	r.gain = gain
	r.periods++
	return repeats
}

func near(a, b float64) bool { return math.Abs(a-b) <= settled*math.Abs(a) }
