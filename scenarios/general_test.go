package scenarios

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// general writes a machine for the general solver: several modules, a mix, timeouts, tasks, and perhaps latent errors.
func (a author) general(latent bool) string {
	text := fmt.Sprintf("study: task\ncosts: {reconfigure: %.3g, restore: %.3g, checkpoint: %.3g, retry: %.3g}\nmodules:\n",
		a.between(0.01, 3), a.between(1e-3, 0.1), a.between(1e-3, 0.1), a.between(1e-3, 0.1))
	first, second := a.oneOf("", ", count: 2", ", max_faults: 2", ", ecc: 0.5"), a.oneOf("", ", timeout: 0.05", ", timeout: 0.5")
	policies := fmt.Sprintf("{type: checkpoint, interval: %.3g, retry: %.3g}, {type: hou-shin, required_success: 0.4}", a.between(0.1, 1), a.between(1e-3, 1))
	if latent {
		first = a.oneOf(", coverage: 0.3", fmt.Sprintf(", coverage: 0.5, latency: {mean: %.3g}", a.between(0.01, 0.5)))
		policies = "{type: reconfigure}"
	}
	text += a.module("m", "memory", a.perhapsRare(), false, first) + a.module("n", "io", a.perhapsRare(), false, second)
	text += fmt.Sprintf("workload: {work: 1, tasks: %s, mix: [{share: 0.7, time: 1e-4, uses: [m], unretryable: %s}, {share: 0.3, time: 3e-4, uses: [m, n], unretryable: 0.05}]}\n",
		a.oneOf("1", "1", "3"), a.oneOf("0", "0.3"))
	return text + fmt.Sprintf("policies: [%s, {type: fixed-retry, %s}, {type: backoff, attempts: %d, wait: %.3g, max_wait: 0.3}, {type: koren, retries: %d, rollbacks: %d, earlier_rollbacks: %d, interval: %.3g}]\n",
		policies, a.oneOf("duration: 0.2", "attempts: 2", "attempts: 30"), a.IntN(12), a.between(1e-3, 0.3), a.IntN(3), a.IntN(3), a.IntN(2), a.between(0.1, 1))
}

// perhapsRare returns a mean time between faults. One in three is too long for plain sampling.
func (a author) perhapsRare() float64 {
	if a.IntN(3) == 0 {
		return a.between(1e3, 1e10)
	}
	return a.between(2, 30)
}

// A whim is a policy that uses what no built-in one does: deep rollbacks, giving up without
// reconfiguring, reconfiguring before a retry, and limits that depend on the place.
type whim struct {
	interval, threshold float64
	back                int
	keepsFaults         bool
}

func (w whim) Plan() modules.Plan { return modules.Plan{Interval: w.interval} }

func (w whim) Decide(i *modules.Incident) modules.Action {
	switch {
	case i.Last == 0 && i.WorkLeft < w.threshold:
		return modules.RetryFor(0.3 * (i.Work - i.WorkLeft))
	case i.Last == 0 && i.Module == 1:
		return modules.Action{Kind: modules.RetryInstruction, Reconfigure: true}
	case i.Checkpoint == 1:
		return modules.Reconfigure()
	}
	return modules.Action{Kind: modules.RollBack, Back: w.back, Reconfigure: !w.keepsFaults || i.Checkpoint != 2}
}

func TestPoliciesOfEveryKindAgreeWithTheGeneralSolver(t *testing.T) {
	var results []*result.Result
	solved := map[string]int{}
	count := *randomCount / 10
	for i := range count {
		a := author{rand.New(rand.NewPCG(2, uint64(i)))}
		s := mustOpen(t, a.general(false), "policies=[{type: lee-shin}]", "modules.m.count=1", "modules.m.max_faults=1",
			fmt.Sprint("name=number ", i), "run.replications=20000", fmt.Sprint("run.seed=", i))
		own := whim{interval: a.between(0.15, 0.4), threshold: a.Float64(), back: a.IntN(3)}
		own.keepsFaults = i%3 == 0
		if err := s.AddPolicy("own", func(modules.Machine) (modules.Policy, error) { return own, nil }); err != nil {
			t.Fatal(err)
		}
		results = append(results, mustRun(t, s))
	}
	result.Judge(results...)
	for _, r := range results {
		for _, row := range r.Rows {
			if row.Verdict == stats.Disagrees {
				t.Errorf("%s: %s", r.Scenario, asJSON(t, row))
			}
			if row.Measure == "completion_time" && row.Exact != nil {
				solved[string(row.Policy)]++
			}
		}
	}
	t.Log(solved)
	if 2*solved["own"] < count || 2*solved["lee-shin"] < count {
		t.Errorf("of %d scenarios, these were solved: %v", count, solved)
	}
}

// plant writes a redundancy with all its keys. Most of them have an exact value for some measure.
func (a author) plant() string {
	general := a.IntN(3)
	extras := a.oneOf("", ", coverage: [1, 0.9]", ", common: {arrival: {mean: 40}, size: 2}", ", inspection: 3, hidden: 0.6", ", common: {arrival: {mean: 90}}, inspection: 2")
	repair := ", repair: " + a.time(a.between(0.1, 2), general > 0) + ", crews: " + a.oneOf("1", "all")
	if general == 2 && a.IntN(2) == 0 {
		repair = a.oneOf("", ", age: in-service")
	}
	units := 2 * (1 + a.IntN(2))
	return fmt.Sprintf("study: lifetime\nat: [%.3g, %.3g]\nredundancy: {units: %d, needed: %d, failure: %s%s%s}\n",
		a.between(0.5, 5), a.between(5, 50), units, units-a.IntN(2), a.time(a.between(5, 50), general == 2), repair, extras)
}
