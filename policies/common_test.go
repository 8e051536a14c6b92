package policies

import (
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

func TestEachDomainCountsOnce(t *testing.T) {
	own := faults.Process{Arrival: dist.Exponential{Rate: 1}, PermanentShare: 1}
	rack := faults.Process{Arrival: dist.Exponential{Rate: 5}, TransientShare: 1, TransientActive: dist.Exponential{Rate: 9}}
	m := modules.Machine{
		Modules:  []modules.Module{{Count: 8, ECC: 0.5, Faults: own, Common: &modules.Common{Faults: rack, Size: 4}}},
		Workload: modules.Workload{Work: dist.Constant{Value: 1}},
	}
	if rate := models.TotalRate(m); rate != 8*0.5+2*5 {
		t.Errorf("the total rate is %g, want 14", rate)
	}
	if groups, _ := models.HouShinGroups(m); len(groups) != 1 {
		t.Errorf("got %v, want one group for each module", groups)
	}
	m.Costs.Reconfigure = 10
	if p, err := NewHouShin(m, 0.3); err != nil || !(p.Duration > 0) {
		t.Errorf("Hou-Shin gives %v, %v; the domains' faults are worth a retry", p, err)
	}
	if s := newSites(m); !slices.Equal(s.copies, []int{2, 8}) || s.models[0].TransientShare != 1 {
		t.Errorf("Lee-Shin sees %v of %v, want the domains first", s.copies, s.models)
	}
}
