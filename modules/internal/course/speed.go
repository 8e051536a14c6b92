package course

import "math"

// timeOf returns how long some work takes at the speed in force.
func (p *Position) timeOf(work float64) float64 { return work * p.pace }

// Pace returns the time that a unit of work takes.
func (p *Position) Pace() float64 { return p.pace }

// SetSpeed makes work run at a share of the full speed from now on. The task stays where it is in its work.
func (p *Position) SetSpeed(speed float64) {
	work := p.workOf(p.Piece)
	beyondWork := p.Offset - p.timeOf(work)
	switch {
	case beyondWork >= 0:
		p.Offset = work*(1/speed) + beyondWork
	case p.Offset > 0:
		p.Offset *= p.speed / speed
	}
	p.speed = speed
	p.pace = 1 / speed
	p.perPeriod = 1 / (p.timeOf(p.Interval) + p.checkpoint)
}

// CheckpointAfter returns the first checkpoint still to be taken that completes no sooner than a wait, and the time
// until it does. That is +Inf if the task has none so late.
func (p *Position) CheckpointAfter(wait float64) (checkpoint, until float64) {
	if wait >= p.Remaining() {
		return p.LastPiece + 1, math.Inf(1)
	}
	if p.schedule == nil {
		pieces := max(1, math.Ceil((p.Offset+wait)*p.perPeriod-p.slack))
		checkpoint = p.Piece + pieces
		until = pieces*(p.timeOf(p.Interval)+p.checkpoint) - p.Offset
	} else {
		time := AtLeast0(p.between(0, p.Piece) + p.Offset + wait)
		slack := min(mostSlack*p.Interval, Rounding*time)
		checkpoint = max(p.Piece, p.pieceAt(time-slack)) + 1
		until = p.between(p.Piece, checkpoint) - p.Offset
	}
	if checkpoint > p.LastPiece {
		return checkpoint, math.Inf(1)
	}
	return checkpoint, AtLeast0(until)
}
