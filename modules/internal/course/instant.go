package course

// Rounding is the relative gap within which two computed times are one instant.
const Rounding = 1e-13

// DrainSlack is the share of a piece by which a drain may overrun, so that one which ends with a piece does not hang on rounding.
const DrainSlack = 1e-9

// AtLeast0 is max(0, x) without the built-in's care for NaN, which is too slow for every event.
func AtLeast0(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

// atLeast is max likewise.
func atLeast(limit, x float64) float64 {
	if x < limit {
		return limit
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
