package repairable

import (
	"fmt"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

func TestStoriesOfARedundancy(t *testing.T) {
	every := func(time float64) dist.Dist { return dist.Constant{Value: time} }
	for want, system := range map[string]Redundancy{
		// The domain's failure is hidden until 10, and one crew then takes its units in turn.
		"7: 2, 10: 2, 11: 1, 12: 0": {Units: 2, Needed: 0, Crews: 1, Failure: every(99), Repair: every(1), Common: every(7), CommonSize: 2, Inspection: 10, Hidden: 1},
		// The second failure is the one that is not covered.
		"3: 1, 3: 2 failed": {Units: 3, Needed: 1, Crews: 3, Coverage: []float64{1, 0}, Failure: every(3), Repair: every(1)},
	} {
		var story []string
		p := NewSimulator(system)
		p.Observer = func(time float64, down int, _ string) { story = append(story, fmt.Sprintf("%g: %d", time, down)) }
		var stream sim.Stream
		stream.Open(sim.NewKey(1), 0)
		life := p.Run(&stream, 13, 100, nil)
		got := strings.Join(story, ", ")
		if life.Failed {
			got += " failed"
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
