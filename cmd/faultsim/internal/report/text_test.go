package report

import (
	"strings"
	"testing"

	"github.com/rivo/uniseg"
)

func TestPrintableEscapesOnlyWhatControlsATerminal(t *testing.T) {
	got := Printable("µ長\x1b[2J\r\u202e")
	if want := `µ長\x1b[2J\r\u202e`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWrapIndentsLaterLines(t *testing.T) {
	fillsTheLine := strings.Repeat("x", Width-len("Note: a "))
	var text Text
	text.Wrap("Note: ", "a %s b", fillsTheLine)
	if want := "Note: a " + fillsTheLine + "\n      b\n"; text.String() != want {
		t.Errorf("got %q, want %q", text.String(), want)
	}
}

func TestALongNameIsBrokenAndNotLost(t *testing.T) {
	name := strings.Repeat("長", Width)
	var text Text
	text.Table([][]string{{"name", "value"}, {name, "12"}})
	for line := range strings.Lines(text.String()) {
		if uniseg.StringWidth(line) > Width {
			t.Errorf("too wide: %s", line)
		}
	}
	if got := strings.Join(strings.Fields(text.String()), ""); got != "namevalue"+name+"12" {
		t.Errorf("got %s", got)
	}
}

func TestTableAlignsByWidthAndDropsEmptyColumns(t *testing.T) {
	var text Text
	text.Table([][]string{
		{"name", "unused", "value"},
		{"a heading of one cell"},
		{"長長長", "", "1"},
		{"b", "", "2"},
	})
	const want = "name    value\na heading of one cell\n長長長  1\nb       2\n"
	if text.String() != want {
		t.Errorf("got\n%swant\n%s", text.String(), want)
	}
}

func TestCountGroupsThousands(t *testing.T) {
	for n, want := range map[int64]string{0: "0", 999: "999", 1000: "1,000", 123456789: "123,456,789"} {
		if got := Count(n); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
