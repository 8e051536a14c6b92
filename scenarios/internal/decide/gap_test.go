package decide

import (
	"testing"

	"github.com/faultsim/faultsim/sim/stats"
)

func TestASkewedGapIsNoSurerThanItsResolution(t *testing.T) {
	gap := Gap{Mean: stats.Mean{N: 300, Value: 0.002, StdError: 1e-4, Skew: 0.5}}
	if least := gap.atLeast(0.05); !(least > 0) {
		t.Errorf("a gap of twenty standard errors is at least %g", least)
	}
	gap.Resolution = 0.01
	if least := gap.atLeast(0.05); !(least < 0) {
		t.Errorf("a gap under its resolution is at least %g", least)
	}
}
