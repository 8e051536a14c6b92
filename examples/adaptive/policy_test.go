package main

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/modules"
)

func TestTheIntervalFollowsTheFaultsSeen(t *testing.T) {
	p := (&adaptive{cost: 0.1, guess: 100}).Clone()
	check := func(when string, want float64) {
		t.Helper()
		if got := modules.PlanOf(p).Interval; math.Abs(got-want) > 1e-4 {
			t.Errorf("%s, the interval is %g, want %g", when, got, want)
		}
	}
	check("at first", 4.4057)
	var incident modules.Incident
	for fault := range 24 {
		incident.SetTimes(100*float64(fault+1)/24, 0, 0)
		p.Decide(&incident)
	}
	check("at an estimate of 200 / 25", 1.1991)
	p.Forget()
	check("in the next replication", 4.4057)
}
