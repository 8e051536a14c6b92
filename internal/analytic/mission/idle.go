package mission

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
)

// idle carries the tasks that end in time, always on faultless hardware, to the next release. See [outcome] for the results.
func (m Simplex) idle(end law) (held []float64, vanishing float64) {
	held = make([]float64, min(m.Copies, max(0, m.Spares)+1)+1)
	cuts := []float64{m.Deadline}
	for wait := 1 / (m.rate() + m.Module.VanishRate); wait < m.Period; wait *= 2 {
		if m.Period-wait < m.Deadline {
			cuts = append(cuts, m.Period-wait)
		}
	}
	slices.Reverse(cuts)
	end.integrate(cuts, func(t, weight float64) {
		one := idleCopy(m.Module, max(0, m.Period-t))
		if m.Retry == 0 {
			addBinomial(held, weight, m.Copies, one[permanent]+one[transient], one[faultless])
			return
		}
		held[0] += weight * one[faultless]
		held[1] += weight * one[permanent]
		vanishing += weight * one[transient]
	})
	return held, vanishing
}

// idleCopy returns the chances of a faultless copy's states after a time. They are sums of two exponentials, none subtracted.
func idleCopy(m analytic.Module, t float64) (chances [transient + 1]float64) {
	toTransient, toPermanent := m.ArrivalRate*m.TransientShare, m.ArrivalRate*m.PermanentShare
	if toTransient == 0 {
		chances[faultless] = math.Exp(-toPermanent * t)
		chances[permanent] = ending(toPermanent, t)
		return chances
	}
	gap := math.Hypot(m.ArrivalRate-m.VanishRate, 2*math.Sqrt(toTransient*m.VanishRate))
	fast := (m.ArrivalRate + m.VanishRate + gap) / 2
	slow := toPermanent * m.VanishRate / fast
	slowShare := min(1, max(0, m.VanishRate-slow)/gap)
	chances[faultless] = slowShare*math.Exp(-slow*t) + (1-slowShare)*math.Exp(-fast*t)
	chances[transient] = toTransient * math.Exp(-slow*t) * meanWithin(gap, t)
	chances[permanent] = toPermanent * (slowShare*meanWithin(slow, t) + (1-slowShare)*meanWithin(fast, t))
	return chances
}

// meanWithin returns the mean of an exponential time that is cut off at a limit.
func meanWithin(rate, limit float64) float64 {
	if rate == 0 {
		return limit
	}
	return ending(rate, limit) / rate
}

// addBinomial adds a weight to the numbers of faulty copies, by their chances. The last entry takes all greater numbers too.
func addBinomial(held []float64, weight float64, copies int, faulty, sound float64) {
	last := len(held) - 1
	if sound == 0 {
		held[last] += weight
		return
	}
	logChance := -float64(copies) * hazardOf(faulty, math.Log(sound))
	var fewer, more float64
	for k := 0; k <= copies; k++ {
		chance := math.Exp(logChance)
		const rounding = 1e-17
		switch {
		case k < last:
			held[k] += weight * chance
			fewer += chance
		case fewer < 0.5:
			held[last] += weight * (1 - fewer)
			return
		case chance <= rounding*more:
			held[last] += weight * more
			return
		default:
			more += chance
		}
		logChance += math.Log(float64(copies-k) / float64(k+1) * faulty / sound)
	}
	held[last] += weight * more
}
