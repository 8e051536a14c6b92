package lives

import (
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults/fit"
)

func failure(entry, age, count float64) fit.Observation {
	return fit.Observation{Entry: entry, Time: age, Failed: true, Count: count}
}

func survivor(entry, age, count float64) fit.Observation {
	return fit.Observation{Entry: entry, Time: age, Count: count}
}

func found(after, age, count float64) fit.Observation {
	return fit.Observation{LastInspection: after, Time: age, Failed: true, Inspected: true, Count: count}
}

func TestEachShapeGivesItsSpells(t *testing.T) {
	for _, c := range []struct {
		name, file, settings string
		want                 fit.Sample
	}{
		{"snapshots", "sn,hours,failed\na,124,0\nb,24,0\na,148,0\nb,48,0\na,172,1\nc,500,0\n", "id=sn",
			fit.Sample{failure(100, 172, 1), survivor(0, 48, 1), survivor(476, 500, 1)}},
		{"dated snapshots", "date,sn,failed\n2025-03-02,a,0\n2025-03-03,a,1\n2025-03-03,b,0\n", "id=sn time=date",
			fit.Sample{failure(0, 48, 1), survivor(0, 24, 1)}},
		{"recurrent events", "id,time,status\n1,98,1\n1,129,1\n1,700,0\n2,750,0\n", "id=id",
			fit.Sample{failure(0, 98, 1), failure(0, 31, 1), survivor(0, 571, 1), survivor(0, 750, 1)}},
		{"counting process", "id,start,stop,event\n1,0,5,0\n1,5,9,1\n1,9,12,0\n1,20,30,1\n", "id=id entry=start time=stop",
			fit.Sample{failure(0, 9, 1), survivor(0, 3, 1), failure(11, 21, 1)}},
		{"exposure", "model,drive_count,drive_days,failed\na,9,700,3\nb,9,300,1\n", "exposure=drive_days", fit.Pooled(4, 1000)},
		{"exposure by name", "exposure,events\n700,3\n300,1\n", "", fit.Pooled(4, 1000)},
		{"inspections", "hours,inspected,failures\n5,9,0\n8,7,2\n", "", fit.Sample{survivor(0, 5, 9), found(0, 8, 2), survivor(0, 8, 5)}},
		{"the same units inspected", "hours,inspected,failures\n5,9,1\n8,8,2\n9,6,0\n", "",
			fit.Sample{found(0, 5, 1), found(5, 8, 2), survivor(0, 9, 6)}},
		{"at risk", "time,No. at Risk,events\n5,9,1\n8,6,2\n", "",
			fit.Sample{failure(0, 5, 1), survivor(0, 5, 2), failure(0, 8, 2), survivor(0, 8, 4)}},
		{"R", "time,n.risk,n.event,n.censor,surv\n5,9,1,2,0.9\n8,6,2,4,0.6\n", "",
			fit.Sample{failure(0, 5, 1), survivor(0, 5, 2), failure(0, 8, 2), survivor(0, 8, 4)}},
		{"lifelines", "event_at,removed,observed,censored,entrance,at_risk\n0,0,0,0,2,2\n3,0,0,0,1,3\n5,2,2,0,0,3\n8,1,0,1,0,1\n", "",
			fit.Sample{failure(0, 5, 2), survivor(3, 8, 1)}},
		{"a flag beside a count", "hours,right_censored,count\n5,0,2\n8,1,3\n", "", fit.Sample{failure(0, 5, 2), survivor(0, 8, 3)}},
		{"kinds of censoring", "time,censoring\n5,Left\n6,Exact\n8,Right\n", "",
			fit.Sample{found(0, 5, 1), failure(0, 6, 1), survivor(0, 8, 1)}},
		{"open bounds", "start,end\nNULL,5\n5,8\n8,-1\n", "lower=start upper=end",
			fit.Sample{found(0, 5, 1), found(5, 8, 1), survivor(0, 8, 1)}},
		{"truncation", "time,tl,tr\n5,2,9\n6,0,inf\n", "",
			fit.Sample{{Entry: 2, Time: 5, Truncation: 9, Failed: true, Count: 1}, failure(0, 6, 1)}},
		{"units", "time,unit\n5,h\n2,days\n", "", fit.Sample{failure(0, 5, 1), failure(0, 48, 1)}},
		{"durations", "time\n1 days 06:00:00\n2d 30m\n", "", fit.Sample{failure(0, 30, 1), failure(0, 48.5, 1)}},
		{"ordinary columns", "serial,model_id,power,risk,time,failed\na,1,5,3,5,1\nb,1,5,4,6,0\n", "",
			fit.Sample{failure(0, 5, 1), survivor(0, 6, 1)}},
	} {
		got, err := readTimes("f", []byte(c.file), guided(c.settings), 0)
		if err != nil || !slices.Equal(got.Sample, c.want) {
			t.Errorf("%s: got %+v, %v", c.name, got, err)
		}
	}
}

func TestAWordMayMeanFailedBefore(t *testing.T) {
	options := guided("0")
	options.Guide.FailedBefore = []string{"-1"}
	got, err := readTimes("f", []byte("time,censored\n5,-1\n6,0\n8,1\n"), options, 0)
	if err != nil || !slices.Equal(got.Sample, fit.Sample{found(0, 5, 1), failure(0, 6, 1), survivor(0, 8, 1)}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestShapesInDoubtAreRefusedWithEveryCause(t *testing.T) {
	for _, c := range []struct{ file, settings, causes string }{
		{"unit,time,weight,t0,cens\na,5,2,1,0\na,6,3,1,1\n", "", "id=unit count=weight entry=t0 censored=cens"},
		{"model,drive_days,failures\na,700,3\n", "time=drive_days", "exposure=drive_days"},
		{"model,drive_days,failures\na,700,3\n", "", "exposure=drive_days"},
		{"hours,tested,failed\n5,9,0\n8,7,2\n", "", "inspected=tested"},
		{"id,time,status\n1,50,1\n1,90,0\n1,20,1\n1,70,1\n2,5,1\n2,3,1\n", "id=id", "id=none"},
		{"time,risk,failed\n5,20,1\n8,22,1\n", "", "at_risk=risk"},
		{"time,censored\n5,-1\n6,0\n8,1\n", "0", "--failed-before"},
		{"time,at_risk,failures\n5,9,1\n8,8,1\n2,7,1\n", "", "--where"},
		{"time,n.risk,n.event,n.censor\n5,9,1,0\n8,5,1,0\n", "", "survivors=none"},
		{"start,end\n2021-01-01,2021-06-01\n2021-01-01,9999-12-31\n", "", "9999-12-31"},
		{"start,end\n2021-01-01,2099-01-01\n2021-01-01,2021-06-01\n", "", "2099-01-01"},
	} {
		_, err := readTimes("f", []byte(c.file), guided(c.settings), 0)
		for cause := range strings.FieldsSeq(c.causes) {
			if err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%q: got %v, want %s", c.file, err, cause)
			}
		}
	}
}
