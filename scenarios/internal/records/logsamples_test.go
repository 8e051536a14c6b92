package records

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
)

func TestAFitInServiceFindsTheLawOfOldModules(t *testing.T) {
	const runIn = 200
	law := dist.Weibull{Shape: 0.5, Scale: 1}
	random := rand.New(rand.NewPCG(1, 2))
	record := Record{Log: faults.Log{Modules: 1500, Until: 2}}
	for module := range record.Modules {
		for now := law.Sample(random) - runIn; now < record.Until; now += law.Sample(random) {
			if now > 0 {
				record.Faults = append(record.Faults, faults.Entry{Module: module, Start: now, End: now})
			}
		}
	}
	up, _, _ := record.SamplesInService()
	best := fit.All(up).Fits[0]
	if best.Family != fit.Weibull || math.Abs(best.Parameters[0].Value-law.Shape) > 0.04 || math.Abs(best.Parameters[1].Value-law.Scale) > 0.15 {
		t.Errorf("got %v, want %v", best, law)
	}
	if best.Distance > 0.06 {
		t.Errorf("the gap to the curve is %v", best.Distance)
	}
}

func TestOnlyAnUpTimeUnderWayAtFirstIsResidual(t *testing.T) {
	record := Record{Log: faults.Log{Modules: 3, Until: 10, Faults: []faults.Entry{
		{Module: 0, Start: 0, End: 1},
		{Module: 1, Start: 4, End: 5},
	}}}
	want := fit.Sample{
		{Time: 4, Failed: true, Count: 1, Residual: true},
		{Time: 5, Count: 1},
		{Time: 9, Count: 1},
		{Time: 10, Count: 1, Residual: true},
	}
	got, _, _ := record.SamplesInService()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
