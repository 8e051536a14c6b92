package records

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

const clean = "time,failed,count\n1250.5,1,2\n30,0,1\n"

// readTimes keeps every observation, in the order of the file.
func readTimes(file string, data []byte, options table.Options, unit time.Duration) (*Times, error) {
	var sample fit.Sample
	times, err := ScanTimes(file, data, options, unit, func(o fit.Observation) { sample = append(sample, o) })
	if err != nil {
		return nil, err
	}
	times.Sample = sample
	return times, nil
}

func readSample(file string, data []byte) (fit.Sample, error) {
	times, err := readTimes(file, data, table.Options{}, 0)
	if err != nil {
		return nil, err
	}
	return times.Sample, nil
}

func TestFilesAsPeopleSaveThemGiveTheCleanSample(t *testing.T) {
	for _, file := range []string{
		clean,
		"sep=;\r\nTIME (h);Censored;Count\r\n1.250,5;No;2\r\n\r\n30;YES;1\r\n",
		"id,count,Status,time\na,2,failed,\"1,250.5\"\nb,1,suspended, 3e1 \n",
	} {
		got, err := readSample("f.csv", []byte(file))
		if err != nil || !slices.Equal(got, fit.Sample{{Time: 1250.5, Failed: true, Count: 2}, {Time: 30, Failed: false, Count: 1}}) {
			t.Errorf("%q: got %v, %v", file, got, err)
		}
	}
}

func TestABadOrAmbiguousRowIsNamed(t *testing.T) {
	for file, want := range map[string]string{
		clean + "#N/A,1,1\n":  `f.csv:4: time: "#N/A" is not a number`,
		clean + "-1,1,1\n":    "f.csv:4: time: -1 is not a time",
		clean + "5,maybe,1\n": `f.csv:4: failed: "maybe" is neither yes nor no`,
		clean + "5,1\n":       `f.csv:4: count: "" is not a number`,
		"size,failed\n1,0\n":  "f.csv: no header found",
	} {
		if _, err := readSample("f.csv", []byte(file)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

const log = "module,start,end\na,24,48\na,36,72\nb,96,96\nb,480,\n"

func TestALogBecomesUpTimesAndActiveTimes(t *testing.T) {
	r, err := ReadLog("log.csv", []byte(log), LogOptions{Modules: 5, Until: "500"})
	if err != nil {
		t.Fatal(err)
	}
	up, active, notes := r.Samples()
	got := fmt.Sprint(up, active, len(r.Notes), len(notes))
	if want := "[{24 true 1 false 0 0 false} {96 true 1 false 0 0 false} {384 true 1 false 0 0 false} {428 false 1 false 0 0 false} {500 false 3 false 0 0 false}] [{48 true 1 false 0 0 false} {20 false 1 false 0 0 false}] 2 2"; got != want {
		t.Errorf("got %s, want %s", got, want)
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
	if _, err := ReadLog("log.csv", ambiguous, LogOptions{}); err == nil || !strings.Contains(err.Error(), "3 April or 4 March; give --dates") {
		t.Errorf("got %v", err)
	}
	if r, err := ReadLog("log.csv", ambiguous, LogOptions{Options: table.Options{Dates: "mdy"}}); err != nil || r.Until != 31*24 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func FuzzTables(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte(log))
	f.Add([]byte("module;start;end\na;1/2/2025 3:04 pm;13/2/2025\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if sample, err := readSample("f", data); err == nil {
			if fits := fmt.Sprint(fit.All(sample).Fits); strings.Contains(fits, "NaN") {
				t.Error(fits)
			}
		}
		if r, err := ReadLog("f", data, LogOptions{}); err == nil {
			if err := (faults.Process{Log: &r.Log}).Validate(); err != nil {
				t.Error(err)
			}
		}
	})
}
