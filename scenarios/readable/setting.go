package readable

import (
	"math"
	"strconv"

	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	settingDigits = 3
	mostDigits    = 12
)

// Value writes a setting's value. Rounding never takes it out of its range, as it could
// an interval that cuts the work into a few equal pieces.
func Value(s result.Setting) string {
	if math.IsInf(float64(s.Value), 1) {
		return "no limit"
	}
	u := unitFor(float64(s.Value), string(s.Unit))
	value := u.convert(s.Value)
	if s.Profile == nil {
		return u.After(value.Rounded(0, settingDigits+1))
	}
	return u.After(within(value, u.convert(s.Profile.Low), u.convert(s.Profile.High)))
}

// Range writes the values that stay within 1% of the best, or "" if no other is known to.
func Range(s result.Setting) string {
	p := s.Profile
	if p == nil || p.Low == p.High {
		return ""
	}
	end := func(x result.Number) string {
		if x == 0 {
			return "0"
		}
		u := unitFor(float64(x), string(s.Unit))
		return u.After(within(u.convert(x), u.convert(p.Low), u.convert(p.High)))
	}
	if math.IsInf(float64(p.High), 1) {
		return end(p.Low) + " or more"
	}
	return end(p.Low) + " to " + end(p.High)
}

// within writes a short number near x that lies from low to high.
func within(x, low, high result.Number) string {
	const rounding = 1e-12
	for digits := settingDigits; digits < mostDigits && x != 0; digits++ {
		step := result.Number(math.Pow(10, math.Floor(math.Log10(float64(x)))+float64(1-digits)))
		for _, near := range []result.Number{x, x + step, x - step} {
			text := near.Rounded(0, digits)
			shown, _ := strconv.ParseFloat(text, 64)
			if shown >= float64(low)*(1-rounding) && shown <= float64(high)*(1+rounding) {
				return text
			}
		}
		if low == high && digits > settingDigits { // no short number will do, and too long is safer than too short
			return (x + step/2).Rounded(0, digits)
		}
	}
	return x.Rounded(0, mostDigits)
}
