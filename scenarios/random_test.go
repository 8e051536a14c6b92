package scenarios

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

var (
	randomCount = flag.Int("random", 150, "scenarios that TestRandomScenarios draws")
	randomFirst = flag.Int("random.first", 0, "the number of the first")
	randomKind  = flag.Int("random.kind", -1, "the only kind to draw")
)

// kinds is the number of kinds of scenario that an author writes.
const kinds = 14

// An author writes random valid scenarios, most of which a solver covers.
type author struct{ *rand.Rand }

func (a author) between(low, high float64) float64 { return low * math.Pow(high/low, a.Float64()) }

func (a author) oneOf(options ...string) string { return options[a.IntN(len(options))] }

func (a author) time(mean float64, general bool) string {
	shape := a.between(0.5, 4)
	if !general {
		return fmt.Sprintf("{mean: %.4g}", mean)
	}
	return a.oneOf(fmt.Sprintf("{mean: %.4g}", mean), fmt.Sprintf("{dist: weibull, shape: %.3g, scale: %.4g}", shape, mean),
		fmt.Sprintf("{dist: gamma, shape: %.3g, scale: %.4g}", shape, mean/shape), fmt.Sprintf("{dist: lognormal, mu: %.4g, sigma: %.3g}", math.Log(mean), shape/3),
		fmt.Sprintf("{dist: uniform, min: 0, max: %.4g}", 2*mean), fmt.Sprintf("{dist: constant, value: %.4g}", mean*1.01))
}

func (a author) module(name, kind string, arrival float64, general bool, extra string) string {
	shares := [][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.6, 0.3, 0.1}, {0.5, 0.5, 0}, {0.899, 0.1, 0.001}}[a.IntN(6)]
	return fmt.Sprintf("- {name: %s, kind: %s, arrival: %s, transient: {share: %g, active: %s}, intermittent: {share: %g, active: %s, benign: %s}, permanent: {share: %g}%s}\n",
		name, kind, a.time(arrival, general), shares[0], a.time(a.between(1e-3, 1), general),
		shares[1], a.time(a.between(1e-3, 0.5), general), a.time(a.between(0.02, 5), general), shares[2], extra)
}

// votingModule has two to seven replicas. The larger ones have no common faults, which would make them slow to solve.
func (a author) votingModule() string {
	voter := a.oneOf("", ", voter: {mean: 6}")
	switch a.IntN(4) {
	case 0:
		return a.module("m", "lockstep", a.between(2, 30), false, voter+a.interference())
	case 1:
		return a.module("m", "tmr", a.between(1, 5), false, voter+", replicas: "+a.oneOf("5", "7"))
	}
	return a.module("m", "tmr", a.between(1, 30), false, voter+a.interference())
}

// interference is, half the time, common faults for a TMR module: of its own kinds, or bursts.
func (a author) interference() string {
	arrival := a.time(a.between(2, 30), false)
	bursts := fmt.Sprintf(", transient: {share: 1, active: %s}", a.time(a.between(0.01, 1), false))
	return a.oneOf("", fmt.Sprintf(", common: {arrival: %s%s}", arrival, a.oneOf("", bursts)))
}

// workload asks for the tail too. A deadline of just the work, and the lower quantiles, often lie on an atom.
func (a author) workload(work float64, tasks int) string {
	deadline := work * (1 + a.between(0.02, 5))
	if a.IntN(8) == 0 {
		deadline = work
	}
	return fmt.Sprintf("workload: {work: %.3g, tasks: %d, deadline: %.3g}\nquantiles: [%.3g, %.4g]\n",
		work, tasks, deadline, a.between(0.1, 0.9), 1-a.between(0.003, 0.1))
}

func (a author) scenario(kind int) string {
	costs := fmt.Sprintf("costs: {reconfigure: %.3g, restore: %.3g, checkpoint: %.3g, vote: %.3g, retry: 0.01}\n",
		a.between(1e-3, 10), a.between(1e-3, 0.1), a.between(1e-3, 0.1), a.between(1e-4, 0.03))
	switch kind {
	case 0:
		general := a.IntN(3) > 0
		return "study: task\nat: [0.5]\n" + a.workload(1, 1) + costs + "modules:\n" + a.module("m", "cpu", 1+a.between(0.05, 300), general, "") +
			fmt.Sprintf("policies: [{type: lee-shin, objective: %s}, {type: fixed-retry, duration: %.3g}, {type: reconfigure}, {type: hou-shin, required_success: 0.4}]\n",
				a.oneOf("completion", "overhead"), a.between(1e-3, 2))
	case 1:
		count := 1 + a.IntN(1000)
		return "study: task\n" + a.workload(a.between(0.3, 5), 1+a.IntN(3)) + costs + "modules:\n" +
			a.module("m", "memory", float64(count)*a.between(0.4, 30), false, fmt.Sprintf(", count: %d, ecc: %.2f", count, a.Float64())) + a.module("n", "io", a.between(2, 100), false, "") +
			fmt.Sprintf("policies: [{type: checkpoint, interval: %s}]\n", a.oneOf("young", "daly", "optimal", "0.1", "0.37"))
	case 2:
		backoff := a.oneOf("0", "0.02", "0.5")
		return "study: task\n" + a.workload(1, []int{1, 1, 4}[a.IntN(3)]) + costs + "modules:\n" +
			a.votingModule() + "policies:\n" +
			fmt.Sprintf("- {type: tmr-reexecute, votes: %d, reexecutions: %d, backoff: %s}\n", 1+a.IntN(20), a.IntN(4), backoff) +
			fmt.Sprintf("- {name: back, type: tmr-reexecute, rollback: true, votes: %d, reexecutions: %d, backoff: %s}\n",
				1+a.IntN(8), a.IntN(4), backoff) +
			fmt.Sprintf("- {type: tmr-bayes, votes: %d, backoff: %s}\n", 1+a.IntN(4), backoff)
	case 3:
		text := fmt.Sprintf("study: retry\nat: [%.3g, %.3g]\nrequired_success: 0.5\n%smodules:\n", a.between(1e-3, 0.3), a.between(0.3, 9), costs)
		for i := range 1 + a.IntN(3) {
			text += a.module(fmt.Sprint("m", i), "cpu", a.between(0.5, 1e4), false, a.oneOf("", "", ", count: 3", ", max_faults: 2"))
		}
		idle := "- {name: idle, kind: io, arrival: {rate: 0}, permanent: {share: 1}}\n"
		return text + a.oneOf("", idle) + a.oneOf("", "first_fault: by-rate\n")
	case 6, 7:
		return a.general(kind == 7)
	case 8:
		return a.levelledJob()
	case 9:
		return a.sparedJob()
	case 10:
		return a.array()
	case 11:
		return a.plant()
	case 12:
		return a.simplexMission()
	case 13:
		return a.votingMission()
	case 4:
		units := 1 + a.IntN(6)
		return fmt.Sprintf("study: lifetime\nat: [%.3g, %.3g]\nredundancy: {units: %d, needed: %d, crews: %d, coverage: %s, failure: {rate: %.3g}, repair: {rate: %.3g}}\n",
			a.between(1e-3, 10), a.between(10, 1e3), units, 1+a.IntN(units), a.IntN(3), a.oneOf("1", "0.999999", "0.9"), a.between(1e-8, 0.1), a.between(0.01, 100))
	}
	states := 3 + a.IntN(6)
	text := fmt.Sprintf("study: lifetime\nat: [%.3g, %.3g]\nchain:\n  start: s0\n  failed: [s%d]\n  transitions:\n", a.between(0.01, 10), a.between(10, 1e3), states-1)
	for i := range 3 * states {
		from, to := a.IntN(states), a.IntN(states)
		if i < states-1 {
			from, to = i, i+1
		}
		rate := a.between(0.1, 10)
		if to > from {
			rate = a.between(1e-8, 1)
		}
		text += fmt.Sprintf("  - {from: s%d, to: s%d, rate: %.3g}\n", from, to, rate)
	}
	return text
}

func TestRandomScenariosAgreeWithTheSolvers(t *testing.T) {
	var results []*result.Result
	var texts []string
	for i := *randomFirst; i < *randomFirst+*randomCount; i++ {
		kind := i % kinds
		if *randomKind >= 0 {
			kind = *randomKind
		}
		text := author{rand.New(rand.NewPCG(1, uint64(i)))}.scenario(kind)
		if strings.Contains(text, "study: lifetime") {
			text += "run: {max_events: 300}\n"
		}
		r := mustRun(t, mustOpen(t, text, fmt.Sprint("name=number ", i), "run.replications=4000", fmt.Sprint("run.seed=", i)))
		if strings.Contains(asJSON(t, r), "NaN") {
			t.Errorf("%s has a NaN:\n%s", r.Scenario, text)
		}
		checkAdvice(t, r, text)
		results, texts = append(results, r), append(texts, text)
	}
	result.Judge(results...)
	verdicts := map[result.Verdict]int{}
	for i, r := range results {
		for _, row := range r.Rows {
			if verdicts[row.Verdict]++; row.Verdict == stats.Disagrees {
				t.Errorf("%s: %s\n%s", r.Scenario, asJSON(t, row), texts[i])
			}
		}
	}
	if t.Log(verdicts); verdicts[stats.Agrees] < 3*verdicts[stats.Inconclusive] {
		t.Error("too few rows were put to the test")
	}
}

// checkAdvice wants no policy's exact mean to beat the advised one's by more than the indifference, unless that is left undecided.
func checkAdvice(t *testing.T, r *result.Result, text string) {
	t.Helper()
	for _, a := range r.Advice {
		for _, option := range a.Options {
			own, advised := r.Row(option.Policy, a.Measure), r.Row(string(a.Policy), a.Measure)
			settled := option.Standing == result.Behind || option.Standing == result.EquallyGood
			if settled && a.At == nil && own.Exact != nil && advised.Exact != nil && *own.Exact < (1-a.Indifference)**advised.Exact {
				t.Errorf("%s: %s\n%s", r.Scenario, asJSON(t, a), text)
			}
		}
	}
}
