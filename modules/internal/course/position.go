// Package course is the arithmetic of a task between faults: where it stands among its checkpoints, and which of them are kept.
package course

import "math"

// A Position is where a task stands on its fault-free course: pieces of work,
// each but the last followed by a checkpoint. It is moved by arithmetic, so a
// billion checkpoints cost no more than one.
type Position struct {
	stretch                  // the latest
	work, checkpoint float64 // the work is that from the stretch's beginning
	LastPiece        float64
	perPeriod, slack float64   // one over a piece and its checkpoint, and the share of that which is rounding
	schedule         *Schedule // nil if all checkpoints are alike and nothing is verified
	speed, pace      float64   // the work in a unit of time, and the time of a unit of work

	spent  Accounts
	Piece  float64 // the number of the checkpoint that this piece starts from
	Offset float64 // time into the piece and its checkpoint; negative during a restore

	// These are set only on a course that may change.
	earlier        []stretch
	total, planned float64 // the task's work, and the interval as it was asked for
}

// Accounts are where a position adds the time that is not work.
type Accounts struct{ Restoring, Checkpointing, Verifying *float64 }

// New returns a position on a course whose checkpoints take a time, or else follow a schedule.
func New(checkpoint float64, c *Schedule, spent Accounts) Position {
	return Position{checkpoint: checkpoint, schedule: c, speed: 1, pace: 1, spent: spent}
}

// Begin sets the fields in place: copying a struct that was just written stalls the processor.
// It is just small enough to be inlined, and so leaves any speed but the full one to a call of SetSpeed.
func (p *Position) Begin(work, interval float64) {
	p.work = work
	p.Interval = work
	p.LastPiece = 0
	p.Piece, p.Offset = 0, 0
	if interval > 0 && interval < work {
		p.Interval = interval
		p.LastPiece = Pieces(work, interval) - 1
		p.perPeriod = 1 / (interval + p.checkpoint)
		p.slack = min(mostSlack, Rounding*(1+p.LastPiece))
	}
}

// mostSlack is the largest share of a piece that may be put down to rounding.
const mostSlack = 1e-6

// Remaining returns the time to the end, if all goes well.
func (p *Position) Remaining() float64 {
	if p.schedule != nil {
		return p.UntilVerified(p.LastPiece)
	}
	return AtLeast0(p.timeOf(p.work-(p.Piece-p.first)*p.Interval) + (p.LastPiece-p.Piece)*p.checkpoint - p.Offset)
}

// SinceCheckpoint returns the work done in this piece.
func (p *Position) SinceCheckpoint() float64 {
	if p.Piece < p.first {
		return p.before - p.workAt(p.Piece)
	}
	if p.schedule != nil {
		return atMost(p.workOf(p.Piece), AtLeast0(p.Offset)*p.speed)
	}
	return atMost(p.Interval, AtLeast0(p.Offset)*p.speed)
}

// WorkSaved returns the work up to the last checkpoint.
func (p *Position) WorkSaved() float64 { return p.workAt(p.Piece) }

// WorkDone returns that since the task began.
func (p *Position) WorkDone() float64 { return p.workAt(p.Piece) + p.SinceCheckpoint() }

// Advance moves on, and accounts for the time in restores and checkpoints. Work
// is accounted for when it is thrown away.
func (p *Position) Advance(elapsed float64) {
	if p.Offset < 0 {
		*p.spent.Restoring += atMost(elapsed, -p.Offset)
	}
	if p.Piece == p.LastPiece {
		p.Offset += elapsed
		return
	}
	working := p.timeOf(p.Interval)
	begun := AtLeast0(p.Offset - working)
	p.Offset += elapsed
	if p.Offset >= 0 {
		pieces := atMost(p.LastPiece-p.Piece, math.Floor(p.Offset*p.perPeriod+p.slack))
		p.Piece += pieces
		p.Offset = AtLeast0(p.Offset - pieces*(working+p.checkpoint))
		begun -= pieces * p.checkpoint
	}
	if p.Piece < p.LastPiece {
		begun -= AtLeast0(p.Offset - working)
	}
	*p.spent.Checkpointing -= begun
}

// Earlier returns the number of the checkpoint that lies back before the last.
func (p *Position) Earlier(back int) float64 { return AtLeast0(p.Piece - float64(back)) }

// DiscardCheckpoint goes back to the end of the work before the last checkpoint, as if that had never been taken.
func (p *Position) DiscardCheckpoint() {
	p.Piece--
	p.Offset = p.timeOf(p.Interval)
}

// WorkSince returns the work done since a checkpoint.
func (p *Position) WorkSince(checkpoint float64) float64 {
	if checkpoint < p.first {
		return p.WorkDone() - p.workAt(checkpoint)
	}
	return (p.Piece-checkpoint)*p.Interval + p.SinceCheckpoint()
}

// Pieces returns the number of pieces into which checkpoints cut the work. An
// interval that divides the work but for rounding leaves no sliver.
func Pieces(work, interval float64) float64 {
	if !(interval > 0 && interval < work) {
		return 1
	}
	const sliver = 1e-14
	return math.Ceil(work / interval * (1 - sliver))
}

// Verifies reports whether each piece is verified.
func (p *Position) Verifies() bool { return p.schedule != nil && p.schedule.verifies }

// Scheduled reports whether the course follows a [Schedule].
func (p *Position) Scheduled() bool { return p.schedule != nil }
