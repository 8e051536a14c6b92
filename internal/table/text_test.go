package table

import (
	"strings"
	"testing"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":               "aµ\n",
		"UTF-8 with a mark":   "\ufeffaµ\n",
		"UTF-16LE":            "\xff\xfea\x00\xb5\x00\n\x00",
		"UTF-16BE":            "\xfe\xff\x00a\x00\xb5\x00\n",
		"UTF-16LE, unmarked":  "a\x00\xb5\x00\n\x00",
		"UTF-16BE, unmarked":  "\x00a\x00\xb5\x00\n",
		"UTF-32LE":            "\xff\xfe\x00\x00a\x00\x00\x00\xb5\x00\x00\x00\n\x00\x00\x00",
		"Windows-1252":        "a\xb5\n",
		"DOS line ends":       "aµ\r\n\x1a",
		"old Mac line ends":   "aµ\r",
		"twice converted end": "aµ\r\r\n",
	} {
		got, err := Decode([]byte(data))
		if err != nil || got != "aµ\n" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
		if guessed := Guessed([]byte(data)); guessed != (name == "Windows-1252") {
			t.Errorf("%s: Guessed is %v", name, guessed)
		}
	}
}

func TestBinaryFilesAreRefused(t *testing.T) {
	for _, data := range []string{"PK\x03\x04 xlsx", "\xd0\xcf\x11\xe0 xls", "\x7fELF\x02\x00"} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q was read as %q", data, got)
		}
	}
}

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
