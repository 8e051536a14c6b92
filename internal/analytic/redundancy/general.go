package redundancy

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
)

// binomial returns the chance that just so many of the units are down.
func (m Model) binomial(down int, isDown, isUp float64) float64 {
	logChance := combin.LogGeneralizedBinomial(float64(m.Units), float64(down))
	if down > 0 {
		logChance += float64(down) * math.Log(isDown)
	}
	if down < m.Units {
		logChance += float64(m.Units-down) * math.Log(isUp)
	}
	return math.Exp(logChance)
}

// independentLongRun has each unit up and down in turn by itself, so that only the means matter.
func (m Model) independentLongRun() LongRun {
	life, repair := m.Failure.Mean(), m.Repair.Mean()
	isDown, isUp := repair/(life+repair), life/(life+repair)
	var unavailability float64
	for down := m.fatal(); down <= m.Units; down++ {
		unavailability += m.binomial(down, isDown, isUp)
	}
	outageRate := m.binomial(m.fatal()-1, isDown, isUp) * float64(m.Needed) / life
	return LongRun{solved(unavailability), solved(1 / outageRate)}
}

// unrepaired returns the chances that a system without repair has failed by a time, and that it has not.
func (m Model) unrepaired(t float64) (failed, working float64) {
	isDown := m.Failure.CDF(t)
	isUp := dist.Survival(m.Failure, t)
	if m.InService {
		isDown = min(1, m.Failure.LimitedMean(t)/m.Failure.Mean())
		isUp = 1 - isDown
	}
	survived, lost := 1.0, 0.0 // by coverage
	for down := range m.Units + 1 {
		if down > 0 {
			lost += survived * (1 - m.covered(down))
			survived *= m.covered(down)
		}
		if down == m.fatal() {
			survived, lost = 0, 1
		}
		chance := m.binomial(down, isDown, isUp)
		failed += chance * lost
		working += chance * survived
	}
	return failed, working
}

// integrate sums f(x) dx over the logarithm of x between two bounds.
// For a smooth f that vanishes at both, the trapezoid rule converges very fast.
func integrate(from, to float64, mostPoints int, sum func(x, dx float64), total func() float64) (analytic.Value, error) {
	const firstPoints, settled, worst = 256, 1e-9, 1e-4
	var before float64
	for points := firstPoints; ; points *= 2 {
		step := math.Log(to/from) / float64(points)
		for i := range points + 1 {
			x := from * math.Exp(float64(i)*step)
			sum(x, x*step)
		}
		value := total()
		change := math.Abs(value - before)
		if change <= settled*value || points >= mostPoints && change <= worst*value {
			return analytic.Value{Value: value, Error: 2*change + settled*value}, nil
		}
		if points >= mostPoints {
			return analytic.Value{}, errUnsteady
		}
		before = value
	}
}

// timeAt returns the time at which a cumulative hazard is reached. A quantile would be lost to rounding beyond 36.
func timeAt(d dist.Dist, hazard float64) float64 {
	low, high := uint64(0), math.Float64bits(1e300)
	for high-low > 1 {
		middle := low + (high-low)/2
		if -d.LogSurvival(math.Float64frombits(middle)) < hazard {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(high)
}

// The integrals cover the cumulative hazards between these.
const leastHazard, mostHazard = 1e-13, 300

func (m Model) unrepairedMTTF() (analytic.Value, error) {
	const earlier, mostTerms = 1e-12, 1 << 23
	var area float64
	from := earlier * timeAt(m.Failure, 1/float64(m.Units))
	return integrate(from, 2*timeAt(m.Failure, mostHazard), min(1<<16, mostTerms/m.Units), func(t, dt float64) {
		_, working := m.unrepaired(t)
		area += working * dt
	}, func() float64 {
		total := area
		area = 0
		return total
	})
}

// oneCrewMTTF looks at the system whenever a repair begins. During one, units can only fail.
func (m Model) oneCrewMTTF() (analytic.Value, error) {
	// The solver declines past so many units down, or so many points in the integral over a repair.
	const mostDown, mostPoints = 40, 4096
	rate, _ := rateOf(m.Failure)
	n := m.fatal() // states of 0 to n-1 down, and then the failure
	if n > mostDown {
		return analytic.Value{}, errTooLarge
	}
	if rate == 0 {
		return analytic.Value{Value: math.Inf(1)}, nil
	}
	births := newChain(n + 1)
	for down := range n {
		failing := float64(m.Units-down) * rate
		births.add(down, min(n, down+1), failing*m.covered(down+1))
		births.add(down, n, failing*(1-m.covered(down+1)))
	}
	for down := range n {
		births.reward(down, 0, 1)
	}
	during := newMatrix(n + 1)
	mttf := func() float64 {
		steps := newMatrix(n + 1)
		copy(steps.Row(0), births.rates.Row(0)) // all work: in a unit of time, as a chain
		for down := 1; down < n; down++ {
			copy(steps.Row(down), during.Row(down)[1:n]) // the repair then ends
			copy(steps.Row(down)[n:], during.Row(down)[n:])
		}
		during = newMatrix(n + 1)
		return meanTime(steps)
	}
	if fixed, constant := m.Repair.(dist.Constant); constant {
		during = births.over(fixed.Value)
		return solved(mttf()), nil
	}
	return integrate(leastHazard, mostHazard, mostPoints, func(hazard, width float64) {
		during.AddScaled(math.Exp(-hazard)*width, births.over(timeAt(m.Repair, hazard)))
	}, mttf)
}
