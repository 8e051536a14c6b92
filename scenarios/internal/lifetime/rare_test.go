package lifetime_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
)

// The values come from numerical integration, and without repair from the binomial distribution.
var rareLives = []struct {
	name, scenario, measure string
	want                    float64
}{
	{"erasure code", `at: [1]
redundancy: {units: 20, needed: 17, crews: all, failure: {rate: 0.00405}, repair: {dist: constant, value: 0.01780821917808219}}`,
		"unreliability", 2.90025208733e-11},
	{"RAID-6", `at: [87600]
redundancy: {units: 16, needed: 14, crews: all, failure: {dist: weibull, shape: 1.12, scale: 461386}, repair: {dist: weibull, shape: 2, scale: 12, location: 6}}`,
		"unreliability", 2.28723219096e-07},
	{"heavy tail", "redundancy: {units: 8, needed: 5, failure: {rate: 2e-6}, repair: {dist: weibull, shape: 0.5, scale: 10}}",
		"mttf", 3.11551133071e14},
	// With a crew for each unit, the MTTF of a rare failure is 1/(n λ C(n-1, k) (λ r)^k) for k spares and any repair of mean r.
	{"eight repairs that overlap", "redundancy: {units: 20, needed: 12, crews: all, failure: {rate: 1e-6}, repair: {dist: weibull, shape: 0.5, scale: 5}}",
		"mttf", 1 / (20e-6 * 75582 * math.Pow(1e-5, 8))},
	{"no repair", "at: [1]\nredundancy: {units: 9, needed: 1, failure: {dist: weibull, shape: 2, scale: 10}}",
		"unreliability", math.Pow(-math.Expm1(-0.01), 9)},
	{"a few hidden failures", `at: [8760]
redundancy: {units: 500, needed: 496, failure: {rate: 5.7077626e-6}, repair: {dist: constant, value: 4}, crews: all, inspection: 8760, hidden: 0.02}`,
		"unreliability", 2.39e-3},
	{"young units after a repair", `at: [8760]
redundancy: {units: 3, needed: 1, failure: {dist: weibull, shape: 0.5, scale: 1e7}, repair: {dist: constant, value: 24}, crews: all, age: in-service}`,
		"unreliability", 1.889e-15},
	{"racks and one crew", `at: [8760]
redundancy: {units: 12, needed: 8, failure: {rate: 2e-6}, repair: {mean: 24}, common: {size: 2, arrival: {rate: 1e-7}}}`,
		"unreliability", 7.58e-11},
	// Each unit is down for the share λ(r + h s) at the time s after an inspection; the square of that is averaged.
	{"proof tests", "redundancy: {units: 2, needed: 1, failure: {rate: 5e-8}, repair: {dist: constant, value: 8}, inspection: 8760, hidden: 0.1, crews: all}",
		"unavailability", 6.57e-10},
	// The rate of losses is 20 λ C(19, 4) (λ r)^4.
	{"a mission too long to follow", `at: [1e11]
redundancy: {units: 20, needed: 16, crews: all, failure: {rate: 1e-6}, repair: {dist: constant, value: 10}}`,
		"unreliability", 1e11 * 20e-6 * 3876 * 1e-20},
}

func TestRareLivesThatAreNotMarkovReachTwoPercent(t *testing.T) {
	for _, c := range rareLives {
		r := try.Run(t, try.Open(t, "study: lifetime\nrun: {replications: 50000}\nmeasures: ["+c.measure+"]\n"+c.scenario))
		row := r.Row("", c.measure)
		if !try.Fits(row, c.want) || float64(*row.StdError) > 0.02*c.want || !strings.HasPrefix(row.Method, "importance sampling") {
			t.Error(c.name, try.JSON(t, row))
		}
	}
}

func TestAFewSamplesGiveABoundAndNoEstimate(t *testing.T) {
	r := try.Run(t, try.Load(t, "storage-erasure", "run.replications=20"))
	if got := r.Row("", "unreliability").Simulated(); got.Kind != result.BoundedAbove || got.HasBest() {
		t.Error(try.JSON(t, r))
	}
}

func BenchmarkRareLives(b *testing.B) {
	for _, c := range rareLives {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				try.Run(b, try.Open(b, "study: lifetime\nrun: {replications: 200000}\n"+c.scenario))
			}
		})
	}
}
