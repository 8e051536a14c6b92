package repairable

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// livesToForget is how many lives it takes for units that began alike to be of all ages.
const livesToForget = 10

// Settled returns a stretch in which a system that is repaired has forgotten that all its units worked at first.
// The units start in service, which leaves little to forget.
func (r Redundancy) Settled(q Quantity) Target {
	const backlogs, unnoticeable = 4, 1e-3
	edges := r.repairEdges(q)
	warmUp := edges[len(edges)-1]
	if r.queues(q) {
		warmUp = max(r.longestBacklog(q), backlogs*backlogs*r.turns(q)*r.Repair.Mean())
	}
	// The ages of units in service leave out the time that they spend down, and what common failures cut short.
	leftOut := (r.Repair.Mean() + r.hiddenShare()*r.Inspection/2) / r.Failure.Mean()
	if r.Common != nil {
		leftOut += r.Failure.Mean() / r.Common.Mean()
	}
	lives := math.Log(float64(r.highestLevel(q)+1) * min(1, leftOut) / unnoticeable)
	warmUp += max(0, min(livesToForget, lives)) * r.unitMemory()
	target := Target{Quantity: q, InService: true}
	if r.hiddenShare() == 0 {
		target.From = warmUp
		target.To = warmUp + r.Repair.Mean()
		return target
	}
	target.From = r.WholePeriods(warmUp) + r.Inspection
	target.To = target.From + r.Inspection
	return target
}

// ForgetsStartBy returns a time after which the system fails at its settled rate, however it started.
func (r Redundancy) ForgetsStartBy() float64 {
	time := r.Settled(FirstFailures).To
	if !r.InService {
		time += livesToForget * max(r.unitMemory(), memory(r.Common))
	}
	return r.WholePeriods(time)
}

// unitMemory is the memory of a unit, whose life a common failure ends too.
func (r Redundancy) unitMemory() float64 {
	return min(memory(r.Failure), float64(r.Units)/r.failureRate())
}

// memory returns the mean of a life whose age matters, and else 0.
func memory(life dist.Dist) float64 {
	if _, exponential := dist.Rate(life); life == nil || exponential {
		return 0
	}
	return life.Mean()
}

// WholePeriods rounds a time up to an inspection, if there are any.
func (r Redundancy) WholePeriods(time float64) float64 {
	if r.hiddenShare() == 0 {
		return time
	}
	return math.Ceil(time/r.Inspection) * r.Inspection
}

// Settles reports that the system is repaired, so that it comes to fail at a steady rate.
func (r Redundancy) Settles() bool {
	outagesLast := r.repairs() && (r.Repair.Mean() > 0 || r.hiddenShare() > 0)
	return outagesLast && r.failureRate() > 0 && !math.IsInf(r.Failure.Mean(), 1)
}
