package records

import (
	"fmt"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// optionsOf reads settings such as event=up, failed:0 and until:9.
func optionsOf(settings string) LogOptions {
	guide := &table.Guide{}
	options := LogOptions{Options: table.Options{Guide: guide}}
	for setting := range strings.FieldsSeq(settings) {
		switch key, value, _ := strings.Cut(setting, ":"); key {
		case "failed":
			guide.Failed = append(guide.Failed, value)
		case "repaired":
			guide.Repaired = append(guide.Repaired, value)
		case "until":
			options.Until = value
		default:
			role, heading, _ := strings.Cut(setting, "=")
			guide.Columns = append(guide.Columns, table.Assignment{Role: role, Heading: heading})
		}
	}
	return options
}

func TestShapesOfALog(t *testing.T) {
	const (
		third = "node,time,event\na,1,remove\na,2,update\na,3,add\n"
		jobs  = "JobID|Elapsed|NNodes|State\n1|02:00:00|4|NODE_FAIL\n1.batch|02:00:00|1|CANCELLED\n" +
			"2|1-00:00:00|2|CANCELLED by 7\n3|00:00:00|8|PENDING\n"
		timed = "JobID|Start|End|NodeList|State\n1|2025-01-01T00:00:00|2025-01-01T02:00:00|a[1-2],b|NODE_FAIL\n" +
			"2|2025-01-01T03:00:00|Unknown|a1|RUNNING\n"
	)
	for _, c := range []struct{ file, settings, want string }{
		{"node,time,up\na,0,1\na,1,0\na,2,0\na,3,1\na,4,1\na,5,0\n", "", "[{0 1 3 false} {0 5 5 true}] until 5"},
		{"node,time,event\na,0,up\na,1,up\na,2,down\na,3,down\na,4,up\na,5,up\n", "", "[{0 2 4 false}] until 5"},
		{"node,time,event\na,2,down\na,3,down\na,4,up\na,5,up\n", "", "[{0 2 5 false}]"},
		{"node,time,event,duration\na,1,down,2\na,3,up,9\n", "", "[{0 1 3 false}]"},
		{"node,time,status,duration\na,1,0,60\na,3,1,60\n", "", "--column event=status"},
		{"node,time,status,duration\na,0,1,60\na,1,0,60\na,3,1,60\n", "event=status failed:0", "[{0 1 3 false}]"},
		{"node,time,up\na,0,1\na,1,1\nb,0,1\nb,1,1\nb,50,0\nb,99,1\n", "", "sampled only from"},
		{"node,start,end,state\na,1,2,down\na,2,9,up\n", "", "--where"},
		{third, "failed:remove", `"update", "add" may end a fault`},
		{third, "failed:remove repaired:add", "[{0 1 3 false}]"},
		{third, "failed:remove repaired:ad", "no row has such an event"},
		{"start,end,reason,model\n1,2,fan,x\n4,5,psu,y\n", "", "[{0 1 2 false} {0 4 5 false}]"},
		{"start,end,box,qty\n1,2,a,1\n4,5,b,2\n", "", `one system; and the column "qty"`},
		{"start,end,node\n1,2,a\n4,5,b\n", "module=none", "[{0 1 2 false} {0 4 5 false}]"},
		{"node,date,count\na,2025-01-01,1\nb,2025-01-02,0\na,2025-01-03,2\n", "", "[{0 0 0 false} {0 48 48 false} {0 48 48 false}]"},
		{"time\n5\n7\n", "", "--column module=none"},
		{"node,time,duration,fixed\na,2025-01-01,1d 2h,2025-01-02\nb,2025-01-02,3d,\n", "", "--column end=fixed"},
		{"node,start,duration\na,2025-01-01 00:00,1d 2h 30m\n", "", "[{0 0 26.5 false}]"},
		{"node,start,end,count\na,1,2,3\n", "", "--column count=none"},
		{"node,start,duration,unit\na,1,2,h\na,5,2,min\n", "", "unit of time"},
		{"node,start,created,resolved\na,2025-01-01,2025-01-01,2025-01-02\n", "", `f: the column "resolved"`},
		{"NodeName,start,end\na,1,2\n,3,4\nb,5,6\n,7,8\n", "", "[{0 1 2 false} {0 3 4 false} {1 5 6 false} {1 7 8 false}]"},
		{"NodeName,start,end\na,1,2\n,3,4\na,5,6\n", "", "is empty"},
		{"NodeName|TimeStart|TimeEnd|State\na|1|2|IDLE~\nb|3|4|DOWN*\nb|5|6|DOWN~\n", "", "[{1 3 4 false} {1 5 6 false}]"},
		{"node|start|end\ngpu1,cpu1|1|2\n", "", "[{0 1 2 false} {1 1 2 false}]"},
		{jobs, "", "1 failed in 56"},
		{jobs, "failed:NODE_FAIL failed:CANCELLED", "2 failed in 56"},
		{timed, "", "still running"},
		{timed, "until:2025-01-01T10:00:00", "1 failed in 13"},
		{"Elapsed|NNodes|State\n02:00:00|4|NODE_FAIL\n02:00:00|1|CANCELLED\n", "", "--column job=none"},
	} {
		r, err := ReadLog("f", []byte(c.file), optionsOf(c.settings))
		got := fmt.Sprint(err)
		if err == nil {
			var exposure float64
			for _, spell := range r.Jobs {
				exposure += spell.Time * spell.Count
			}
			failures, _ := r.Jobs.Counts()
			got = fmt.Sprint(r.Faults, " until ", r.Until, "; jobs: ", failures, " failed in ", exposure)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q with %q: got %s, want %s", c.file, c.settings, got, c.want)
		}
	}
}
