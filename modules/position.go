package modules

import "math"

// A position is where a task stands on its fault-free course: pieces of work,
// each but the last followed by a checkpoint. It is moved by arithmetic, so a
// billion checkpoints cost no more than one.
type position struct {
	work, interval, checkpoint float64
	lastPiece                  float64
	perPeriod, slack           float64   // one over a piece and its checkpoint, and the share of that which is rounding
	schedule                   *schedule // nil if all checkpoints are alike and nothing is verified

	piece  float64 // the number of the checkpoint that this piece starts from
	offset float64 // time into the piece and its checkpoint; negative during a restore
}

// begin sets the fields in place: copying a struct that was just written stalls the processor.
// It is just small enough to be inlined.
func (p *position) begin(work, interval float64) {
	p.work = work
	p.interval = work
	p.lastPiece = 0
	p.piece, p.offset = 0, 0
	if interval > 0 && interval < work {
		p.interval = interval
		p.lastPiece = Pieces(work, interval) - 1
		p.perPeriod = 1 / (interval + p.checkpoint)
		p.slack = min(mostSlack, rounding*(1+p.lastPiece))
	}
}

// rounding is the relative gap within which two computed times are one instant.
const rounding = 1e-13

// mostSlack is the largest share of a piece that may be put down to rounding.
const mostSlack = 1e-6

// atLeast0 is max(0, x) without the built-in's care for NaN, which is too slow for every event.
func atLeast0(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// atMost is min likewise. Where the limit seldom binds, a branch lets the processor run ahead.
func atMost(limit, x float64) float64 {
	if x > limit {
		return limit
	}
	return x
}

// remaining returns the time to the end, if all goes well.
func (p *position) remaining() float64 {
	if p.schedule != nil {
		return p.untilVerified(p.lastPiece)
	}
	return atLeast0(p.work - p.piece*p.interval + (p.lastPiece-p.piece)*p.checkpoint - p.offset)
}

func (p *position) sinceCheckpoint() float64 {
	if p.schedule != nil {
		return min(atLeast0(p.offset), p.workOf(p.piece))
	}
	return atMost(p.interval, atLeast0(p.offset))
}

func (p *position) workDone() float64 { return p.piece*p.interval + p.sinceCheckpoint() }

// advance moves on, and accounts for the time in restores and checkpoints. Work
// is accounted for when it is thrown away.
func (p *position) advance(elapsed float64, spent *[NumParts]float64) {
	if p.offset < 0 {
		spent[Restoring] += atMost(elapsed, -p.offset)
	}
	if p.piece == p.lastPiece {
		p.offset += elapsed
		return
	}
	begun := atLeast0(p.offset - p.interval)
	p.offset += elapsed
	if p.offset >= 0 {
		pieces := atMost(p.lastPiece-p.piece, math.Floor(p.offset*p.perPeriod+p.slack))
		p.piece += pieces
		p.offset = atLeast0(p.offset - pieces*(p.interval+p.checkpoint))
		begun -= pieces * p.checkpoint
	}
	if p.piece < p.lastPiece {
		begun -= atLeast0(p.offset - p.interval)
	}
	spent[Checkpointing] -= begun
}

// earlier returns the number of the checkpoint that lies back before the last.
func (p *position) earlier(back int) float64 { return atLeast0(p.piece - float64(back)) }

// workSince returns the work done since a checkpoint.
func (p *position) workSince(checkpoint float64) float64 {
	return (p.piece-checkpoint)*p.interval + p.sinceCheckpoint()
}
