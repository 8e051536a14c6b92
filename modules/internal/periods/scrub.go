package periods

import "math"

// A Scrub says where the scrubs fall in each period. It takes the ratio of the two times for a fraction,
// so that a scrub which meets a release in the first second still does after ten years.
type Scrub struct {
	every           float64
	scrubs, periods float64 // whole numbers of each that take the same time
}

// NewScrub takes two times above 0.
func NewScrub(every, period float64) Scrub {
	const tolerance = 1e-15 // a few roundings, as in a change of unit
	ratio := period / every
	// The convergents of the ratio's continued fraction.
	s := Scrub{every: every, scrubs: math.Floor(ratio), periods: 1}
	before := Scrub{scrubs: 1}
	for rest := ratio; math.Abs(s.scrubs-ratio*s.periods) > tolerance*s.scrubs; {
		rest = 1 / (rest - math.Floor(rest))
		if math.IsInf(rest, 1) {
			break
		}
		term := math.Floor(rest)
		next := Scrub{every: every, scrubs: term*s.scrubs + before.scrubs, periods: term*s.periods + before.periods}
		before = s
		s = next
	}
	return s
}

// First returns the time from a release to the next scrub, after so many periods. Scrubs wait while the machine is down.
func (s Scrub) First(passed, down float64) float64 {
	begun := math.Mod(math.Mod(passed, s.periods)*s.scrubs, s.periods)
	return math.Mod((s.periods-begun)/s.periods*s.every+down, s.every)
}
