package catalog

import (
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
)

func TestRangesSpanEverySourceOfFaults(t *testing.T) {
	lasting := func(time float64) faults.Process {
		return faults.Process{Arrival: dist.Constant{Value: 1e4}, TransientShare: 1, TransientActive: dist.Constant{Value: time}}
	}
	m := modules.Machine{
		Modules:  []modules.Module{{Faults: lasting(1e-9), Timeout: 500, Common: &modules.Common{Faults: lasting(300)}}},
		Workload: modules.Workload{Work: dist.Constant{Value: 1}},
		Costs:    modules.Costs{Retry: 0.01},
	}
	if axis := waits(m); axis.Min >= 1e-9 || axis.Max <= 300 {
		t.Error("waits:", axis)
	}
	if axis := retryCounts(m); axis.Max < 30_000 {
		t.Error("retries:", axis)
	}
}
