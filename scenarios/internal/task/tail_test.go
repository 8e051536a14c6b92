package task_test

import (
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/scenarios/internal/try"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

// A task that meets a fault cannot be done by 10.4, and 1 in e meets none.
const tailJob = `study: task
modules: [{kind: cpu, arrival: {rate: 0.1}, permanent: {share: 1}}]
workload: {work: 10, deadline: 10.4}
costs: {reconfigure: 0.5, restore: 0.1, checkpoint: 0.1}
policies: [{name: a, type: reconfigure}, {name: b, type: fixed-retry, duration: 1}]
quantiles: [0.3, 0.9]
run: {replications: 4000}
`

func TestTheTailIsExactAndJudged(t *testing.T) {
	r := try.Run(t, try.Open(t, tailJob))
	miss, atom := r.Row("a", "deadline_miss"), r.Row("a", "completion_quantile", 0.3)
	if !try.Near(miss.Exact, 1-math.Exp(-1), 1e-6) || !try.Near(atom.Exact, 10, 1e-9) {
		t.Error(try.JSON(t, miss), try.JSON(t, atom))
	}
	for _, row := range []*result.Row{miss, atom, r.Row("b", "completion_quantile", 0.9)} {
		if row.Verdict != stats.Agrees {
			t.Error(try.JSON(t, row))
		}
	}
}

func TestSolveDecidesByTheTail(t *testing.T) {
	for objective, want := range map[string]string{
		"{quantile: 0.9}": "puts a first",
		"{quantile: 0.3}": "a and b are equally good: within 0.1% in the 0.3 quantile",
		"deadline":        "a and b are equally good",
	} {
		r := try.Solve(t, try.Open(t, tailJob, "objective="+objective))
		if !strings.Contains(r.Conclusion, want) {
			t.Errorf("%s: %s", objective, r.Conclusion)
		}
	}
}

func TestATailWithoutASolverSaysWhy(t *testing.T) {
	r := try.Solve(t, try.Open(t, tailJob, "policies=[{type: lee-shin}]"))
	row := r.Row("lee-shin", "deadline_miss")
	if row.Exact != nil || !strings.Contains(strings.Join(row.Notes, ""), "no solver gives the distribution") {
		t.Error(try.JSON(t, row))
	}
}

func TestAnOptimumForTheTailIsExactAndTheSameUnderRunAndSolve(t *testing.T) {
	for _, c := range []struct {
		objective, measure string
		at                 []float64
	}{
		{"deadline", "deadline_miss", nil},
		{"{quantile: 0.9}", "completion_quantile", []float64{0.9}},
	} {
		s := try.Open(t, tailJob, "objective="+c.objective, "workload.deadline=14", `policies=[{name: tuned, type: checkpoint, interval: optimal},
			{name: "5", type: checkpoint, interval: 2}, {name: "8", type: checkpoint, interval: 1.25}, {name: "10", type: checkpoint, interval: 1}]`)
		solved, run := try.Solve(t, s), try.Run(t, s)
		interval := solved.Row("tuned", "interval")
		if interval == nil || !try.Near(run.Row("tuned", "interval").Exact, float64(*interval.Exact), 1e-12) {
			t.Fatalf("%s: %s", c.objective, try.JSON(t, run.Row("tuned", "interval")))
		}
		best := *solved.Row("tuned", c.measure, c.at...).Exact
		for _, rival := range []string{"5", "8", "10"} {
			other := *solved.Row(rival, c.measure, c.at...).Exact
			if best > other*(1+1e-5) {
				t.Errorf("%s: %s pieces give %v, against %v", c.objective, rival, other, best)
			}
		}
	}
}

func TestTheMeanTimeChoosesWhereEveryDeadlineIsMissed(t *testing.T) {
	tuned := "policies=[{name: tuned, type: checkpoint, interval: optimal}]"
	byMean := try.Solve(t, try.Open(t, tailJob, tuned)).Row("tuned", "completion_time")
	byDeadline := try.Solve(t, try.Open(t, tailJob, tuned, "objective=deadline", "workload.deadline=9")).Row("tuned", "completion_time")
	if !try.Near(byDeadline.Exact, float64(*byMean.Exact), 1e-4) {
		t.Error(try.JSON(t, byDeadline), try.JSON(t, byMean))
	}
}
