package solvers

import (
	"errors"
	"math"
	"testing"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

func meansOf(m modules.Machine, p modules.Policy) (analytic.Means, error) {
	solved, err := solve(m, p, mostEffort)
	return solved.Means, err
}

func failing(mean float64) faults.Process {
	return faults.Process{Arrival: dist.Exponential{Rate: 1 / mean}, PermanentShare: 1}
}

func jobOn(work float64, costs modules.Costs, parts ...modules.Module) modules.Machine {
	return modules.Machine{Modules: parts, Costs: costs, Workload: modules.Workload{Work: dist.Constant{Value: work}}}
}

func threeLevels(work float64) (modules.Machine, policies.Checkpoint) {
	m := jobOn(work, modules.Costs{Reconfigure: 0.2}, modules.Module{Count: 64, Faults: failing(250)},
		modules.Module{Count: 64, Faults: failing(400), Common: &modules.Common{Faults: failing(70), Size: 8}})
	return m, policies.Checkpoint{Interval: 0.5, Levels: &modules.Levels{
		{Checkpoint: 0.03, Restore: 0.04, LostWith: []modules.Loss{{Module: 1}}},
		{Checkpoint: 0.1, Restore: 0.25, Every: 3, LostWith: []modules.Loss{{Module: 1, Common: true}}},
		{Checkpoint: 0.15, Restore: 0.7, Every: 2, Drain: 1.8},
	}}
}

func TestLargeJobsHaveTheirReferenceTimes(t *testing.T) {
	costs := modules.Costs{Checkpoint: 0.1, Restore: 0.2, Reconfigure: 0.6}
	pool := func(count int, repair float64) *modules.Spares {
		return &modules.Spares{Count: count, Repair: dist.Exponential{Rate: 1 / repair}}
	}
	levelled, three := threeLevels(12.2)
	spares := jobOn(8, costs, modules.Module{Count: 128, Faults: failing(400), Spares: pool(2, 8)},
		modules.Module{Count: 4, Faults: failing(50), Reconfigure: dist.Constant{Value: 2}})
	spares.Workload.Tasks = 3
	for name, c := range map[string]struct {
		machine modules.Machine
		policy  policies.Checkpoint
		want    float64
	}{
		"three levels": {levelled, three, 48.1819706727},
		"spares":       {spares, policies.Checkpoint{Interval: 1}, 19.1743376144},
		"drain": {jobOn(24.5, modules.Costs{Reconfigure: 0.25}, modules.Module{Count: 256, Faults: failing(1024)}),
			policies.Checkpoint{Interval: 0.7, Levels: &modules.Levels{{Checkpoint: 0.03, Restore: 0.15, Drain: 0.7}}}, 36.6246671729},
		"no spares": {jobOn(12, costs, modules.Module{Count: 32, Faults: failing(160), Spares: pool(0, 1.5),
			Common: &modules.Common{Faults: failing(80), Size: 4}}), policies.Checkpoint{Interval: 1}, 29.5050255426},
		"timeouts": {jobOn(12, costs,
			modules.Module{Count: 64, Faults: failing(200), Timeout: 0.8, Reconfigure: dist.Constant{Value: 0.1}},
			modules.Module{Count: 128, Faults: failing(800), Timeout: 0.2},
			modules.Module{Count: 4, Faults: failing(25), Reconfigure: dist.Constant{Value: 2}}), policies.Checkpoint{Interval: 0.9}, 38.6258293519},
	} {
		means, err := meansOf(c.machine, c.policy)
		if err != nil || !(math.Abs(means.CompletionTime.Value-c.want) < 1e-8) {
			t.Errorf("%s: %v, %v; want %v", name, means.CompletionTime, err, c.want)
		}
	}
}

func TestJobSolverAgreesWithTheClosedFormOnAMillionCheckpoints(t *testing.T) {
	m := jobOn(1e6+0.5, modules.Costs{Checkpoint: 0.1, Restore: 0.2, Reconfigure: 0.6}, modules.Module{Faults: failing(5)})
	want := models.Checkpoint(m).Solve(1)
	got, err := jobMeans(m, policies.Checkpoint{Interval: 1})
	if err != nil || !(math.Abs(got.CompletionTime.Value-want.CompletionTime.Value) <= got.CompletionTime.Error) ||
		!(math.Abs(got.LostWork.Value-want.LostWork.Value) <= got.LostWork.Error) {
		t.Errorf("%+v, %v; want %+v", got, err, want)
	}
}

func TestSolversDeclineWhatTheyLeaveOut(t *testing.T) {
	m, three := threeLevels(10)
	_, ofTail := distributionOf(m, three)
	m.Modules[0].Spares = &modules.Spares{Count: 1, Repair: dist.Exponential{Rate: 1}}
	_, ofPool := meansOf(m, three)
	aged := jobOn(1, modules.Costs{}, modules.Module{Faults: faults.Process{Arrival: dist.Constant{Value: 3}, PermanentShare: 1, InService: true}})
	_, ofAge := meansOf(aged, policies.Reconfigure{})
	for i, err := range []error{ofTail, ofPool, ofAge} {
		if !errors.As(err, new(analytic.Assumption)) {
			t.Errorf("case %d: %v; want an assumption", i, err)
		}
	}
}

func TestTooLongAPeriodRulesOutOnlyThoseSettings(t *testing.T) {
	m, three := threeLevels(1e7)
	(*three.Levels)[2].Every = 1e6
	if _, err := meansOf(m, three); err == nil || errors.As(err, new(analytic.Assumption)) {
		t.Errorf("%v; want an error that is no assumption", err)
	}
}

func TestPublishedGoodput(t *testing.T) {
	const minutesInDay = 24 * 60
	m := jobOn(1e5, modules.Costs{Reconfigure: 5}, modules.Module{Count: 1500, Faults: failing(1000 * minutesInDay / 6.5)})
	for cost, want := range map[float64]float64{5: 0.74, 1.0 / 6: 0.92} {
		m.Costs.Checkpoint = cost
		got := *figuresOf(m, policies.Checkpoint{Interval: models.Checkpoint(m).Young()}, nil)[0].Approximate
		if !(math.Abs(got-want) < 0.005) {
			t.Errorf("checkpoints of %.3g minutes: %v; want %v", cost, got, want)
		}
	}
}

func BenchmarkAMillionCheckpointsOnThreeLevels(b *testing.B) {
	m, three := threeLevels(5e5)
	for b.Loop() {
		if _, err := meansOf(m, three); err != nil {
			b.Fatal(err)
		}
	}
}
