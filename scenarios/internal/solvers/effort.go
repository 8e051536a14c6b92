package solvers

import (
	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/modules"
)

// Effort is counted in arithmetic operations, not in seconds, so that equal runs give equal bytes.
const (
	// mostEffort is what a solver gets for one policy when nothing is simulated.
	mostEffort = 2e11
	// Beside a simulation, it gets what nobody would notice: about a second, and ten in a whole sweep.
	pointEffort, sweepEffort = 3e9, 3e10
	// Or it gets a few times what the simulation takes, at so many operations for a task and for a fault.
	timesTheSimulation, taskEffort, faultEffort = 4, 200, 400
)

// Effort returns what a solver may spend on one policy beside so many replications, at one of so many points of a sweep.
func Effort(m modules.Machine, replications int64, points int) float64 {
	if replications == 0 {
		return mostEffort
	}
	faults := models.Checkpoint(m).FaultRate * m.Workload.Length().Mean()
	simulation := float64(replications) * float64(m.Workload.Tasks) * (taskEffort + faultEffort*faults)
	unnoticed := min(pointEffort, sweepEffort/float64(points))
	return min(mostEffort, max(unnoticed, timesTheSimulation*simulation))
}

// DrawEffort is like [Effort], for one of so many draws. They share what one point gets, but each keeps a few milliseconds.
func DrawEffort(m modules.Machine, replications int64, draws int) float64 {
	const mostSharing = 300
	return Effort(m, replications, sweepEffort/pointEffort*min(draws, mostSharing))
}
