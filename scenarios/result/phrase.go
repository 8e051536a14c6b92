package result

import (
	"math"
	"strconv"
	"strings"
)

// The most significant digits in a phrase.
const (
	plainDigits      = 6 // of a number with no interval
	intervalDigits   = 10
	widthDigits      = 2
	lowerBoundDigits = 3
	upperBoundDigits = 2
)

// Phrase words the row's [Value] for use in a sentence.
func (r *Row) Phrase() string { return r.Value().String() }

// String words the value for use in a sentence. Where a sound estimate confirms
// an exact value, it gives that estimate and its confidence interval.
func (v Value) String() string {
	switch {
	case v.confirmation != nil:
		return v.confirmation.String()
	case !v.HasBest():
		return "unknown"
	case v.Kind == BoundedBelow:
		return "at least " + v.Low.Rounded(0, lowerBoundDigits)
	case v.Kind == BoundedAbove:
		return "at most " + v.High.Rounded(0, upperBoundDigits)
	case v.Kind == Exact:
		return v.Best.Rounded(0, v.Digits(plainDigits))
	case !v.hasWidth():
		return v.Best.Rounded(0, plainDigits)
	}
	_, exponent, scientific := strings.Cut(v.Best.Rounded(v.Error, intervalDigits), "e")
	if scientific && v.Error < math.Abs(float64(v.Best)) {
		scale, _ := strconv.ParseFloat("1e"+exponent, 64)
		return "(" + plusOrMinus(v.Best/Number(scale), v.Error/scale) + ")e" + exponent
	}
	return plusOrMinus(v.Best, v.Error)
}

func plusOrMinus(value Number, width float64) string {
	return value.Rounded(width, intervalDigits) + " ± " + Number(width).Rounded(width, widthDigits)
}
