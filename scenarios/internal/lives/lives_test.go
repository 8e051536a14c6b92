package lives

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// guided makes options of settings such as time=age. One without a role is a word that means failed.
func guided(settings string) table.Options {
	var guide table.Guide
	for _, setting := range strings.Fields(settings) {
		role, heading, isColumn := strings.Cut(setting, "=")
		if isColumn {
			guide.Columns = append(guide.Columns, table.Assignment{Role: role, Heading: heading})
		} else {
			guide.Failed = append(guide.Failed, setting)
		}
	}
	return table.Options{Guide: &guide}
}

// In each of these, one unit fails at 24 hours and one still works at 48.
var sameLives = map[string]string{
	"time,category,qty\n24,F,1\n48,C,1\n":                          "",
	"State End Time,State F or S\n24,F\n48,S\n":                    "",
	"time,status,age\n24,2,70\n48,1,61\n":                          "",
	"time,survived,start\n24,0,x\n48,1,y\n":                        "",
	"time,a,b,failed\n9,1,25,1\n9,2,50,0\n":                        "start=a end=b",
	"time,dead\n24,T\n48,F\n":                                      "",
	"time,censored\n24,F\n48,T\n":                                  "",
	"time (days),Censor\n1,Exact\n2,Right Censored\n":              "",
	"failures,right_censored\n24,48\n":                             "",
	"time,failures,survivors\n24,1,\n48,0,1\n":                     "",
	"lower,upper\n24,24\n48,Inf\n":                                 "",
	"start,end,failed\n20250101,20250102,1\n20250101,20250103,0":   "",
	"a,b,failed\n2025-01-01,2025-01-02,1\n2025-02-01,2025-02-03,0": "start=a end=b",
	"time,cnsr\n24,0\n48,1\n":                                      "censored=cnsr",
	"time,status\n24,off\n48,on\n":                                 "OFF",
}

func TestTheUsualLayoutsGiveTheSameLives(t *testing.T) {
	want := fit.Sample{{Time: 24, Failed: true, Count: 1}, {Time: 48, Count: 1}}
	for file, settings := range sameLives {
		got, err := readTimes("f", []byte(file), guided(settings), time.Hour)
		if err != nil || !slices.Equal(got.Sample, want) || !slices.Contains(got.Reading, "1 failed and 1 still working") {
			t.Errorf("%q: got %+v, %v", file, got, err)
		}
	}
}

func TestLivesThatCanBeReadTwoWaysAreAQuestion(t *testing.T) {
	for _, c := range []struct{ file, settings, want string }{
		{"time,cens\n1,0\n2,1\n", "", "--column censored=cens"},
		{"time,censor\n1,0\n2,1\n", "", "--column failed=censor"},
		{"time,is up\n1,0\n2,1\n", "", "--column failed='is up'"},
		{"time,mode\n1,wear\n2,\n", "", "--failed WORD"},
		{"failures,survivors\nNaN,1\n2,3\n", "", "missing within the list"},
		{"time,a\n1,2\n", "start=a", "both start and end"},
		{"time,gone\n1,0\n2,1\n", "", "--column failed=none"},
		{"time,status\n1,on\n2,off\n", "", "--failed off"},
		{"time,failed\n1,1\n2,2\n", "", "--failed 2"},
		{"time,status\n1,a\n2,b\n", "c", `no row holds "c"`},
		{"time\n1\n2\n", "c", "needs a status column"},
		{"time,failures\n1,1\n2,0\n", "", "--column survivors=none"},
		{"time,weight\n1,70\n2,80\n", "", "--column count=none"},
		{"start,stop,event\n1,5,1\n", "", "--column entry=start"},
		{"stime,status,age\n5,1,70\n", "", "--column time=HEADING"},
		{"entry,time\n5,4\n", "", "not before its time"},
		{"last_inspection,time\n5,4\n", "", "after the failure was found"},
	} {
		_, err := readTimes("f", []byte(c.file), guided(c.settings), 0)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.file, err, c.want)
		}
	}
}

const inspectedLate = "entry (h),last_inspection,time (days),failed,censored\n12,1,2,3,4\n"

func TestInspectionsAndEntriesShareTheUnitOfTheTime(t *testing.T) {
	want := fit.Sample{{Time: 2, Failed: true, Count: 3, Inspected: true, LastInspection: 1, Entry: 0.5}, {Time: 2, Count: 4, Entry: 0.5}}
	got, err := readTimes("f", []byte(inspectedLate), table.Options{}, 0)
	if err != nil || !slices.Equal(got.Sample, want) || got.Unit != 24*time.Hour {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzReadTimes(f *testing.F) {
	f.Add(inspectedLate, "")
	for file, settings := range sameLives {
		f.Add(file, settings)
	}
	f.Fuzz(func(t *testing.T, file, settings string) {
		times, err := readTimes("f", []byte(file), guided(settings), time.Hour)
		if err != nil {
			return
		}
		if fits := fmt.Sprint(fit.All(times.Sample).Fits); strings.Contains(fits, "NaN") {
			t.Error(fits)
		}
		for _, o := range times.Sample {
			ordered := 0 <= o.Entry && o.Entry <= o.Time && o.Time <= longestLife
			bracketed := !o.Inspected || o.Failed && o.Entry <= o.LastInspection && o.LastInspection < o.Time
			if !ordered || !bracketed || o.Count < 0 {
				t.Errorf("impossible observation %+v", o)
			}
		}
	})
}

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
