package lifetime

import (
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// allMeasures are in the order of their rows.
var allMeasures = measures.Names(measures.Of(measures.LifetimeStudy)...)

var measuresKey = keys.Optional("measures", keys.List(keys.Words(allMeasures...), len(allMeasures)), "The measures to find (all).")

// checkMissions holds the keys measures and at against each other.
func checkMissions(r *study.Reader, key *format.Node) {
	if key == nil {
		return
	}
	r.Require(len(r.Measures) > 0, key, "is empty; name a measure, or leave the key out for all")
	wanted := r.Measures.Wants(measures.Unreliability)
	r.Require(!wanted || len(r.At) > 0, key, "unreliability needs a mission time; add one, as in at: [1000]")
	if !wanted && len(r.At) > 0 {
		r.Details = append(r.Details, "at has no effect, as measures leaves out unreliability")
	}
}

// checkLongRun refuses the measures of a long run that the system does not have.
func (q *question) checkLongRun(r *study.Reader, key *format.Node) {
	if key == nil || r.Err != nil || !r.Measures.Wants(measures.Unavailability, measures.MTBF) {
		return
	}
	repaired := q.hasLongRun() || q.redundancy != nil && q.redundancy.HasLongRun()
	r.Require(repaired, key, "unavailability and mtbf need a system that is repaired after it fails: "+
		"a redundancy with a repair and full coverage, or a chain that leaves its failed states")
}
