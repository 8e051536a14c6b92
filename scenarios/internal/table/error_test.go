package table

import (
	"strings"
	"testing"
)

func TestAnErrorBeginsWithItsPlace(t *testing.T) {
	for want, err := range map[string]*Error{
		"f.csv: bad":         {File: "f.csv", Message: "bad"},
		"f.csv:3: bad":       {File: "f.csv", Line: 3, Message: "bad"},
		"f.csv:3: time: bad": {File: "f.csv", Line: 3, Key: "time", Message: "bad"},
	} {
		if err.Error() != want {
			t.Errorf("got %q, want %q", err, want)
		}
	}
}

func TestNearestIgnoresLetterCase(t *testing.T) {
	got, edits := Nearest("WEIBUL", []string{"gamma", "Weibull", "lognormal"})
	if got != "Weibull" || edits != 1 {
		t.Errorf("got %q after %d edits", got, edits)
	}
}

func TestQuoteCutsBetweenCharacters(t *testing.T) {
	got := Quote("\n" + strings.Repeat("µ", 100))
	want := `"\n` + strings.Repeat("µ", 29) + `..."`
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
