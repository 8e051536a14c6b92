package faults

import (
	"errors"
	"math"
	"sort"

	"github.com/faultsim/faultsim/sim"
)

// A Log is a record of faults in a number of like modules, from time 0 to Until.
type Log struct {
	Faults  []Entry // in the order of their starts; those of one module do not overlap
	Modules int
	Until   float64
}

// An Entry is one recorded fault.
type Entry struct {
	Module     int // from 0
	Start, End float64
	Open       bool // still active when the record ends, which is then its End
}

func (l *Log) validate() error {
	valid, previous := l.Until > 0 && l.Until <= math.MaxFloat64, 0.0
	for _, f := range l.Faults {
		valid = valid && previous <= f.Start && f.Start <= f.End && f.End <= l.Until && f.Module >= 0 && f.Module < l.Modules
		previous = f.Start
	}
	if !valid {
		return errors.New("a log needs a length above 0, and its faults in order, within that length and its modules")
	}
	return nil
}

// replay places a replication on the logs: at a random point, from which it
// runs on and wraps round. All logs start at the same share of their length, so
// that records of one period stay in step.
type replay struct {
	key    sim.Key
	clocks []int
	share  float64
	down   float64
}

func (s *System) startReplay(replication uint64) {
	var stream sim.Stream
	stream.Open(s.replay.key, replication)
	s.replay.share, s.replay.down = stream.Float64(), 0
	s.seekLogs()
}

// Down lets time pass with the machine switched off. Drawn faults wait, and
// recorded ones that start meanwhile are missed.
func (s *System) Down(duration float64) {
	if s.replay.clocks != nil && duration > 0 {
		s.replay.down += duration
		s.seekLogs()
	}
}

func (s *System) seekLogs() {
	for _, i := range s.replay.clocks {
		c := &s.clocks[i]
		log := c.group.log
		at := math.Mod(s.replay.share*log.Until+s.replay.down+s.Now(), log.Until)
		s.queue.Cancel(c.next)
		s.cue(i, sort.Search(len(log.Faults), func(j int) bool { return log.Faults[j].Start >= at }), at)
	}
}

// cue schedules the log's fault at cursor, given that the log stands at the time at.
func (s *System) cue(i, cursor int, at float64) {
	c := &s.clocks[i]
	log := c.group.log
	if cursor == len(log.Faults) {
		cursor, at = 0, at-log.Until
	}
	c.cursor, c.next = cursor, s.queue.Schedule(log.Faults[cursor].Start-at, sim.Late, ^event(i))
}

func (s *System) nextRecorded(i int) (copyIndex int, length float64) {
	c := &s.clocks[i]
	f := c.group.log.Faults[c.cursor]
	s.cue(i, c.cursor+1, f.Start)
	return f.Module, f.End - f.Start
}

func (c *clock) anyRecordedLength() float64 {
	log := c.group.log
	if log == nil {
		return 0
	}
	f := log.Faults[c.stream.IntN(len(log.Faults))]
	return f.End - f.Start
}
