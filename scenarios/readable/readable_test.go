package readable_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

func TestATimeTakesAUnitThatSuitsIt(t *testing.T) {
	for _, c := range []struct {
		time       float64
		unit, want string
	}{
		{25.0 / 3600, "h", "25 s"}, {0.5, "h", "30 min"}, {892.7, "h", "893 h"}, {876000, "h", "100 y"}, {1.0 / 60, "h", "1 min"},
		{3e-9, "ms", "0.003 ns"}, {0, "h", "0 h"}, {math.Inf(1), "h", "inf h"}, {0.001, "cycles", "0.001 cycles"}, {0.001, "", "0.001"},
	} {
		if got := readable.Time(c.time, c.unit, 3); got != c.want {
			t.Errorf("%g %s reads as %q, want %q", c.time, c.unit, got, c.want)
		}
	}
}

func TestARoundedSettingStaysInItsRange(t *testing.T) {
	for _, c := range []struct {
		value, low, high result.Number
		want, wantRange  string
	}{
		{1.1842, 0.7512, 1.8391, "1.18 h", "45.1 min to 1.83 h"},
		{10.0 / 3, 10.0 / 3, 3.9, "3.34 h", "3.34 h to 3.9 h"}, // 3.33 would make a fourth piece
		{10.0 / 3, 10.0 / 3, 10.0 / 3, "3.334 h", ""},
		{0, 0, 2, "0 h", "0 to 2 h"},
		{result.Number(math.Inf(1)), 5, result.Number(math.Inf(1)), "no limit", "5 h or more"},
	} {
		s := result.Setting{Value: c.value, Unit: "h", Profile: &result.Profile{Low: c.low, High: c.high}}
		if value, span := readable.Value(s), readable.Range(s); value != c.want || span != c.wantRange {
			t.Errorf("%+v reads as %q and %q", c, value, span)
		}
	}
}

func TestAGivenTimeStaysRound(t *testing.T) {
	for time, want := range map[float64]string{87600: "10 y", 8760: "1 y", 10000: "10000 h", 1e6: "1e6 h", 1.0 / 6: "10 min", 24: "24 h"} {
		if got := readable.Given(time, "h"); got != want {
			t.Errorf("%g h reads as %q, want %q", time, got, want)
		}
	}
}
