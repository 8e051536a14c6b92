package mission

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
)

// likePieces are those before the last. The time that faults cost in them depends only on
// how many faults there were and how many pieces they struck, so the pieces are counted and not walked.
type likePieces struct {
	Simplex
	length float64 // with its checkpoint
	// lost[n][struck] is the law of the time that n faults undo, given that so many of them are the first in their pieces.
	lost [][]law
}

// rollbackCourses returns those of a module that is reconfigured at every error, from each state.
func (m Simplex) rollbackCourses() []course {
	like := &likePieces{Simplex: m, length: m.Interval + m.Checkpoint, lost: [][]law{{certain(0)}}}
	return []course{faultless: like.course(0), permanent: like.course(1)}
}

// course follows a task that begins with so many reconfigurations, 0 or 1. That one is not among those that it counts.
func (l *likePieces) course(atRelease int) course {
	rate := l.rate()
	first := l.Work - (l.Pieces-1)*l.Interval // the last piece's first attempt
	repeat := l.Restore + first
	var calls law // the latest fault, if it struck the last piece
	if atRelease > 0 && l.Pieces == 1 {
		calls = certain(0)
	}
	faults := 0
	return func() (end law, call split) {
		begun := l.reachLast(faults, atRelease)
		repeated := calls.moved(l.Reconfigure, 1)
		end.add(begun, first, math.Exp(-rate*first))
		end.add(repeated, repeat, math.Exp(-rate*repeat))
		calls = l.budget.plusExponential(begun, rate, first).moved(0, ending(rate, first))
		calls.add(l.budget.plusExponential(repeated, rate, repeat), 0, ending(rate, repeat))
		faults++
		call = l.call(faults, atRelease)
		call.add(calls.split(l.Deadline), 1)
		return end, call
	}
}

// reachLast returns the law of the time at which the last piece first begins, after some faults.
func (l *likePieces) reachLast(faults, atRelease int) (begun law) {
	pieces := int(l.Pieces) - 1
	for struck := 0; struck <= min(faults, pieces-atRelease); struck++ {
		passed := float64(pieces)*l.length + float64(struck+atRelease)*l.Restore
		logChance := logChoose(pieces-atRelease, struck) + l.logFailures(faults, struck, atRelease) - l.rate()*passed
		if chance := math.Exp(logChance); chance > 0 {
			begun.add(l.lostTo(faults, struck), passed+float64(faults+atRelease)*l.Reconfigure, chance)
		}
	}
	return begun
}

// call returns the chance that the fault with some number strikes one of the like pieces.
func (l *likePieces) call(faults, atRelease int) (call split) {
	pieces := int(l.Pieces) - 1
	down := float64(faults-1+atRelease) * l.Reconfigure
	for struck := 0; struck <= min(faults, pieces-atRelease); struck++ {
		logFailures := l.logFailures(faults, struck, atRelease)
		if math.IsInf(logFailures, -1) {
			continue
		}
		lost := l.lostTo(faults, struck)
		least, most := lost.span()
		// The piece in hand is the last of those struck, or else the one that began with a restore.
		from, to := struck-1+atRelease, pieces
		if struck == 0 {
			to = 1
		}
		for piece := from; piece < to && !l.budget.isSpent(); piece++ {
			l.budget.chargePass(law{})
			passed := float64(piece)*l.length + float64(from)*l.Restore
			logChance := logFailures - l.rate()*passed
			if struck > 0 {
				logChance += logChoose(piece-atRelease, struck-1)
			}
			switch left := l.Deadline - down - passed; {
			case left >= most:
				call.inTime += math.Exp(logChance)
			case left <= least:
				call.late += math.Exp(logChance)
			default:
				l.budget.chargePass(lost)
				call.add(lost.split(left), math.Exp(logChance))
			}
		}
	}
	return call
}

// logFailures returns the logarithm of the chance that as many attempts fail as there are
// faults, summed over the ways to share them among the pieces that were struck.
func (l *likePieces) logFailures(faults, struck, atRelease int) float64 {
	repeats := faults - struck
	repeated := struck + atRelease
	switch {
	case faults == 0:
		return 0
	case repeated == 0 || l.rate() == 0:
		return math.Inf(-1)
	}
	return logChoose(repeats+repeated-1, repeats) +
		float64(struck)*math.Log(ending(l.rate(), l.length)) + float64(repeats)*math.Log(ending(l.rate(), l.Restore+l.length))
}

func (l *likePieces) lostTo(faults, struck int) law {
	for n := len(l.lost); n <= faults; n++ {
		var laws []law
		for _, fewer := range l.lost[n-1] {
			laws = append(laws, l.budget.plusExponential(fewer, l.rate(), l.Restore+l.length))
		}
		if float64(n) < l.Pieces {
			laws = append(laws, l.budget.plusExponential(l.lost[n-1][n-1], l.rate(), l.length))
		}
		l.lost = append(l.lost, laws)
	}
	return l.lost[faults][struck]
}

func logChoose(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
