package scenarios

import (
	"math"
	"strconv"
	"strings"
)

// Rounded writes n down to the decimal place of the second digit of uncertainty,
// or with the given significant digits if it is certain.
func (n Number) Rounded(uncertainty float64, digits int) string {
	x := float64(n)
	if x == 0 {
		return "0"
	} else if math.IsInf(x, 0) {
		return n.String()
	}
	magnitude, trim := int(math.Floor(math.Log10(math.Abs(x)))), true
	if uncertainty > 0 && !math.IsInf(uncertainty, 1) {
		if supported := max(1, magnitude-int(math.Floor(math.Log10(uncertainty)))+2); supported <= digits {
			digits, trim = supported, false
		}
	}
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	mantissa, exponent, _ := strings.Cut(text, "e")
	power, _ := strconv.Atoi(exponent) // rounding may have raised it
	if power >= -4 && power < 6 {
		x, _ = strconv.ParseFloat(text, 64)
		mantissa, exponent = strconv.FormatFloat(x, 'f', max(0, digits-1-power), 64), ""
	} else {
		exponent = "e" + strconv.Itoa(power)
	}
	if trim && strings.Contains(mantissa, ".") {
		mantissa = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + exponent
}

// HalfWidth returns half the width of the row's interval, or 0 if it has none.
func (r *Row) HalfWidth() float64 {
	if r.Low == nil || r.High == nil {
		return 0
	}
	return float64(*r.High-*r.Low) / 2
}

// Phrase returns the estimate and its interval for use in a sentence, or the exact value if that is the safer.
func (r *Row) Phrase() string {
	width := r.HalfWidth()
	switch {
	case r.Estimate == nil && r.Exact == nil:
		return "unknown"
	case r.Estimate == nil || r.misses() || r.Exact != nil && r.check.sparse:
		return r.Exact.Rounded(0, 6)
	case math.IsInf(width, 1) && !math.IsInf(float64(*r.Low), 0):
		return "at least " + r.Low.Rounded(0, 3)
	case !(width > 0) || math.IsInf(width, 1):
		return r.Estimate.Rounded(0, 6)
	case *r.Estimate == 0:
		return "at most " + r.High.Rounded(0, 2)
	}
	if _, exponent, ok := strings.Cut(r.Estimate.Rounded(width, 10), "e"); ok && width < math.Abs(float64(*r.Estimate)) {
		scale, _ := strconv.ParseFloat("1e"+exponent, 64)
		width /= scale
		return "(" + (*r.Estimate/Number(scale)).Rounded(width, 10) + " ± " + Number(width).Rounded(width, 2) + ")e" + exponent
	}
	return r.Estimate.Rounded(width, 10) + " ± " + Number(width).Rounded(width, 2)
}
