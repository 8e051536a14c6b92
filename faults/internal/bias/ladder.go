package bias

import (
	"math"
	"slices"
)

// LeastReach makes a ladder reach five faults that are rare.
const LeastReach = 4.5

const (
	// gentle is the faults that are added to a span where each may start the task over, and so bring a span of its own.
	gentle = 1.5
	// Up to everyCount faults, each count has a rung. Above it, they lie a standard deviation apart.
	everyCount = 5
	// deviation is the standard one of the square root of a count of faults, whatever its mean.
	deviation = 0.5
	// firstRung is how many shares go to a single rare fault, which carries the means.
	// A focused mixture gives it focusedRung, which is two thirds of a short ladder.
	firstRung, focusedRung = 3, 8
	// A burst has up to longestBurst faults. Each of its paces is burstStep times the last, up to fastestBurst.
	longestBurst, burstStep, fastestBurst = 3, 8, 1e6
)

// ReachFor returns the reach at which a ladder has a rung of at least so many faults.
func ReachFor(faults float64) float64 { return math.Sqrt(faults)/deviation + 1 }

// A rung is how hard, and for how long, a way's faults are favoured.
type rung struct {
	share float64
	// length is the number of faults after which the bias ends. Ending it keeps a long aftermath in the sample.
	length int
	// extra is the faults that are added to a span, up to the first fault and after it.
	extra [2]float64
	// mishaps lets any fault begin a burst, last long or go undetected, also once the rung has ended.
	mishaps bool
}

// ladder returns the rungs of a way of which a plain replication meets so many faults. Their shares add up to 1.
func ladder(met float64, kindsOnly bool, mix Mixture) (rungs []rung) {
	const mostFaults = 1e9 // no replication gets so far
	met = min(met, mostFaults)
	scarce := met < 1
	above := func(count, deviations float64) float64 { return math.Pow(math.Sqrt(count)+deviations*deviation, 2) }
	top := above(met, max(LeastReach, mix.Reach))
	for count := math.Ceil(above(met, 1)); count <= top; {
		extra := max(gentle, count-met)
		paces := []float64{extra}
		if scarce && extra > gentle+1 && !kindsOnly {
			paces = append(paces, gentle)
		}
		for _, pace := range paces {
			rungs = append(rungs, rung{share: 1 / float64(len(paces)), length: int(count), extra: [2]float64{pace, pace}})
		}
		if count < everyCount {
			count++
		} else {
			count = math.Floor(above(count, 1))
		}
	}
	switch {
	case scarce && mix.Focused:
		rungs[0].share *= focusedRung
	case scarce:
		rungs[0].share *= firstRung
	}
	if scarce && !kindsOnly {
		rungs = append(rungs, bursts(mix.Pieces)...)
	}
	if mix.forMission() {
		rungs = withMishaps(rungs, scarce)
	}
	var total float64
	for _, r := range rungs {
		total += r.share
	}
	for i := range rungs {
		rungs[i].share /= total
	}
	return rungs
}

// withMishaps adds to each rung a twin that has them. Where faults are not scarce, one may be all that a failure needs.
func withMishaps(rungs []rung, scarce bool) []rung {
	var total float64
	for _, r := range slices.Clone(rungs) {
		r.mishaps = true
		rungs = append(rungs, r)
		total += r.share
	}
	if !scarce {
		rungs = append(rungs, rung{share: total, mishaps: true})
	}
	return rungs
}

// bursts returns rungs in which further faults follow closely on the first, down to within one of so many pieces.
func bursts(pieces float64) (rungs []rung) {
	for pace := min(pieces, fastestBurst); pace >= burstStep/2; pace /= burstStep {
		for length := 2; length <= longestBurst; length++ {
			rungs = append(rungs, rung{share: 1 / float64(length-1), length: length, extra: [2]float64{gentle, gentle * pace}})
		}
	}
	return rungs
}
