package result

import "github.com/faultsim/faultsim/sim/stats"

// Doubtful reports that the simulation failed a check: it is rough, widened or unfinished, or at odds with the solver.
func (r *Row) Doubtful() bool {
	return r.evidence.Sparse || r.evidence.Widened || r.evidence.Unfinished || r.Verdict == stats.Disagrees || r.missesExact()
}
