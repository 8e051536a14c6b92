package scenarios

import (
	"fmt"
	"math"
)

// missionFaults are transient and permanent ones, which strike about once in so long.
func (a author) missionFaults(arrival float64) string {
	permanent := []float64{0, 0.1, 0.5, 1}[a.IntN(4)]
	return fmt.Sprintf("arrival: {mean: %.4g}, transient: {share: %g, active: {mean: %.3g}}, permanent: {share: %g}",
		arrival, 1-permanent, a.between(0.01, 3), permanent)
}

// mission has tasks whose work is 1. Its times are often round, so that some tasks end just at their deadline.
func (a author) mission(periods float64, module, policies string) string {
	cost := func(low, high float64) string {
		return a.oneOf("0", "0.125", fmt.Sprintf("%.3g", a.between(low, high)), fmt.Sprintf("%.3g", a.between(low, high)))
	}
	deadline := math.Round(8*a.between(1.5, 4)) / 8
	period := deadline + []float64{0, 0, 0.3, 2}[a.IntN(4)]
	return fmt.Sprintf("study: mission\nmodules: [{%s%s}]\n", module, a.oneOf("", "", ", spares: 0", ", spares: 1", ", spares: 3")) +
		fmt.Sprintf("workload: {work: 1, period: %g, deadline: %g}\n", period, deadline) +
		fmt.Sprintf("costs: {reconfigure: %s, restore: %s, checkpoint: %s, vote: %s}\n",
			cost(0.05, 2), cost(0.01, 0.2), cost(0.01, 0.1), cost(0.01, 0.1)) +
		fmt.Sprintf("policies: [%s]\nat: [%g, %.4g]\n", policies, period, period*periods)
}

// simplexMission has from a few periods to a few thousand, and about as many faults in either case.
func (a author) simplexMission() string {
	periods := a.between(2, 3000)
	arrival := periods * a.between(0.7, 10)
	policies := fmt.Sprintf("{type: reconfigure}, {type: checkpoint, interval: %s}", a.oneOf("0.25", "0.3", "0.5"))
	if a.IntN(3) == 0 {
		return a.mission(periods, "kind: cpu, count: 3, "+a.missionFaults(3*arrival), policies)
	}
	policies += fmt.Sprintf(", {type: fixed-retry, duration: %.3g}", a.between(0.05, 1))
	return a.mission(periods, "kind: cpu, "+a.missionFaults(arrival), policies)
}

func (a author) votingMission() string {
	periods := a.between(2, 3000)
	module := a.oneOf("kind: lockstep", "kind: tmr", "kind: tmr", "kind: tmr, replicas: 5", "kind: tmr, replicas: 7")
	module += ", " + a.missionFaults(periods*a.between(1, 10))
	module += a.oneOf("", fmt.Sprintf(", voter: {mean: %.4g}", periods*a.between(2, 30)))
	module += a.oneOf("", "", fmt.Sprintf(", common: {%s}", a.missionFaults(periods*a.between(4, 30))))
	policy := func(name string, rollback bool) string {
		return fmt.Sprintf("{name: %s, type: tmr-reexecute, votes: %d, reexecutions: %d, backoff: %s, rollback: %t}",
			name, 1+a.IntN(4), a.IntN(3), a.oneOf("0", "0.125", "0.31"), rollback)
	}
	return a.mission(periods, module, policy("again", false)+", "+policy("back", true))
}
