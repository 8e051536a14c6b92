package lifetime_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func TestASystemThatMayNeverFailEnds(t *testing.T) {
	r := try.Run(t, try.Open(t, "study: lifetime\nat: [1e9]\nchain: {start: a, failed: b, transitions: [{from: a, to: b, rate: 1}, {from: a, to: c, rate: 1}]}"))
	if !math.IsInf(float64(*r.Row("", "mttf").Exact), 1) || !try.Fits(r.Row("", "unreliability"), 0.5) || r.Count(stats.Agrees) != 3 {
		t.Error(try.JSON(t, r))
	}
}

func TestAStrayStateIsPointedOut(t *testing.T) {
	r := try.Run(t, try.Open(t, `study: lifetime
chain: {start: ok, failed: down, transitions: [{from: ok, to: worn, rate: 1}, {from: spare, to: ok, rate: 9}, {from: worn, to: down, rate: 1}]}`))
	if len(r.Notes) != 1 || !strings.Contains(r.Notes[0], `"spare"`) {
		t.Errorf("the notes are %q", r.Notes)
	}
}

func TestRareFailuresReachFivePercent(t *testing.T) {
	r := try.Run(t, try.Load(t, "lifetime-rare", "run.replications=2000"))
	for row, want := range map[*result.Row]float64{r.Row("", "mttf"): 1.66667333335e17, r.Row("", "unreliability", 10): 4.80030888397e-17, r.Row("", "unreliability", 87600): 5.25585897662e-13} {
		if !try.Fits(row, want) || float64(*row.StdError) > 0.05*want || !try.Near(row.Exact, want, 1e-9) || !strings.HasPrefix(row.Method, "importance sampling") {
			t.Error(try.JSON(t, row))
		}
	}
}

func TestAFixedRepairTimeFollowsItsClosedForm(t *testing.T) {
	r := try.Run(t, try.Load(t, "lifetime-duplex", "redundancy={units: 2, needed: 1, failure: {rate: 1}, repair: {dist: constant, value: 0.5}}", "at=[]"))
	if row := r.Row("", "mttf"); !try.Fits(row, 1+1/(2*(1-math.Exp(-0.5)))) || row.Verdict != stats.Agrees {
		t.Error(try.JSON(t, row))
	}
}

func TestALifeTooLongToSimulateGivesABound(t *testing.T) {
	// Four samples are too few to trust a weighted mean.
	r := try.Run(t, try.Load(t, "lifetime-rare", "redundancy.failure={dist: weibull, shape: 1.2, scale: 1e6}", "run.replications=4"))
	mttf, unreliability := r.Row("", "mttf"), r.Row("", "unreliability")
	if mttf.Value().Kind != result.BoundedBelow || !(*mttf.Low > 0 && *mttf.Low < 1e17) || unreliability.Value().Kind != result.BoundedAbove {
		t.Error(try.JSON(t, r))
	}
}
