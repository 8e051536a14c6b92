package table

import (
	"testing"
	"time"
)

func TestSpellingsOfOneMoment(t *testing.T) {
	want := time.Date(2025, time.April, 3, 15, 4, 0, 0, time.UTC)
	calendar := NewCalendar(DayFirst) // shared, as it reorders its layouts while it reads
	for _, c := range []struct {
		text  string
		zoned bool
	}{
		{"2025-04-03 15:04", false},
		{"2025-04-03T15:04:00Z", true},
		{"2025-04-03T17:04:00+02:00", true},
		{"2025-04-03 10:04:00 -0500", true},
		{"2025-04-03 15:04 UTC", true},
		{"2025-04-03 08:04 PDT", true},
		{"2025-04-03 23:04:00 +0800 CST", true},
		{"Thu Apr  3 17:04:00 CEST 2025", true},
		{"20250403T170400+0200", true},
		{"Thu, 03 Apr 2025 4:04:00.000 PM +01", true},
		{"202504031504", false},
		{"20250403T150400", false},
		{"03.04.2025 15:04", false},
		{"3/4/25 3:04 pm", false},
		{"April 3, 2025 15:04", false},
		{"Thu Apr  3 15:04:00 2025", false},
	} {
		got, zoned, ok := calendar.Parse(c.text)
		if !ok || !got.Equal(want) || zoned != c.zoned {
			t.Errorf("%q: got %v, zoned %v, ok %v", c.text, got, zoned, ok)
		}
	}
}

func TestImpossibleDatesAreRefused(t *testing.T) {
	for _, text := range []string{"", "120", "20250229", "2025-04-03 15:04 CST", "2025-02-29", "4/13/2025", "2025-04-03 25:00"} {
		if got, _, ok := NewCalendar(DayFirst).Parse(text); ok {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestTheOrderOfDayAndMonthMustBeSettled(t *testing.T) {
	const doubtful = "time\n03/04/2025\n"
	_, err := mustRead(t, doubtful+"05/05/2025\n", Options{}).Calendar(timeColumn)
	complaint{2, "time", "--dates"}.check(t, err)

	for _, c := range []struct {
		laterRow, option string
		want             time.Month
	}{
		{option: "dmy", want: time.April},
		{option: "mdy", want: time.March},
		{laterRow: "13/04/2025\n", want: time.April},
		{laterRow: "04/13/2025\n", want: time.March},
	} {
		calendar, err := mustRead(t, doubtful+c.laterRow, Options{Dates: c.option}).Calendar(timeColumn)
		if err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		got, _, _ := calendar.Parse("03/04/2025")
		if got.Month() != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestShortYearsAndDots(t *testing.T) {
	for _, text := range []string{"25/01/04", "25.01.04", "25-01-04"} {
		_, err := mustRead(t, "time\n"+text+"\n", Options{}).Calendar(timeColumn)
		complaint{2, "time", "--dates dmy or --dates ymd"}.check(t, err)
	}
	for _, c := range []struct{ rows, option string }{
		{"25/01/04\n", YearFirst}, {"01.04.2025\n", MonthFirst}, {"04.01.2025\n", ""},
		{"01.04.2025\n01.13.2025\n", ""}, {"01/04/25\n99/99/99\n01/13/25\n", ""},
	} {
		table := mustRead(t, "time\n"+c.rows, Options{Dates: c.option})
		calendar, err := table.Calendar(timeColumn)
		if err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		if got, _, _ := calendar.Parse(table.Text(0, timeColumn)); got.Format(time.DateOnly) != "2025-01-04" {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
