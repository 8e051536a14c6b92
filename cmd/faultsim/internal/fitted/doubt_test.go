package fitted_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

func runFitted(t *testing.T, source scenarios.Source, settings ...string) *result.Result {
	t.Helper()
	source.Settings = settings
	scenario, err := scenarios.Open(source)
	if err != nil {
		t.Fatal(err)
	}
	r, err := scenario.Run(t.Context(), scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// The best interval on this log is not Daly's, so its scenario has the policy recorded.
const sixFaults = "module,start\nn3,196\nn17,623\nn3,781\nn8,1759\nn29,2658\nn17,3866\n"

func TestSixFaultsGiveALargeJobARange(t *testing.T) {
	source, _ := fitScenario(t, sixFaults, 32, 4344)
	r := runFitted(t, source, "modules.*.count=2048", "workload.work=720", "run.replications=200",
		"costs.checkpoint=0.083", "costs.restore=0.083", "costs.reconfigure=0.083")
	if len(r.Uncertainty) != 1 {
		t.Fatalf("no range from\n%s", source.Text)
	}
	ranges := r.Uncertainty[0].Ranges
	daly := slices.IndexFunc(ranges, func(x result.Range) bool { return x.Policy == "daly" && x.Measure == "goodput" })
	if daly < 0 {
		t.Fatal("daly's goodput has no range")
	}
	// The closed form for Daly's nominal interval, at the 95% and 5% points of a gamma of shape 6.5.
	goodput := func(failures float64) float64 {
		const interval, cost = 1.315, 0.083
		rate := 2048 * failures / (32 * 4344)
		return interval / ((1/rate + cost) * math.Exp(rate*cost) * math.Expm1(rate*(interval+cost)))
	}
	low := float64(*ranges[daly].P5)
	high := float64(*ranges[daly].P95)
	if math.Abs(low-goodput(11.18)) > 0.005 || math.Abs(high-goodput(2.946)) > 0.005 {
		t.Errorf("goodput is from %.3f to %.3f, want %.3f to %.3f", low, high, goodput(11.18), goodput(2.946))
	}
	if recorded := r.Row("recorded", "goodput"); recorded == nil || recorded.Value().Best < 0.75 {
		t.Errorf("the recorded policy does not follow the fleet: %+v", recorded)
	}

	replayed := runFitted(t, source, "modules.node.replay=true", "run.replications=100")
	if len(replayed.Uncertainty) != 0 || !strings.Contains(strings.Join(replayed.Notes, "\n"), "arrival") {
		t.Errorf("a replay has the ranges %v and the notes %q", replayed.Uncertainty, replayed.Notes)
	}
}
