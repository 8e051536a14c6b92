package result

import "github.com/faultsim/faultsim/sim/stats"

// Doubtful reports that the simulation failed a check: it is rough, widened or unfinished, or at odds with the solver.
func (r *Row) Doubtful() bool {
	atOdds := r.Verdict == stats.Disagrees || r.Verdict != stats.Agrees && r.Solved().Kind == Exact && r.missesExact()
	return r.evidence.Sparse || r.evidence.Widened || r.evidence.Unfinished || atOdds
}
