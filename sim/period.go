package sim

import "math"

// TimeInPeriod returns how far into a period a time lies, for a time of 0 or more. It has the very bits of
// [math.Mod], whose long division took a fifth of the time of a system with inspections.
func TimeInPeriod(time, period float64) float64 {
	const exactIntegers = 1 << 53
	if time < period {
		return time
	}
	periods := math.Floor(time / period)
	if !(periods < exactIntegers) {
		return math.Mod(time, period)
	}
	rest := math.FMA(-periods, period, time)
	if rest < 0 { // the quotient was rounded up to a whole number
		return rest + period
	}
	return rest
}
