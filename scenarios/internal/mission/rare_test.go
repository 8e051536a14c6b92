package mission_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

const seldom = `study: mission
unit: ms
modules: [{name: m, kind: cpu, arrival: {rate: 1e-4/h}, transient: {share: 0.9, active: {mean: 1}}, permanent: {share: 0.1}, spares: 1}]
workload: {work: 10, period: 25}
costs: {reconfigure: 8, checkpoint: 0.2, restore: 0.2}
policies: [{name: p, type: reconfigure}]
at: [10h]
run: {replications: 20000}
`

func onlyRow(t *testing.T, r *result.Result, measure string) *result.Row {
	t.Helper()
	row := r.Row("p", measure)
	if row == nil || row.Estimate == nil {
		t.Fatalf("no estimate of %s", measure)
	}
	return row
}

func TestRareCausesAddUp(t *testing.T) {
	r := try.Run(t, try.Open(t, seldom))
	var sum float64
	for measure, want := range map[string]float64{"failure_by_deadline": 1.19970244884e-4, "failure_by_spares": 9.32171898032e-8} {
		row := onlyRow(t, r, measure)
		sum += float64(*row.Estimate)
		if !try.Fits(row, want) || float64(*row.StdError) > 0.1*want {
			t.Errorf("want %g, got %s", want, try.JSON(t, row))
		}
	}
	if total := float64(*onlyRow(t, r, "unreliability").Estimate); math.Abs(sum/total-1) > 1e-9 {
		t.Errorf("the causes add up to %g, and not %g", sum, total)
	}
	if impossible := onlyRow(t, r, "failure_by_corruption"); impossible.High == nil || *impossible.High != 0 {
		t.Errorf("full coverage leaves doubt: %s", try.JSON(t, impossible))
	}
}

func TestRarelyUndetectedFaultsAreSeen(t *testing.T) {
	r := try.Run(t, try.Open(t, seldom, "modules.m={name: m, kind: cpu, arrival: {rate: 1e-4/h}, permanent: {share: 1}, "+
		"coverage: 0.99999999, latency: {rate: 0}}", "costs.reconfigure=1"))
	const want = 1e-3 * 1e-8
	if row := onlyRow(t, r, "failure_by_corruption"); !try.Fits(row, want) || float64(*row.StdError) > 0.1*want {
		t.Errorf("want %g, got %s", want, try.JSON(t, row))
	}
}

// The task is late if a fault at u, and the reconfiguration after it, take over 24. In the idle time, u is 0.
func TestARareLongReconfigurationIsSeen(t *testing.T) {
	r := try.Run(t, try.Open(t, seldom, "modules.m={name: m, kind: cpu, arrival: {rate: 1e-4/h}, permanent: {share: 1}, "+
		"reconfigure: {mean: 2}}", "workload.work=1", "run.replications=150000"))
	want := 1e-3 / 25 * (2*(math.Exp(-11.5)-math.Exp(-12)) + 24*math.Exp(-12))
	if row := onlyRow(t, r, "unreliability"); !try.Fits(row, want) || float64(*row.StdError) > 0.3*want {
		t.Errorf("want %g, got %s", want, try.JSON(t, row))
	}
}

// Checkpoints with unlimited spares fail only by two faults in one period. A run that sees too few must give a true bound.
func TestIntervalsOfTwoFaultsInAPeriodCover(t *testing.T) {
	const want, seeds, mostMisses = 1.16479976979e-13, 20, 4 // more have a chance of 0.3%
	for _, replications := range []int{100, 5000} {
		var misses int
		for seed := range seeds {
			r := try.Run(t, try.Open(t, seldom,
				"modules.m={name: m, kind: cpu, arrival: {rate: 1e-4/h}, transient: {share: 0.9, active: {mean: 1}}, permanent: {share: 0.1}}",
				"policies.p={name: p, type: checkpoint, interval: 5}", fmt.Sprintf("run={replications: %d, seed: %d}", replications, seed)))
			if row := onlyRow(t, r, "unreliability"); *row.Low > want || *row.High < want {
				misses++
			}
		}
		if misses > mostMisses {
			t.Errorf("with %d replications, %d of %d intervals miss", replications, misses, seeds)
		}
	}
}
