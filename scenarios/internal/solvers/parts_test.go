package solvers

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

func TestEachPartOfTheMeansHasItsOwnPartOfTheTime(t *testing.T) {
	var means analytic.Means
	fields := reflect.ValueOf(&means).Elem()
	const work = 0.5
	want := []float64{0, work} // no solver takes a job that shrinks, so the slowdown is 0
	for i := range fields.NumField() {
		if name := fields.Type().Field(i).Name; name != "CompletionTime" && name != "Reconfigurations" {
			fields.Field(i).Set(reflect.ValueOf(analytic.Value{Value: float64(i)}))
			want = append(want, float64(i))
		}
	}
	var got []float64
	for _, part := range partsOf(means, work) {
		got = append(got, part.Value)
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("the parts hold %v, and the means %v", got, want)
	}
}

// counting is a user's solver that leaves Reconfiguring at zero.
type counting struct{ policies.Reconfigure }

func (counting) Means(modules.Machine) (analytic.Means, error) {
	return analytic.Means{CompletionTime: analytic.Rounded(1.3), Reconfigurations: analytic.Rounded(3)}, nil
}

func TestThePartsAddUpToTheCompletionTime(t *testing.T) {
	simplex := modelstest.Machine(modules.CPU, 0.8, modelstest.Rate(10))
	voting := modelstest.Machine(modules.TMR, 0.8, modelstest.Rate(10))
	levelled, three := threeLevels(12.2)
	three.Verifies = true
	three.Verification = 0.01
	freeSpare := jobOn(8, modules.Costs{Reconfigure: 5}, modules.Module{
		Faults: failing(4), Reconfigure: dist.Constant{}, Spares: &modules.Spares{Count: 1, Repair: modelstest.Rate(0.2)},
	})
	for name, c := range map[string]struct {
		machine modules.Machine
		policy  modules.Policy
	}{
		"closed form":                   {simplex, policies.Checkpoint{Interval: 0.3}},
		"lee-shin":                      {simplex, policies.FixedRetry{Duration: 0.1}},
		"general":                       {simplex, policies.Checkpoint{Interval: 0.3, Retry: 0.1}},
		"tmr":                           {voting, policies.TMRReexecute{Votes: 2, Reexecutions: 1, Backoff: 0.1}},
		"levels":                        {levelled, three},
		"a free reconfigure of its own": {freeSpare, policies.Checkpoint{Interval: 1}},
		"a user's":                      {simplex, counting{}},
	} {
		means, err := meansOf(c.machine, c.policy)
		work := c.machine.Workload.Length().Mean()
		parts := partsOf(means, work)
		for _, total := range []float64{sum(parts[:]...).Value, work + Delay(means, work).Value} {
			if err != nil || math.Abs(total/means.CompletionTime.Value-1) > 1e-6 {
				t.Errorf("%s: the parts add up to %v, and the time is %v; %v", name, total, means.CompletionTime, err)
			}
		}
	}
}
