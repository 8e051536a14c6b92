package records

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/faultsim/faultsim/faults"
)

var logForms = map[string]string{
	"node,start (h),end (min)\na,1,120\n":                                  "[{0 1 2 false}]",
	"node,start (d),duration (h)\na,1,6\n":                                 "[{0 24 30 false}]",
	"node,start,end\n\"n[08-09],m\",1,2\nn09,3,\n":                         "[{0 1 2 false} {1 1 2 false} {2 1 2 false} {1 3 3 true}]",
	"node,start,end\na,20250131,20250201\n":                                "[{0 0 24 false}]",
	"node,start,duration\na,2025-01-01,1-02:30:00\n":                       "[{0 0 26.5 false}]",
	"node,start,duration (min)\na,1,30\n":                                  "[{0 1 1.5 false}]",
	"host,time\na,3\n":                                                     "[{0 3 3 false}]",
	"host,time,event\na,5,up\na,5,down\na,3,up\na,1,down\nb,2,fault_end\n": "[{1 0 2 false} {0 1 3 false} {0 5 5 false}]",
	"node,start,end\nn[1-9999][1-9999],1,2\n":                              "which is the limit",
	"node,start,end\nn[5-1],1,2\n":                                         "lower number first",
	"node,start,end\na,1,\na,5,6\n":                                        "has no end",
	"node,start,end\na,45678,45679\nb,45700,45701\n":                       "--from 45678",
	"node,start (h),end (m)\na,1,120\n":                                    "is not known",
	"node,start,fixed\na,1,2\n":                                            "end=none",
	"node,time,state\na,1,down\na,2,up\n":                                  "[{0 1 2 false}]",
	"node,time,event\na,1,drain\n":                                         "--failed",
	"node,start,duration\na,2025-01-01,5\n":                                "unit in the heading",
	"node,time\na,2025-01-01 10:00 CST\n":                                  "or China",
}

func TestFormsOfALog(t *testing.T) {
	for file, want := range logForms {
		r, err := ReadLog("f", []byte(file), LogOptions{Unit: time.Hour})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(r.Faults)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", file, got, want)
		}
	}
}

func TestTheWatchClipsALog(t *testing.T) {
	const file = "node,start,end\na,1,2\na,8,12\na,15,16\na,19,25\na,30,31\n"
	r, err := ReadLog("f", []byte(file), LogOptions{From: "10", Until: "20"})
	if err != nil {
		t.Fatal(err)
	}
	up, active, _ := r.Samples()
	if len(up) != 1 || up[0].Time != 3 || up[0].Count != 2 {
		t.Errorf("up-times: got %v, want two of 3", up)
	}
	if len(active) != 2 || !active[0].Failed || active[1].Failed {
		t.Errorf("active times: got %v, want one whole and one censored", active)
	}
}

func FuzzLogs(f *testing.F) {
	for file := range logForms {
		f.Add(file, "", "")
		f.Add(file, "2", "40")
	}
	f.Fuzz(func(t *testing.T, file, from, until string) {
		r, err := ReadLog("f", []byte(file), LogOptions{From: from, Until: until})
		if err != nil {
			return
		}
		if err := (faults.Process{Log: &r.Log}).Validate(); err != nil {
			t.Error(err)
		}
	})
}
