package solvers

import (
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
)

// What the solvers of the other studies handle.
var (
	// Retry follows faults and not errors, so how errors are detected is nothing to it.
	// Its model says whether the times that matter are exponential.
	Retry = handles(withoutVoting, drawnArrivals, replayedLogs, anyAge, latentErrors, latencies, timeouts)

	// Array is for the life of one memory array.
	Array = features.NewSet(arrays)

	// BirthAndDeath is for a redundancy that was read as a chain.
	BirthAndDeath = features.NewSet(unitsAndCrews, features.Only(func(r *repairable.Redundancy) []any { return []any{&r.Coverage} },
		func(r *repairable.Redundancy) bool { return len(r.Coverage) == 1 },
		"one coverage, however many units are down"))

	// Redundancy is for any other.
	Redundancy = features.NewSet(unitsAndCrews, features.Any(func(r *repairable.Redundancy) []any {
		return []any{&r.Common, &r.Inspection, &r.InService}
	}))
)

// CommonSize does nothing without Common, nor Hidden without Inspection.
var unitsAndCrews = features.Any(func(r *repairable.Redundancy) []any {
	return []any{&r.Units, &r.Needed, &r.Crews, &r.Failure, &r.Repair, &r.Coverage, &r.CommonSize, &r.Hidden}
})
