package records

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults/fit"
)

// dailyFaults has a fault of two hours on each of the first 20 days of 2025.
func dailyFaults() string {
	log := "node,start,end\n"
	for day := 1; day <= 20; day++ {
		log += fmt.Sprintf("n%d,2025-01-%02d 06:00,2025-01-%02[2]d 08:00\n", day%4, day)
	}
	return log
}

func TestAFarEndIsOpenAndDoesNotStretchTheWatch(t *testing.T) {
	for _, end := range []string{"9999-12-31 23:59:59", "2099-01-01", "0001-01-01T00:00:00Z"} {
		r, err := ReadLog("log", []byte(dailyFaults()+"x,2025-01-20 07:00,"+end+"\n"), LogOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if r.Until != 19*24+2 || !r.Faults[20].Open {
			t.Errorf("%s: watched for %g, and the last fault is %+v", end, r.Until, r.Faults[20])
		}
	}
}

func TestAWatchInDoubtIsAskedFor(t *testing.T) {
	for row, flag := range map[string]string{
		"x,2024-11-01 00:00,":                 "--from 2025-01-01T06:00:00",
		"x,2025-01-05 00:00,2025-03-01 00:00": "--until 2025-01-20T06:00:00",
	} {
		data := []byte(dailyFaults() + row + "\n")
		if _, err := ReadLog("log", data, LogOptions{}); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: got %v, want %s", row, err, flag)
		}
		if _, err := ReadLog("log", data, LogOptions{From: "2025-01-01T06:00:00", Until: "2025-01-20T06:00:00"}); err != nil {
			t.Error(err)
		}
	}
}

func TestFaultsWithOnlyDatesAreSpreadOverTheirDays(t *testing.T) {
	// Three in four end on their first day, as when lengths are exponential with a mean of about 6 h.
	const faults = 1000
	log := "node,start,end\n"
	for i := range faults {
		log += fmt.Sprintf("n%d,2025-01-02,2025-01-0%d\n", i, 2+i%4/3)
	}
	r, err := ReadLog("log", []byte(log), LogOptions{From: "2025-01-01", Until: "2025-01-05"})
	if err != nil {
		t.Fatal(err)
	}
	var start, length, previous float64
	for _, f := range r.Replayed().Faults {
		if f.Start <= previous || f.Start < 24 || f.Start >= 48 {
			t.Fatalf("%+v follows a start at %g", f, previous)
		}
		previous = f.Start
		start += f.Start / faults
		length += (f.End - f.Start) / faults
	}
	if math.Abs(start-36) > 1 || math.Abs(length-6) > 0.75 {
		t.Errorf("the mean start is %g, and the mean length %g", start, length)
	}
	_, active, _ := r.Samples()
	if fits := fit.All(active).Fits; len(fits) != 1 || math.Abs(fits[0].Dist.Mean()-6) > 0.5 {
		t.Errorf("the active times are fitted by %v", fits)
	}
}

func TestOnlyAWrittenTimeMakesFaultsOfOneDayTheSame(t *testing.T) {
	for clock, want := range map[string]int{"": 3, "T00:00": 2} {
		log := fmt.Sprintf("node,start\na,2025-01-02%s\na,2025-01-02%[1]s\nb,2025-01-03%[1]s\n", clock)
		r, err := ReadLog("log", []byte(log), LogOptions{From: "2025-01-01", Until: "2025-01-05"})
		if err != nil {
			t.Fatal(err)
		}
		up, _, _ := r.Samples()
		if failures, _ := up.Counts(); int(failures) != want {
			t.Errorf("with %q: %g failures, want %d", clock, failures, want)
		}
	}
}
