package course

import (
	"slices"

	"github.com/faultsim/faultsim/sim"
)

// A Store knows which checkpoints each level holds. A level has all that the task has
// passed and that were meant for it, but for its gaps, so taking a checkpoint costs nothing here.
type Store struct {
	*Schedule
	gaps [][]gap // for each level, in order
	// settled is the checkpoint of the latest rollback. No copy up to it is still draining.
	settled float64
	drained []float64 // for each level, the checkpoint up to which no copy was still draining at the latest Find
}

// A gap is the checkpoints from first to last.
type gap struct{ first, last float64 }

// NewStore returns the store of a schedule's levels.
func NewStore(c *Schedule) *Store {
	s := &Store{Schedule: c, drained: sim.Unshared[float64](len(c.levels))}
	for range c.levels {
		s.gaps = append(s.gaps, sim.Unshared[gap](0))
	}
	return s
}

// Begin empties the levels, but for the task's beginning on the last.
func (s *Store) Begin() {
	s.settled = 0
	last := len(s.levels) - 1
	for level := range last {
		s.Empty(level, 0)
	}
	s.gaps[last] = s.gaps[last][:0]
}

// Empty loses all that a level holds, up to the piece in hand.
func (s *Store) Empty(level int, piece float64) {
	s.gaps[level] = append(s.gaps[level][:0], gap{0, piece})
}

// noteDrained works out how far each level has drained, once for both Find and RollBack.
func (s *Store) noteDrained(p *Position) {
	since := p.SinceCheckpoint()
	for i := range s.drained {
		drain := s.levels[i].Drain
		switch {
		case len(p.earlier) > 0:
			s.drained[i] = min(p.Piece, max(s.settled, p.behind(drain)))
		case drain <= since: // the common case takes no division
			s.drained[i] = p.Piece
		default:
			s.drained[i] = max(s.settled, p.behindInStretch(drain-since))
		}
	}
}

// newest returns the latest checkpoint that a level has up to a given one, or a number below 0.
func (s *Store) newest(level int, upTo float64) float64 {
	period := s.periods[level]
	checkpoint := wholePeriods(upTo, period) * period
	for _, g := range slices.Backward(s.gaps[level]) {
		if g.last < checkpoint {
			break
		}
		checkpoint = min(checkpoint, wholePeriods(g.first-1, period)*period)
	}
	return checkpoint
}

// Find returns the newest usable checkpoint that lies at least so far back, and the fastest level that has it.
func (s *Store) Find(back int, p *Position) (checkpoint float64, level int) {
	checkpoint = -1
	latest := p.Earlier(back)
	s.noteDrained(p)
	for i := 0; i < len(s.levels) && checkpoint < latest; i++ {
		if held := s.newest(i, atMost(latest, s.drained[i])); held > checkpoint {
			checkpoint, level = held, i
		}
	}
	return checkpoint, level
}

// RollBack discards the copies that are still draining, and those after a checkpoint.
// That must be the beginning, or what Find has just returned.
func (s *Store) RollBack(checkpoint float64) {
	for level, drained := range s.drained {
		if drained < checkpoint {
			s.addGap(level, gap{drained + 1, checkpoint})
		}
	}
	s.settled = checkpoint
	s.DiscardAfter(checkpoint)
}

// addGap adds one that may begin within the last.
func (s *Store) addGap(level int, g gap) {
	gaps := s.gaps[level]
	if last := len(gaps) - 1; last >= 0 && gaps[last].last+1 >= g.first {
		gaps[last].last = max(gaps[last].last, g.last)
		return
	}
	s.gaps[level] = append(gaps, g)
}

// DiscardAfter forgets the later checkpoints, which the task will take anew.
func (s *Store) DiscardAfter(checkpoint float64) {
	s.settled = atMost(checkpoint, s.settled)
	for level, gaps := range s.gaps {
		if len(gaps) == 0 || gaps[len(gaps)-1].last <= checkpoint {
			continue
		}
		for len(gaps) > 0 && gaps[len(gaps)-1].first > checkpoint {
			gaps = gaps[:len(gaps)-1]
		}
		if last := len(gaps) - 1; last >= 0 {
			gaps[last].last = min(gaps[last].last, checkpoint)
		}
		s.gaps[level] = gaps
	}
}

// RestoreTime returns that of a checkpoint on a level.
func (s *Store) RestoreTime(level int) float64 { return s.levels[level].Restore }
