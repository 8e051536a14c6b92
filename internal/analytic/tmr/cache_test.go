package tmr

import (
	"reflect"
	"testing"

	"github.com/faultsim/faultsim/analytic"
)

func TestASolverDoesNotDependOnWhatWasSolvedBefore(t *testing.T) {
	for _, change := range []func(*Model){
		func(*Model) {},
		func(m *Model) { m.Reconfigure = 3 },
		func(m *Model) { m.ArrivalRate = 0.01 },
		func(m *Model) { m.Common = &analytic.Module{ArrivalRate: 0.001, PermanentShare: 1} },
		func(m *Model) { m.Common = &analytic.Module{ArrivalRate: 0.002, PermanentShare: 1} },
	} {
		m := harsh
		change(&m)
		used := m.New(4, 1)
		if _, err := used.Reexecute(5, 100); err != nil { // it tabulates its attempt
			t.Fatal(err)
		}
		if !reflect.DeepEqual(m.New(4, 1), m.build(4, 1)) {
			t.Errorf("the solver of %+v differs from a new one", m)
		}
	}
}

func TestTheCacheStaysWithinItsBound(t *testing.T) {
	var c cache
	s := *harsh.build(3, 0)
	for votes := range 2 * maxCachedNumbers / s.numbers() {
		c.put(harsh.chainKey(votes, 0), s)
		if len(c.solvers)*s.numbers() > maxCachedNumbers {
			t.Fatalf("it holds %d solvers", len(c.solvers))
		}
	}
}
