// Package mission is the study that releases a task in every period, under each of some policies, until one fails.
package mission

import (
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/choose"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A Study is a mission study as it was read.
type Study struct {
	lineup.Lineup
	machine modules.Machine
	at      []float64 // the lengths of the mission, rising
	run     study.Run
	notes   []string
	unit    string
}

// Objective implements [lineup.Study].
func (q *Study) Objective() decide.Objective { return decide.Objective{Mission: q.length()} }

// length returns that of the longest mission.
func (q *Study) length() float64 { return q.at[len(q.at)-1] }

// tasks returns how many a mission of some length holds.
func (q *Study) tasks(length float64) float64 { return q.machine.Workload.Releases(length) }

// Follow implements [lineup.Study].
func (q *Study) Follow(n *lineup.Nominal, _ study.Measures, _ []float64) { q.Adopt(n) }

// leastTime returns the least that a task takes, or 0 if the work is random.
func (q *Study) leastTime(p modules.Policy) float64 {
	work, fixed := q.machine.Workload.Length().(dist.Constant)
	if !fixed {
		return 0
	}
	return q.machine.LeastTime(p, work.Mean())
}

// isHopeless reports that a policy misses the deadline even without faults.
func (q *Study) isHopeless(p modules.Policy) bool {
	return q.leastTime(p) > q.machine.Workload.Deadline*choose.DeadlineSlack
}

// A cause is one of the parts of the unreliability.
type cause struct {
	modules.Cause
	measure measures.Measure
}

var causes = [...]cause{
	{modules.ByDeadline, measures.FailureByDeadline},
	{modules.ByCorruption, measures.FailureByCorruption},
	{modules.BySpares, measures.FailureBySpares},
}
