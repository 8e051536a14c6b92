package task_test

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
)

func TestAPoolInServiceMakesEvenARareFaultWait(t *testing.T) {
	const text = `study: task
modules: [{kind: cpu, arrival: {rate: 1e-9}, permanent: {share: 1}, spares: 1, repair: {mean: 100}, age: in-service}]
workload: {work: 1}
costs: {checkpoint: 0, restore: 0, reconfigure: 0}
policies: [{name: p, type: checkpoint, interval: 1}]
run: {replications: 20000}
`
	// The spare is away at the start with the chance 1e-7, or after an earlier fault with the chance 1e-9.
	// A fault in the next try, before it is back, waits for the sooner of two repairs.
	stillAway := -100 * math.Expm1(-0.01)
	want := (1e-7 + 1e-9) * 1e-9 * stillAway * 50
	row := try.Run(t, try.Open(t, text)).Row("p", "waiting")
	if !try.Near(row.Exact, want, 1e-3) || !try.Fits(row, want) {
		t.Errorf("got %s, want %g", try.JSON(t, row), want)
	}
}
