package modules

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A store knows which checkpoints each level holds. A level has all that the task has
// passed and that were meant for it, but for its gaps, so taking a checkpoint costs nothing here.
type store struct {
	*schedule
	gaps [][]gap // for each level, in order
	// settled is the checkpoint of the latest rollback. No copy up to it is still draining.
	settled float64
}

// A gap is the checkpoints from first to last.
type gap struct{ first, last float64 }

func newStore(c *schedule) *store {
	s := &store{schedule: c}
	for range c.levels {
		s.gaps = append(s.gaps, sim.Unshared[gap](0))
	}
	return s
}

// begin empties the levels, but for the task's beginning on the last.
func (s *store) begin() {
	s.settled = 0
	last := len(s.levels) - 1
	for level := range last {
		s.empty(level, 0)
	}
	s.gaps[last] = s.gaps[last][:0]
}

func (s *store) empty(level int, piece float64) {
	s.gaps[level] = append(s.gaps[level][:0], gap{0, piece})
}

// lose empties the levels that go with some replacements.
func (s *store) lose(replaced []Loss, piece float64) {
	for i, level := range s.levels {
		if slices.ContainsFunc(replaced, level.Loses) {
			s.empty(i, piece)
		}
	}
}

// drained returns the checkpoint up to which no copy on a level is still draining.
func (s *store) drained(level int, p *position) float64 {
	behind := math.Ceil((s.levels[level].Drain-p.sinceCheckpoint())/p.interval - drainSlack)
	return min(p.piece, max(s.settled, p.piece-behind))
}

// newest returns the latest checkpoint that a level has up to a given one, or a number below 0.
func (s *store) newest(level int, upTo float64) float64 {
	period := s.periods[level]
	checkpoint := math.Floor(upTo/period) * period
	for _, g := range slices.Backward(s.gaps[level]) {
		if g.last < checkpoint {
			break
		}
		checkpoint = min(checkpoint, math.Floor((g.first-1)/period)*period)
	}
	return checkpoint
}

// find returns the newest usable checkpoint that lies at least so far back, and the fastest level that has it.
func (s *store) find(back int, p *position) (checkpoint float64, level int) {
	checkpoint = -1
	for i := range s.levels {
		if held := s.newest(i, min(p.earlier(back), s.drained(i, p))); held > checkpoint {
			checkpoint, level = held, i
		}
	}
	return checkpoint, level
}

// rollBack discards the copies that are still draining, and those after a checkpoint.
func (s *store) rollBack(checkpoint float64, p *position) {
	for level := range s.levels {
		if drained := s.drained(level, p); drained < checkpoint {
			s.addGap(level, gap{drained + 1, checkpoint})
		}
	}
	s.settled = checkpoint
	s.discardAfter(checkpoint)
}

// addGap adds one that may begin within the last.
func (s *store) addGap(level int, g gap) {
	gaps := s.gaps[level]
	if last := len(gaps) - 1; last >= 0 && gaps[last].last+1 >= g.first {
		gaps[last].last = max(gaps[last].last, g.last)
		return
	}
	s.gaps[level] = append(gaps, g)
}

// discardAfter forgets the later checkpoints, which the task will take anew.
func (s *store) discardAfter(checkpoint float64) {
	s.settled = min(s.settled, checkpoint)
	for level, gaps := range s.gaps {
		for len(gaps) > 0 && gaps[len(gaps)-1].first > checkpoint {
			gaps = gaps[:len(gaps)-1]
		}
		if last := len(gaps) - 1; last >= 0 {
			gaps[last].last = min(gaps[last].last, checkpoint)
		}
		s.gaps[level] = gaps
	}
}
