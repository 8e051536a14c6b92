package repairable

import (
	"fmt"
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
	"gonum.org/v1/gonum/stat"
)

func sample(n int, draw func(*sim.Stream) float64) (mean, stdError float64) {
	values := make([]float64, n)
	var stream sim.Stream
	for i := range values {
		stream.Open(sim.NewKey(1), uint64(i))
		values[i] = draw(&stream)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / math.Sqrt(float64(n))
}

func TestUnitsThatFailTogetherBringTheSystemDown(t *testing.T) {
	u := NewSimulator(Redundancy{Units: 3, Needed: 1, Crews: 1, Failure: dist.Constant{Value: 10}, Repair: dist.Constant{Value: 3}})
	var story string
	u.Observer = func(time float64, down int, _ string) { story += fmt.Sprintf("%g:%d ", time, down) }
	if life := u.Run(new(sim.Stream), 10, 99, nil); story != "10:1 10:2 10:3 " || !life.Failed {
		t.Errorf("got %s", story)
	}
}

func TestUnitsAndTheirChainLiveEquallyLong(t *testing.T) {
	r := Redundancy{Units: 5, Needed: 2, Crews: 2, Coverage: []float64{0.95}, Failure: dist.Exponential{Rate: 1}, Repair: dist.Exponential{Rate: 3}}
	chain, _ := r.Chain()
	units := NewSimulator(r)
	a, errorA := sample(50000, func(s *sim.Stream) float64 { return chain.Run(s, math.Inf(1), 1e9, nil).Time })
	b, errorB := sample(50000, func(s *sim.Stream) float64 { return units.Run(s, math.Inf(1), 1e9, nil).Time })
	if math.Abs(a-b) > 4.5*math.Hypot(errorA, errorB) {
		t.Errorf("the chain lives %g, the units %g", a, b)
	}
}

func TestARunEndsInADeadEnd(t *testing.T) {
	c, _ := NewChain(0, []bool{false, true, false, false}, []Transition{{0, 1, 1}, {0, 2, 1}, {2, 3, 1}, {3, 2, 1}})
	failed, stdError := sample(10000, func(s *sim.Stream) float64 {
		return map[bool]float64{true: 1}[c.Run(s, math.Inf(1), 1e18, nil).Failed]
	})
	if c.SureToFail() || math.Abs(failed-0.5) > 4.5*stdError {
		t.Errorf("%g of the runs failed", failed)
	}
}

func TestForcingFindsAQuickRunOfFailuresAgainstRepair(t *testing.T) {
	c, _ := Redundancy{Units: 100, Needed: 50, Crews: 1, Failure: dist.Exponential{Rate: 0.02}, Repair: dist.Exponential{Rate: 1}}.Chain()
	mission := c.Cycles(1e6).Mission(20)
	got, stdError := sample(20000, func(s *sim.Stream) float64 { return mission.Failure(s, 1e6) })
	if want := 1.186e-8; math.Abs(got-want) > 4.5*stdError || stdError > 0.05*want {
		t.Errorf("got %g +- %g, want %g", got, stdError, want)
	}
}

func TestForcingFindsAShortMissionOfManyStages(t *testing.T) {
	const units, rate = 8, 1e-6
	c, _ := Redundancy{Units: units, Needed: 1, Failure: dist.Exponential{Rate: rate}}.Chain()
	mission := c.Cycles(1000).Mission(10)
	got, stdError := sample(20000, func(s *sim.Stream) float64 { return mission.Failure(s, 1000) })
	if want := math.Pow(-math.Expm1(-rate*10), units); math.Abs(got-want) > 4.5*stdError || stdError > 0.01*want {
		t.Errorf("got %g +- %g, want %g", got, stdError, want)
	}
}
