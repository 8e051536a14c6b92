package policies

import (
	"math"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
)

// The third task of four pieces begins at 8. A burst from 10.5 to 12.5 fails its third vote, at 11.
func TestStoriesOfABurstOnAllThreeReplicas(t *testing.T) {
	burst := faults.Process{Arrival: dist.Constant{Value: 10.5}, TransientShare: 1, TransientActive: dist.Constant{Value: 2}}
	stories := map[string]struct {
		policy TMRReexecute
		time   float64
	}{
		"a reconfiguration removes it": {TMRReexecute{Votes: 4}, 3 + 20 + 4},
		"it fails two re-executions":   {TMRReexecute{Votes: 4, Reexecutions: 3}, 3 + 1 + 1 + 4},
		"it passes in the backoff":     {TMRReexecute{Votes: 4, Reexecutions: 1, Backoff: 1.75}, 3 + 1.75 + 4},
	}
	for _, voter := range []dist.Dist{nil, dist.Constant{Value: 1000}} {
		for name, story := range stories {
			m := modelstest.Machine(modules.TMR, 0, modelstest.Rate(1))
			m.Modules[0].Name = "tmr"
			m.Modules[0].Voter = voter
			m.Modules[0].Common = &modules.Common{Faults: burst}
			m.Workload.Work = dist.Constant{Value: 4}
			m.Costs = modules.Costs{Reconfigure: 20}
			s := modelstest.Simulator(t, m, story.policy)
			var events []modules.Event
			s.Trace(func(e modules.Event) { events = append(events, e) })
			modelstest.Replicate(t, s, 0, 3)
			if math.Abs(s.Elapsed()-story.time) > 1e-12 {
				t.Errorf("%s: took %g, want %g", name, s.Elapsed(), story.time)
			}
			arrival := modules.Event{Time: 10.5, Kind: modules.EventFault, Module: "tmr[0..2]", Detail: "common transient fault arrives"}
			if !slices.Contains(events, arrival) {
				t.Errorf("%s: the trace lacks the burst: %v", name, events)
			}
		}
	}
}
