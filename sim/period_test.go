package sim

import (
	"math"
	"testing"
)

func TestTimeInPeriodIsTheExactRemainder(t *testing.T) {
	var stream Stream
	stream.Open(NewKey(1), 0)
	for range 20000 {
		period := math.Ldexp(stream.Exp(), stream.IntN(40)-20)
		whole := period * math.Floor(math.Ldexp(stream.Exp(), stream.IntN(60)))
		for _, time := range []float64{0, whole, math.Nextafter(whole, 0), whole + period*stream.Float64()} {
			if got, want := TimeInPeriod(time, period), math.Mod(time, period); got != want {
				t.Fatalf("%v lies %v into a period of %v, want %v", time, got, period, want)
			}
		}
	}
	if got := TimeInPeriod(3, math.Inf(1)); got != 3 {
		t.Errorf("3 lies %v into an endless period", got)
	}
}
