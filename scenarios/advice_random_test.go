package scenarios

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
)

// contest writes a job with up to three policies, all of which a solver covers.
func (a author) contest() string {
	work := a.between(2, 10)
	saving := fmt.Sprintf("checkpoint: %.3g, restore: 0.05", a.between(0.003, 0.1))
	objective := a.oneOf("mean", "deadline")
	var levels string
	if objective == "mean" { // no solver gives the tail of a job with a drain
		levels = fmt.Sprintf(", levels: [{name: disk, %s, drain: %.3g}]", saving, a.between(0.05, 1))
	}
	policies := []string{
		fmt.Sprintf("{name: a, type: checkpoint, interval: %s%s}", a.oneOf("optimal", "young", "1"), levels),
		fmt.Sprintf("{name: b, type: checkpoint, interval: %.3g%s}", a.between(0.2, 2), levels),
		fmt.Sprintf("{name: c, type: checkpoint, interval: %s%s}", a.oneOf("daly", "1", "1.01"), levels),
	}
	return fmt.Sprintf("study: task\nmodules: [{kind: cpu, arrival: {mean: %.3g}, permanent: {share: 1}}]\n", a.between(3, 100)) +
		fmt.Sprintf("workload: {work: %.3g, deadline: %.3g}\nquantiles: []\ncosts: {reconfigure: 0.2, %s}\n", work, work*a.between(1.4, 3), saving) +
		fmt.Sprintf("objective: %s\npolicies: [%s]\nrun: {replications: 300}\n", objective, strings.Join(policies[:1+a.IntN(3)], ", "))
}

func TestConclusionsClaimOnlyWhatTheRowsShow(t *testing.T) {
	for seed := range uint64(24) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			text := author{rand.New(rand.NewPCG(seed, 0))}.contest()
			r := mustRun(t, mustOpen(t, text))
			checkStandings(t, r)
			checkQuotedNumbers(t, r)
			checkOfferedSettings(t, text, r)
			if t.Failed() {
				t.Log(text, r.Conclusion)
			}
		})
	}
}

// checkStandings holds each standing to the exact values.
func checkStandings(t *testing.T, r *result.Result) {
	t.Helper()
	advice := r.Advice[0]
	if advice.Policy == "" {
		return
	}
	advised := r.Row(string(advice.Policy), advice.Measure).Solved()
	margin := advice.Indifference * advised.High
	for _, option := range advice.Options {
		rival := r.Row(option.Policy, advice.Measure).Solved()
		if rival.Kind == result.Unknown {
			t.Fatalf("%s has no exact value", option.Policy)
		}
		least := rival.Low - advised.High
		most := rival.High - advised.Low
		holds := map[result.Standing]bool{
			result.Advised:     true,
			result.Behind:      most > 0,
			result.NoBetter:    most >= -margin,
			result.EquallyGood: most >= -margin && least <= margin,
			result.Undecided:   strings.Contains(r.Conclusion, "cannot be told apart"),
		}
		if !holds[option.Standing] {
			t.Errorf("%s is %s, with a gap from %v to %v", option.Policy, option.Standing, least, most)
		}
	}
}

var (
	quotedTime = regexp.MustCompile(`mean completion time is ([\d.]*\d)`)
	quotedMiss = regexp.MustCompile(`deadline is (\d[\d.e-]*\d)`)
	quotedLead = regexp.MustCompile(`ahead of \w+ by (\d[\d.e-]*\d)|first, (\d[\d.e-]*) ahead`)
)

// checkQuotedNumbers holds the numbers of the conclusion to the rows, up to their last digit.
func checkQuotedNumbers(t *testing.T, r *result.Result) {
	t.Helper()
	check := func(pattern *regexp.Regexp, low, high result.Number) {
		match := pattern.FindStringSubmatch(r.Conclusion)
		if match == nil {
			return
		}
		text := strings.Join(match[1:], "")
		number, err := strconv.ParseFloat(text, 64)
		mantissa, exponent, _ := strings.Cut(text, "e")
		_, decimals, _ := strings.Cut(mantissa, ".")
		power, _ := strconv.Atoi(exponent) // 0 if there is none
		rounding := math.Pow10(power-len(decimals)) / 2
		if err != nil || number+rounding < float64(low) || number-rounding > float64(high) {
			t.Errorf("%s is not from %v to %v", text, low, high)
		}
	}
	span := func(policy, measure string) (low, high result.Number) {
		row := r.Row(policy, measure)
		return min(row.Solved().Low, row.Simulated().Low), max(row.Solved().High, row.Simulated().High)
	}
	low, high := span("a", "completion_time")
	check(quotedTime, low, high)
	low, high = span("a", "deadline_miss")
	check(quotedMiss, low, high)
	for _, d := range r.Decisions {
		bestLow, bestHigh := span(d.Best, d.Measure)
		low, high = span(string(d.RunnerUp), d.Measure)
		check(quotedLead, low-bestHigh, high-bestLow)
	}
}

// checkOfferedSettings pastes each offered value, and the ends of its range, into the scenario.
func checkOfferedSettings(t *testing.T, text string, r *result.Result) {
	t.Helper()
	for _, option := range r.Advice[0].Options {
		for _, setting := range option.Settings {
			offered := []result.Number{setting.Value}
			if setting.Profile != nil {
				offered = append(offered, setting.Profile.Low, setting.Profile.High)
			}
			for _, value := range offered {
				pasted := fmt.Sprintf("policies.%s.%s=%g", option.Policy, setting.Key, float64(value))
				again := mustRun(t, mustOpen(t, text, pasted, "objective=mean", "workload.deadline=null", "run.replications=2"))
				for _, used := range again.Advice[0].Options {
					if used.Policy == option.Policy && math.Abs(float64(used.Settings[0].Value/value-1)) > 1e-9 {
						t.Errorf("%s is used as %v", pasted, used.Settings[0].Value)
					}
				}
			}
		}
	}
}
