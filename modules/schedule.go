package modules

import "math"

// A schedule is a fault-free course whose pieces are verified, or whose checkpoints differ in
// length. It is arithmetic, at a cost that follows the levels and not the checkpoints.
type schedule struct {
	levels       Levels
	periods      []float64
	verifies     bool
	verification float64
}

// newSchedule returns nil for a plan with neither levels nor verification.
func newSchedule(plan Plan, costs Costs) *schedule {
	if plan.Levels == nil && !plan.Verifies {
		return nil
	}
	c := &schedule{levels: Levels{{Checkpoint: costs.Checkpoint, Restore: costs.Restore}}, verifies: plan.Verifies}
	if plan.Levels != nil {
		c.levels = *plan.Levels
	}
	if plan.Verifies {
		c.verification = plan.Verification
	}
	c.periods = c.levels.Periods()
	return c
}

// checkpointing returns the time of the checkpoints after one, up to and including another.
func (c *schedule) checkpointing(from, to float64) (time float64) {
	for i, period := range c.periods {
		time += (math.Floor(to/period) - math.Floor(from/period)) * c.levels[i].Checkpoint
	}
	return time
}

// between returns the time from one checkpoint to a later one.
func (p *position) between(from, to float64) float64 {
	return (to-from)*(p.interval+p.schedule.verification) + p.schedule.checkpointing(from, to)
}

func (p *position) workOf(piece float64) float64 {
	if piece == p.lastPiece {
		return p.work - piece*p.interval
	}
	return p.interval
}

// untilVerified returns the time to the end of a piece's verification.
func (p *position) untilVerified(piece float64) float64 {
	return atLeast0(p.between(p.piece, piece) + p.workOf(piece) + p.schedule.verification - p.offset)
}

// nextVerified returns the piece whose verification is the next to end.
func (p *position) nextVerified() float64 {
	checkpointBegun := p.offset >= (p.interval+p.schedule.verification)*(1-rounding)
	if checkpointBegun && p.piece < p.lastPiece {
		return p.piece + 1
	}
	return p.piece
}

// pieceAt returns the last checkpoint that is complete at a time from the beginning. It
// counts whole periods of the slowest level, then those of the next within the rest, and so on.
func (p *position) pieceAt(time float64) (piece float64) {
	c := p.schedule
	most := math.Inf(1)
	for i := len(c.levels) - 1; i >= 0; i-- {
		block := p.between(0, c.periods[i])
		for j := i + 1; j < len(c.levels) && c.periods[j] == c.periods[i]; j++ {
			block -= c.levels[j].Checkpoint
		}
		blocks := min(math.Floor(time/block), most)
		piece += blocks * c.periods[i]
		time = atLeast0(time - blocks*block)
		most = float64(max(1, c.levels[i].Every) - 1) // the last is longer, by this level's checkpoint
	}
	return piece
}

// begun returns the time spent so far on this piece's verification, and on its checkpoint.
func (p *position) begun() (verifying, checkpointing float64) {
	beyondWork := atLeast0(p.offset - p.workOf(p.piece))
	verifying = min(beyondWork, p.schedule.verification)
	if p.piece == p.lastPiece {
		return verifying, 0
	}
	return verifying, beyondWork - verifying
}

// advanceBySchedule is advance for a position that has one. It goes no further than into the piece last.
func (p *position) advanceBySchedule(elapsed, last float64, task *Task) {
	if p.offset < 0 {
		task.Spent[Restoring] += min(elapsed, -p.offset)
	}
	verified, saved := p.begun()
	p.offset += elapsed
	if p.piece < last && p.offset >= p.interval*(1-rounding) {
		start := p.between(0, p.piece)
		slack := min(mostSlack*p.interval, rounding*(start+p.offset))
		reached := max(p.piece, min(last, p.pieceAt(start+p.offset+slack)))
		task.Spent[Verifying] += (reached - p.piece) * p.schedule.verification
		task.Spent[Checkpointing] += p.schedule.checkpointing(p.piece, reached)
		p.offset = atLeast0(p.offset - p.between(p.piece, reached))
		p.piece = reached
	}
	verifying, checkpointing := p.begun()
	task.Spent[Verifying] += verifying - verified
	task.Spent[Checkpointing] += checkpointing - saved
}
