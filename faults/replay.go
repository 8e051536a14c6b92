package faults

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

// replay places a replication on the logs: at a random point, from which it
// runs on and wraps round. All logs start at the same share of their length, so
// that records of one period stay in step.
type replay struct {
	key   sim.Key
	logs  []*logReplay
	share float64
	down  float64
}

func (s *System) startReplay(replication uint64) {
	var stream sim.Stream
	stream.Open(s.replay.key, replication)
	s.replay.share = stream.Float64()
	s.replay.down = 0
	s.seekLogs()
}

// Down lets time pass with the machine switched off. Drawn faults wait, and
// recorded ones that start meanwhile are missed.
func (s *System) Down(duration float64) {
	if s.replay.logs != nil && duration > 0 {
		s.replay.down += duration
		s.seekLogs()
	}
}

// seekLogs schedules the further replays last, which settles the order of faults that tie.
func (s *System) seekLogs() {
	for _, r := range s.replay.logs {
		at := math.Mod(s.replay.share*r.log.Until+s.replay.down+s.Now(), r.log.Until)
		s.queue.Cancel(s.clocks[r.clock].next)
		r.passedOver = 0
		r.cue(s, r.log.firstFrom(at), at)
	}
	now := s.replay.down + s.Now()
	for _, r := range s.replay.logs {
		if r.further != nil {
			s.queue.Cancel(s.clocks[r.further.clock].next)
			r.further.skipTo(now)
			r.cueFurther(s, now)
		}
	}
}

// A logReplay is the source that replays a log. Its clocks run on whether or not the copies have room.
type logReplay struct {
	_       sim.Pad
	log     *Log
	copies  int
	clock   int
	further *furtherReplays // for a group larger than its log, on a second clock; else nil

	subset     sim.Key // picks the log's modules for a group that has fewer
	cursor     int     // the next fault of the log
	target     int     // the copy that it strikes, or noCopy
	passedOver int     // faults in a row that lay outside the subset
	_          sim.Pad
}

func (s *System) newLogReplay(g *group, log *Log, key sim.Key) *logReplay {
	g.shared = true
	r := &logReplay{log: log, copies: len(g.held), clock: s.addSharedClock(g, key)}
	if r.copies > log.Modules {
		r.further = newFurtherReplays(log, r.copies, key.Child(1), len(s.clocks))
		s.clocks = append(s.clocks, clock{group: g, key: key.Child(1)})
	}
	s.replay.logs = append(s.replay.logs, r)
	return r
}

func (r *logReplay) reset(s *System, replication uint64) {
	r.subset = s.clocks[r.clock].key.Child(subsetPurpose).Child(replication)
	if r.further != nil {
		r.further.reset(replication)
	}
}

// start has nothing to do, as startReplay cues all logs together.
func (r *logReplay) start(*System, int) {}

// schedule has nothing to do, as each fault cues the next when it fires.
func (r *logReplay) schedule(*System, int) {}

func (r *logReplay) fire(s *System, clock int) *Fault {
	copyIndex, length := r.take(s, clock)
	if copyIndex == noCopy {
		return nil
	}
	return s.admit(clock, copyIndex, length)
}

func (r *logReplay) clockOf(*System, int) int { return r.clock }

// renew has nothing to do, as a replacement inherits the record.
func (r *logReplay) renew(*System, int) {}

// biased leaves the record as it is.
func (r *logReplay) biased(float64) source { return r }

// take returns the fault that is due on a clock, which may strike noCopy, and cues the next.
func (r *logReplay) take(s *System, clock int) (copyIndex int, length float64) {
	if clock != r.clock {
		now := r.further.due()
		copyIndex, length = r.further.take()
		r.cueFurther(s, now)
		return copyIndex, length
	}
	f := r.log.Faults[r.cursor]
	copyIndex = r.target
	r.cue(s, r.cursor+1, f.Start)
	return copyIndex, f.End - f.Start
}

func (r *logReplay) cueFurther(s *System, now float64) {
	delay := max(0, r.further.due()-now) // below 0 only by rounding
	s.setClock(r.further.clock, delay)
}

// lookAhead is how many faults outside a subset are passed over for one event.
// Without a bound, a short task on a few quiet modules would read the whole log.
const lookAhead = 64

// cue schedules the log's fault at cursor, given that the log stands at the time at.
func (r *logReplay) cue(s *System, cursor int, at float64) {
	log := r.log
	for looked := 0; ; looked++ {
		if cursor == len(log.Faults) {
			cursor = 0
			at -= log.Until
		}
		r.target = log.copyOf(cursor, r.copies, r.subset)
		if r.target != noCopy {
			r.passedOver = 0
			break
		}
		r.passedOver++
		if r.passedOver >= len(log.Faults) {
			s.clocks[r.clock].next = sim.Handle{} // none of the subset ever fails
			return
		}
		if looked == lookAhead {
			break
		}
		cursor++
	}
	r.cursor = cursor
	s.setClock(r.clock, log.Faults[cursor].Start-at)
}

// anyRecordedLength draws the length of one of a group's recorded faults. It is 0 for a group without a log.
func (s *System) anyRecordedLength(g *group) float64 {
	r, ok := g.unbiased.(*logReplay)
	if !ok {
		return 0
	}
	f := r.log.Faults[s.clocks[r.clock].stream.IntN(len(r.log.Faults))]
	return f.End - f.Start
}
