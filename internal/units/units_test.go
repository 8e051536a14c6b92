package units

import (
	"testing"
	"time"
)

func TestWhereEachSpellingIsAUnit(t *testing.T) {
	const twelfth = 730 * time.Hour
	for name, want := range map[string][3]time.Duration{
		"Hours":  {time.Hour, time.Hour, time.Hour},
		"m":      {time.Minute, time.Minute, 0},
		"month":  {0, twelfth, twelfth},
		"cycles": {},
	} {
		got := [3]time.Duration{OfScenario(name), AfterNumber(name), InHeading(name)}
		if got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestANameReadsBackAsItsUnit(t *testing.T) {
	for _, u := range all {
		if got := InHeading(Name(u.length)); got != u.length {
			t.Errorf("%v came back as %v", u.length, got)
		}
	}
}
