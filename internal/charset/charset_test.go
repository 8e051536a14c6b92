package charset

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
	for _, data := range []string{"PK\x03\x04 xlsx", "\xd0\xcf\x11\xe0 xls", "a\x00\n\x00", "\x7fELF\x02\x00"} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q was read as %q", data, got)
		}
	}
}

func TestALateAccentIsRead(t *testing.T) {
	ascii := strings.Repeat("a\n", 5000)
	for _, accent := range []string{"é", "\xe9"} {
		got, err := Decode([]byte(ascii + accent))
		if err != nil || got != ascii+"é" {
			t.Errorf("%q: got %q, %v", accent, strings.TrimPrefix(got, ascii), err)
		}
	}
}
