package modules

import (
	"math"
	"slices"
	"testing"
)

// A logger notes the clock, the task's time, the time left and the spares at each incident.
type logger struct {
	answer Action
	log    [][4]float64
}

func (l *logger) Decide(i *Incident) Action {
	l.log = append(l.log, [4]float64{i.Clock(), i.TaskTime(), i.TimeLeft(), float64(i.Spares())})
	return l.answer
}

func TestTheClockRunsThroughTasksAndDownTime(t *testing.T) {
	m := Machine{
		Modules:  []Module{{Faults: breaksAfter(always(10)), Spares: &Spares{Count: 2, Repair: always(15)}}},
		Workload: Workload{Work: always(16), Deadline: 15},
		Costs:    Costs{Reconfigure: 2},
	}
	policy := &logger{answer: Action{Kind: Retry, Reconfigure: true}}
	s := simulatorOf(t, m, policy)
	s.Reset(0)
	mustRun(t, s)
	mustRun(t, s)
	s.Reset(1)
	mustRun(t, s)
	// The copy that fails at 10 is back at 25, and the next at 37.
	want := [][4]float64{{10, 10, 5, 2}, {22, 4, 11, 1}, {34, 16, -1, 1}, {10, 10, 5, 2}}
	if !slices.Equal(policy.log, want) {
		t.Errorf("got %v, want %v", policy.log, want)
	}
}

func TestAMissionsClockCountsThePeriodsThatAreSkipped(t *testing.T) {
	for kind, want := range map[Kind][4]float64{CPU: {1001, 1, 7, 3}, TMR: {1002, 2, 6, 3}} {
		m := Machine{
			Modules:  []Module{{Kind: kind, Faults: breaksAfter(always(1001)), Spares: &Spares{Count: 3}}},
			Workload: Workload{Work: always(2), Deadline: 8, Period: 10},
		}
		policy := &logger{answer: Reconfigure()}
		fly(t, simulatorOf(t, m, policy), 0, 150)
		if !slices.Equal(policy.log, [][4]float64{want}) {
			t.Errorf("%s: got %v, want %v", kind, policy.log, want)
		}
	}
}

func TestAnIncidentHasNoDeadlineOrPoolUnlessGivenOne(t *testing.T) {
	var i Incident
	if !math.IsInf(i.TimeLeft(), 1) || i.Spares() != UnlimitedSpares {
		t.Errorf("%v is left, with %d spares", i.TimeLeft(), i.Spares())
	}
}
