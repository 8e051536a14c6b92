package course

import "math"

// A Schedule is a fault-free course whose pieces are verified, or whose checkpoints differ in
// length. It is arithmetic, at a cost that follows the levels and not the checkpoints.
type Schedule struct {
	levels       []Level
	periods      []float64
	verifies     bool
	verification float64
	// blocks holds the time of each level's period, where a piece and its verification take blocksFor.
	blocks    []block
	blocksFor float64
}

// A block is the time of a period, with its reciprocal, as a chain of divisions is slow.
type block struct{ time, perTime float64 }

// A Level is one place where checkpoints are kept.
type Level struct {
	Checkpoint, Restore, Drain float64
	// Every is how many of the checkpoints on the level before it lie between its own. It is at least 1.
	Every int
}

// NewSchedule returns that of some levels, the fastest first, and of a verification after each piece if verifies is set.
func NewSchedule(levels []Level, verifies bool, verification float64) *Schedule {
	c := &Schedule{levels: levels, verifies: verifies, blocks: make([]block, len(levels)), blocksFor: math.NaN()}
	if verifies {
		c.verification = verification
	}
	period := 1.0
	for _, level := range levels {
		period *= float64(level.Every)
		c.periods = append(c.periods, period)
	}
	return c
}

// wholePeriods returns how many fit in a whole number of pieces. It spares the first level a division.
func wholePeriods(pieces, period float64) float64 {
	if period == 1 {
		return pieces
	}
	return math.Floor(pieces / period)
}

// checkpointingUpTo is checkpointing from the beginning, with half the divisions.
func (c *Schedule) checkpointingUpTo(to float64) (time float64) {
	for i, period := range c.periods {
		time += wholePeriods(to, period) * c.levels[i].Checkpoint
	}
	return time
}

// checkpointing returns the time of the checkpoints after one, up to and including another.
func (c *Schedule) checkpointing(from, to float64) (time float64) {
	for i, period := range c.periods {
		time += (wholePeriods(to, period) - wholePeriods(from, period)) * c.levels[i].Checkpoint
	}
	return time
}

// pieceTime returns that of a whole piece and its verification.
func (p *Position) pieceTime() float64 { return p.timeOf(p.Interval) + p.schedule.verification }

// between returns the time from one checkpoint to a later one.
func (p *Position) between(from, to float64) float64 {
	return (to-from)*p.pieceTime() + p.schedule.checkpointing(from, to)
}

func (p *Position) workOf(piece float64) float64 {
	if piece == p.LastPiece {
		return p.work - (piece-p.first)*p.Interval
	}
	return p.Interval
}

// UntilVerified returns the time to the end of a piece's verification.
func (p *Position) UntilVerified(piece float64) float64 {
	return AtLeast0(p.between(p.Piece, piece) + p.timeOf(p.workOf(piece)) + p.schedule.verification - p.Offset)
}

// NextVerified returns the piece whose verification is the next to end.
func (p *Position) NextVerified() float64 {
	checkpointBegun := p.Offset >= p.pieceTime()*(1-Rounding)
	if checkpointBegun && p.Piece < p.LastPiece {
		return p.Piece + 1
	}
	return p.Piece
}

// measureBlocks works out the periods' times, which change only with the interval or the speed.
func (p *Position) measureBlocks() {
	c := p.schedule
	c.blocksFor = p.pieceTime()
	for i, period := range c.periods {
		time := p.between(0, period)
		for j := i + 1; j < len(c.levels) && c.periods[j] == period; j++ {
			time -= c.levels[j].Checkpoint
		}
		c.blocks[i] = block{time, 1 / time}
	}
}

// pieceAt returns the last checkpoint that is complete at a time from the beginning. It
// counts whole periods of the slowest level, then those of the next within the rest, and so on.
func (p *Position) pieceAt(time float64) (piece float64) {
	c := p.schedule
	if c.blocksFor != p.pieceTime() {
		p.measureBlocks()
	}
	most := math.Inf(1)
	for i := len(c.levels) - 1; i >= 0; i-- {
		block := &c.blocks[i]
		blocks := atMost(most, math.Floor(time*block.perTime))
		piece += blocks * c.periods[i]
		time = AtLeast0(time - blocks*block.time)
		most = float64(c.levels[i].Every - 1) // the last is longer, by this level's checkpoint
	}
	return piece
}

// begun returns the time spent so far on this piece's verification, and on its checkpoint.
func (p *Position) begun() (verifying, checkpointing float64) {
	beyondWork := AtLeast0(p.Offset - p.timeOf(p.workOf(p.Piece)))
	verifying = atMost(beyondWork, p.schedule.verification)
	if p.Piece == p.LastPiece {
		return verifying, 0
	}
	return verifying, beyondWork - verifying
}

// AdvanceBySchedule is advance for a position that has one. It goes no further than into the piece last.
func (p *Position) AdvanceBySchedule(elapsed, last float64) {
	var verified, saved float64
	if p.Offset < 0 {
		*p.spent.Restoring += atMost(elapsed, -p.Offset)
	} else {
		verified, saved = p.begun()
	}
	p.Offset += elapsed
	if p.Piece < last && p.Offset >= p.timeOf(p.Interval)*(1-Rounding) {
		start := p.Piece*p.pieceTime() + p.schedule.checkpointingUpTo(p.Piece)
		slack := atMost(mostSlack*p.Interval, Rounding*(start+p.Offset))
		reached := atLeast(p.Piece, atMost(last, p.pieceAt(start+p.Offset+slack)))
		checkpointing := p.schedule.checkpointing(p.Piece, reached)
		*p.spent.Verifying += (reached - p.Piece) * p.schedule.verification
		*p.spent.Checkpointing += checkpointing
		p.Offset = AtLeast0(p.Offset - ((reached-p.Piece)*p.pieceTime() + checkpointing))
		p.Piece = reached
	}
	verifying, checkpointing := p.begun()
	*p.spent.Verifying += verifying - verified
	*p.spent.Checkpointing += checkpointing - saved
}
