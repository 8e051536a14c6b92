package catalog

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules"
)

// An axisFor gives the range in which a key's best value is sought.
type axisFor func(modules.Machine) search.Axis

func upTo(most float64) axisFor {
	return func(modules.Machine) search.Axis {
		return search.Axis{Min: 1, Max: most, Start: 1, Zero: true, Integer: true}
	}
}

func votesUpTo(most float64) axisFor {
	return func(modules.Machine) search.Axis { return search.Axis{Min: 1, Max: most, Start: 8, Integer: true} }
}

// restartTime is about the most that giving up can cost, but for further faults.
func restartTime(m modules.Machine) float64 {
	outage := m.Costs.Reconfigure
	for _, module := range m.Modules {
		own := module.Timeout + max(m.Costs.Reconfigure, long(module.Reconfigure)) + long(module.Latency)
		if module.Spares != nil {
			own += long(module.Spares.Repair)
		}
		outage = max(outage, own)
	}
	return m.Workload.Length().Mean() + outage
}

// long returns a time that one draw in a hundred exceeds, or 0 if there is none.
func long(d dist.Dist) float64 {
	if d == nil || math.IsInf(d.Quantile(0.99), 1) {
		return 0
	}
	return d.Quantile(0.99)
}

// waits reach from far below the briefest faults' lengths to beyond nearly all of the longest.
func waits(m modules.Machine) search.Axis {
	restart := restartTime(m)
	longest := min(max(LongestActive(m), 1e-9*restart), 100*restart)
	return search.Axis{Min: min(longest*1e-6, belowActive(m)), Max: 2 * longest, Zero: true}
}

// retryCounts reach to as many retries as outlast the faults, or take longer than giving up.
func retryCounts(m modules.Machine) search.Axis {
	const usual, mostAllowed = 1000, 1e6
	each := m.Costs.Retry
	if m.Workload.Instructions > 0 {
		each += m.Workload.InstructionTime()
	}
	if each == 0 {
		return upTo(usual)(m)
	}
	enough := math.Ceil(min(LongestActive(m), 2*restartTime(m)) / each)
	return upTo(min(max(usual, enough), mostAllowed))(m)
}

// guesses are mean active times that a policy could begin with.
func guesses(m modules.Machine) search.Axis {
	restart := restartTime(m)
	usual := (m.Workload.Length().Mean() + m.Costs.Reconfigure) / 20
	return search.Axis{Min: min(restart*1e-5, belowActive(m)), Max: restart, Start: usual}
}

// LongestActive returns an active time that one fault in a million exceeds, whatever its source.
func LongestActive(m modules.Machine) float64 { return slices.Max(append(activeTimes(m), 0)) }

// belowActive returns a time that most faults of every source outlast, or +Inf if none lasts a while.
func belowActive(m modules.Machine) float64 {
	return slices.Min(append(activeTimes(m), math.Inf(1))) / 1000
}

// activeTimes returns, for each kind of fault from each source, a time above 0 that one in a million exceeds.
// A voter's faults take no time.
func activeTimes(m modules.Machine) (times []float64) {
	for _, group := range slices.Concat(m.Groups(), m.CommonGroups()) {
		for _, d := range []dist.Dist{group.TransientActive, group.IntermittentActive} {
			if d != nil {
				times = append(times, d.Quantile(1-1e-6))
			}
		}
		if group.Recorded() {
			var longest float64
			for _, f := range group.Log.Faults {
				longest = max(longest, f.End-f.Start)
			}
			times = append(times, longest)
		}
	}
	return slices.DeleteFunc(times, func(time float64) bool { return time == 0 })
}

// multiples are how many checkpoints of one level go to each of the next.
func multiples(modules.Machine) search.Axis {
	return search.Axis{Min: 1, Max: 10_000, Start: 4, Integer: true}
}

func factors(modules.Machine) search.Axis { return search.Axis{Min: 1, Max: 16, Start: 2} }

// longestWaits begin where the limit hardly binds.
func longestWaits(m modules.Machine) search.Axis {
	axis := waits(m)
	return search.Axis{Min: axis.Min, Max: axis.Max, Start: axis.Max}
}
