package fitted_test

import (
	"math"
	"strings"
	"testing"
)

func TestAWrittenPoolHasTheCensoredMeanAndNeverRunsOut(t *testing.T) {
	// Five faults end, one of them at once, and one has been open for 44: 150 in all.
	const log = "module,start,end\nn3,196,200\nn17,623,660\nn3,781,781\nn8,1759,1782\nn29,2658,2700\nn17,4300,\n"
	source, _ := fitScenario(t, log, 32, 4344)
	if !strings.Contains(string(source.Text), "repair: {mean: 30}") {
		t.Fatalf("the mean repair is not 30 in\n%s", source.Text)
	}
	large := []string{"modules.*.count=500000", "workload.work=20", "run.replications=50", "uncertain={}",
		"costs={checkpoint: 0.001, restore: 0.001, reconfigure: 0.001}"}
	pooled := runFitted(t, source, large...)
	unlimited := runFitted(t, source, append(large, "modules.node.spares=null", "modules.node.repair=null")...)
	if wait := *pooled.Row("daly", "waiting").Estimate; wait != 0 {
		t.Errorf("the job waits for %v", wait)
	}
	got := pooled.Row("daly", "goodput").Exact
	want := *unlimited.Row("daly", "goodput").Exact
	if got == nil || math.Abs(float64(*got-want)) > 1e-12 {
		t.Errorf("the exact goodput is %v, want %v", got, want)
	}
}

func TestALogWithoutEndsGetsNoPool(t *testing.T) {
	source, findings := fitScenario(t, sixFaults, 32, 4344)
	if strings.Contains(string(source.Text), "spares:") || !strings.Contains(strings.Join(findings, "\n"), "shows no repairs") {
		t.Errorf("the findings are %q, for\n%s", findings, source.Text)
	}
}
