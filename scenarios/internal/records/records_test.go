package records

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const log = "module,start,end\na,24,48\na,36,72\nb,96,96\nb,480,\n"

func TestALogBecomesUpTimesAndActiveTimes(t *testing.T) {
	r, err := ReadLog("log.csv", []byte(log), LogOptions{Modules: 5, Until: "500"})
	if err != nil {
		t.Fatal(err)
	}
	up, active, notes := r.Samples()
	wantUp := fit.Sample{
		{Time: 24, Failed: true, Count: 1}, {Time: 96, Failed: true, Count: 1}, {Time: 384, Failed: true, Count: 1},
		{Time: 428, Count: 1}, {Time: 500, Count: 3},
	}
	wantActive := fit.Sample{{Time: 48, Failed: true, Count: 1}, {Time: 20, Count: 1}}
	if !slices.Equal(up, wantUp) || !slices.Equal(active, wantActive) || len(r.Notes) != 2 || len(notes) != 2 {
		t.Errorf("got %v and %v, with notes %q and %q", up, active, r.Notes, notes)
	}
}

func TestDatesGiveTheSameLogAsNumbers(t *testing.T) {
	want, _ := ReadLog("log.csv", []byte(log), LogOptions{Until: "500"})
	for _, day := range []string{"2025-04-%02dT%s:00Z", "%d/4/2025 %s", "4/%d/25 %s", "%02d.04.2025 %s", "%d APR 2025 %s", `"Apr %d, 2025 %s"`} {
		at := func(d int, clock string) string { return fmt.Sprintf(day, d, clock) }
		file := fmt.Sprintf("Node,Start,End\na,%s,%s\nA,%s,%s\nb,%s,%[5]s\nb,%s,open\n",
			at(2, "00:00"), at(3, "00:00"), at(2, "12:00"), at(4, "00:00"), at(5, "00:00"), at(21, "00:00"))
		got, err := ReadLog("log.csv", []byte(file), LogOptions{From: "2025-04-01", Until: "500"})
		if err != nil || !slices.Equal(got.Faults, want.Faults) {
			t.Errorf("%s: got %+v, %v", day, got, err)
		}
	}
	ambiguous := []byte("module,start,end\na,03/04/2025,04/04/2025\n")
	if _, err := ReadLog("log.csv", ambiguous, LogOptions{}); err == nil || !strings.Contains(err.Error(), "3 April 2025 or 4 March 2025; give --dates") {
		t.Errorf("got %v", err)
	}
	if r, err := ReadLog("log.csv", ambiguous, LogOptions{Options: table.Options{Dates: "mdy"}}); err != nil || r.Until != 31*24 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func FuzzTables(f *testing.F) {
	f.Add([]byte(log))
	f.Add([]byte("module;start;end\na;1/2/2025 3:04 pm;13/2/2025\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := ReadLog("f", data, LogOptions{}); err == nil {
			if err := (faults.Process{Log: &r.Log}).Validate(); err != nil {
				t.Error(err)
			}
		}
	})
}
