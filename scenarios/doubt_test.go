package scenarios

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

// doubtedRestarts has no exact value, so its draws are simulated.
const doubtedRestarts = `
study: task
parameters: {rate: 0.1, work: 5}
modules: [{kind: cpu, arrival: {rate: rate}, permanent: {share: 1}}]
workload: {work: {dist: uniform, min: 0, max: 2 * work}}
costs: {reconfigure: 1}
policies: [{type: reconfigure}]
uncertain: {rate: {between: [0.08, 0.125]}}
require: [completion_time <= 8.55, completion_time <= 10.5] # true in 86% of the draws, and in all by far
run: {draws: 64, replications: 6400}
`

// meanRestartTime is that of work which is uniform from 0 to 10.
func meanRestartTime(rate float64) float64 { return (1/rate + 1) * (math.Expm1(10*rate)/(10*rate) - 1) }

func TestARangeFromSimulatedDrawsAgreesWithTheExactOne(t *testing.T) {
	const seeds = 20
	var width, noise float64
	for seed := range seeds {
		r := mustRun(t, mustOpen(t, doubtedRestarts, fmt.Sprint("run.seed=", seed)))
		one := r.Uncertainty[0].Ranges[0]
		width += float64(*one.P95-*one.P5) / seeds
		noise += float64(one.Noise) / seeds
		checks := r.Choices[0].Candidates[0].Requirements
		if checks[0].Standing == result.Meets || checks[1].Standing != result.Meets {
			t.Errorf("with seed %d, the requirements stand as %s; want only the second met", seed, asJSON(t, checks))
		}
	}
	want := meanRestartTime(0.125) - meanRestartTime(0.08)
	if math.Abs(width/want-1) > 0.05 || noise < 0.2 {
		t.Errorf("the range is %.3g wide with a noise of %.2g, want %.3g with enough noise to test its removal", width, noise, want)
	}
}

func TestAChoiceGoesByTheDraws(t *testing.T) {
	// With n units in parallel, the mean life is (1 + 1/2 + ... + 1/n) life. It reaches 1800 from a life of 1800, 1200, 982 and 864.
	const text = `
study: lifetime
parameters: {life: 1300, n: 1}
redundancy: {units: n, needed: 1, failure: {mean: life}}
choose: {n: [1, 2, 3, 4, 5]}
require: mttf >= 1800
minimize: n
uncertain: {life: {dist: uniform, min: 800, max: 1800}}
run: {replications: 100}
`
	for confidence, want := range map[string]string{"0.5": "n = 2", "0.8": "n = 3", "0.9": "n = 4"} {
		r := mustRun(t, mustOpen(t, text, "confidence="+confidence))
		best := r.Choices[0].Best
		if best == nil || best.Design.String() != want || !strings.HasPrefix(r.Conclusion, "With "+want+", mttf is") {
			t.Errorf("at a confidence of %s, want %s: %s", confidence, want, r.Conclusion)
		}
		if r.Notes == nil {
			t.Error("the notes are null, want a list")
		}
		two := r.Uncertainty[0].Candidates[1]
		isNear := func(got *result.Number, want float64) bool { return math.Abs(float64(*got)-want) < 0.01 }
		if !isNear(two.ChanceMeets, 0.6) || !isNear(two.ChanceBest, 0.6) || two.Regret != nil {
			t.Errorf("two units fare as %s, want chances of 0.6 and no regret", asJSON(t, two))
		}
	}
}
