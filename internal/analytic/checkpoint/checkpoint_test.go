package checkpoint

import (
	"math"
	"testing"
)

var cluster = Model{FaultRate: 2048.0 / 16000, Work: 720, Checkpoint: 0.1, Restore: 0.15, Reconfigure: 0.25}

func TestAMonthOnTwoThousandServers(t *testing.T) {
	if got := cluster.Solve(1.25).CompletionTime.Value; math.Abs(got/892.847346506-1) > 1e-11 {
		t.Errorf("got %.12g", got)
	}
}

func TestNoIntervalBeatsTheOptimalOne(t *testing.T) {
	least := cluster.Solve(cluster.Optimal()).CompletionTime.Value
	for interval := 0.5; interval < 3; interval += 0.0007 {
		if time := cluster.Solve(interval).CompletionTime.Value; time < least {
			t.Fatalf("interval %g takes %g, less than %g", interval, time, least)
		}
	}
	if young, daly := cluster.Young(), cluster.Daly(); young != 1.25 || math.Abs(daly-1.1842222222) > 1e-9 {
		t.Errorf("Young %g, Daly %g", young, daly)
	}
}

func TestWithoutFaultsOnlyCheckpointsCost(t *testing.T) {
	m := Model{Work: 1, Checkpoint: 1, Restore: 5}
	if got := m.Solve(0.1).CompletionTime.Value; got != 10 || m.Optimal() != 1 {
		t.Errorf("ten pieces take %g, and the best interval is %g", got, m.Optimal())
	}
}
