package course

import (
	"math"
	"slices"
)

// A stretch is the pieces from one checkpoint on that are alike. A change of plan begins another, so the
// checkpoints before it keep their places and numbers.
type stretch struct {
	first    float64 // the checkpoint that it begins at
	before   float64 // the work up to that
	Interval float64 // the work in each piece but the task's last
}

func (s *stretch) workAt(checkpoint float64) float64 {
	return s.before + (checkpoint-s.first)*s.Interval
}

// BeginChangeable is Begin for a course on which Replan may be called.
func (p *Position) BeginChangeable(work, interval float64) {
	p.stretch = stretch{}
	p.earlier = p.earlier[:0]
	p.total = work
	p.planned = interval
	p.Begin(work, interval)
}

// Replan makes an interval, or 0 for no checkpoints, count from the last checkpoint. If the work since
// then has reached it, the piece ends at once. A piece whose work is done keeps its checkpoint.
func (p *Position) Replan(interval float64) {
	if interval == p.planned {
		return
	}
	since := p.SinceCheckpoint()
	done := p.WorkDone()
	worked := p.Piece < p.first || p.Offset >= p.timeOf(p.Interval)*(1-Rounding)
	overdue := interval > 0 && since >= interval*(1-Rounding)
	switch {
	case done >= p.total*(1-Rounding): // nothing is left to cut
	case worked:
		begun := p.Offset - p.timeOf(p.Interval)
		p.endPiece(done, interval)
		p.Offset = p.timeOf(p.Interval) + begun
	case overdue:
		p.endPiece(done, interval)
		p.Offset = p.timeOf(p.Interval)
		if p.Verifies() && p.schedule.verification == 0 {
			p.Offset *= 1 - 2*Rounding // so that a verification which takes no time still lies ahead
		}
	default:
		p.beginStretch(p.Piece, p.workAt(p.Piece), interval)
	}
}

// endPiece makes the piece in hand a stretch of its own, and begins another at its checkpoint.
// Until that is taken, Offset counts as if the piece were one of the new stretch.
func (p *Position) endPiece(done, interval float64) {
	before := p.workAt(p.Piece)
	p.keepBefore(p.Piece)
	p.stretch = stretch{first: p.Piece, before: before, Interval: done - before}
	p.beginStretch(p.Piece+1, done, interval)
}

// keepBefore leaves among the earlier stretches just those that begin before a checkpoint.
func (p *Position) keepBefore(checkpoint float64) {
	p.earlier = append(p.earlier, p.stretch)
	for len(p.earlier) > 0 && p.earlier[len(p.earlier)-1].first >= checkpoint {
		p.earlier = p.earlier[:len(p.earlier)-1]
	}
}

func (p *Position) beginStretch(first, before, interval float64) {
	p.keepBefore(first)
	p.planned = interval
	p.work = p.total - before
	// What is left carries the rounding of the whole, which must not make a piece.
	pieces := Pieces(p.work-min(Rounding*p.total, mostSlack*interval), interval)
	if pieces == 1 {
		interval = p.work
	}
	p.stretch = stretch{first: first, before: before, Interval: interval}
	p.LastPiece = first + pieces - 1
	p.perPeriod = 1 / (p.timeOf(interval) + p.checkpoint)
	p.slack = min(mostSlack, Rounding*pieces)
}

// ReturnTo goes back to a checkpoint. The interval in force counts from there.
func (p *Position) ReturnTo(checkpoint float64) {
	if checkpoint < p.first {
		p.beginStretch(checkpoint, p.workAt(checkpoint), p.planned)
	}
	p.Piece = checkpoint
	p.Offset = 0
}

// workAt returns the work up to a checkpoint that has been taken.
func (p *Position) workAt(checkpoint float64) float64 {
	in := &p.stretch
	for i := len(p.earlier) - 1; checkpoint < in.first; i-- {
		in = &p.earlier[i]
	}
	return in.workAt(checkpoint)
}

// behindInStretch returns the latest checkpoint that lies some work before the last, if all pieces are like the latest.
func (p *Position) behindInStretch(work float64) float64 {
	return p.Piece - math.Ceil(work/p.Interval-DrainSlack)
}

// behind returns the latest checkpoint since which some work has been done. It may be below 0, or beyond the last.
func (p *Position) behind(work float64) float64 {
	checkpoint := p.behindInStretch(work - p.SinceCheckpoint())
	if len(p.earlier) == 0 || min(checkpoint, p.Piece) >= p.first {
		return checkpoint
	}
	reached := p.WorkDone() - work
	end := p.first
	for _, s := range slices.Backward(p.earlier) {
		pieces := math.Floor((reached-s.before)/s.Interval + DrainSlack)
		if pieces >= 0 {
			return min(s.first+pieces, end-1)
		}
		end = s.first
	}
	return -1
}
