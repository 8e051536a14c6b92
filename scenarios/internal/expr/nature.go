package expr

import (
	"fmt"
	"math"
)

// A Nature is the power of time that a value holds. The zero value is unknown.
type Nature struct {
	Known bool
	Power float64
}

// The usual natures. A literal number is Pure, and a parameter without a unit is Unknown.
var (
	Unknown = Nature{}
	Pure    = Nature{Known: true}
	Time    = Nature{Known: true, Power: 1}
	Rate    = Nature{Known: true, Power: -1}
)

func (n Nature) String() string {
	switch n {
	case Unknown, Pure:
		return "a number"
	case Time:
		return "a time"
	case Rate:
		return "a rate"
	}
	return fmt.Sprintf("a time to the power %g", n.Power)
}

// hasUnit reports that some power of time is surely in it.
func (n Nature) hasUnit() bool { return n.Power != 0 }

func (n Nature) times(other Nature) Nature {
	if !n.Known || !other.Known {
		return Unknown
	}
	return powerOfTime(n.Power + other.Power)
}

func (n Nature) raised(exponent float64) Nature {
	if !n.hasUnit() {
		return n
	}
	return powerOfTime(n.Power * exponent)
}

// powerOfTime rounds, so that the cube of a cube root is whole again.
func powerOfTime(power float64) Nature {
	const resolution = 1e9
	rounded := math.Round(power*resolution) / resolution
	switch {
	case rounded == 0: // not -0
		return Pure
	case math.IsNaN(rounded) || math.IsInf(rounded, 0):
		return Unknown
	}
	return Nature{Known: true, Power: rounded}
}

// beside returns the nature of a sum. A bare number counts in the scenario's unit, so it fits beside anything.
func (n Nature) beside(other Nature) (both Nature, fits bool) {
	switch {
	case n.hasUnit() && other.hasUnit():
		return n, n == other
	case n.hasUnit():
		return n, true
	case other.hasUnit() || n == Pure:
		return other, true
	}
	return n, true
}
