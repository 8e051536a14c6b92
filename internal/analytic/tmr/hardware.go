package tmr

import (
	"cmp"
	"math"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// Hardware is the Markov chain of a voting module's faults. A state says how many replicas are in each condition,
// and which one the common process is in. State 0 is new hardware. All chances are sums of products, so rare ones keep their digits.
type Hardware struct {
	own, common process
	replicas    lumping
	voterRate   float64
}

// Hardware returns the chain of the model's faults.
func (m Model) Hardware() *Hardware {
	const triple = 3
	h := &Hardware{own: newProcess(&m.Module), common: newProcess(m.Common), voterRate: m.VoterRate}
	h.replicas = newLumping(cmp.Or(m.Replicas, triple), len(h.own.reached))
	return h
}

// States returns the number of states: 35 for three replicas with every kind of fault, and 330 for seven.
// Common faults multiply that by up to five.
func (h *Hardware) States() int { return len(h.common.reached) * len(h.replicas.multisets()) }

// Piece returns the chances of going from state to state over a time that ends in a vote, as that passes and as it fails.
func (h *Hardware) Piece(duration float64) (pass, fail dense.Matrix) {
	pass, fail = h.replicas.vote(h.own.moves(duration))
	if h.voterRate > 0 {
		fail.AddScaled(-math.Expm1(-h.voterRate*duration), pass)
		pass = pass.Scaled(math.Exp(-h.voterRate * duration))
	}
	if h.common.faultless() {
		return pass, fail
	}
	// Common faults are independent of the replicas' own, and fail the vote whatever those do.
	quiet, struck := h.common.moves(duration)
	either := pass.Clone()
	either.Add(fail)
	fail = dense.Kronecker(quiet, fail)
	fail.Add(dense.Kronecker(struck, either))
	return dense.Kronecker(quiet, pass), fail
}

// Idle returns the chances of going from state to state over a time in which faults spoil nothing.
func (h *Hardware) Idle(duration float64) dense.Matrix {
	if duration == 0 {
		return dense.Identity(h.States(), h.States())
	}
	own := h.replicas.together(h.own.idle(duration))
	if h.common.faultless() {
		return own
	}
	return dense.Kronecker(h.common.idle(duration), own)
}

// Permanent reports whether a state holds a permanent fault, in some replica or common to all.
func (h *Hardware) Permanent(state int) bool {
	worst, common := h.conditionsOf(state)
	return worst == permanent || common == permanent
}

// CommonActive reports whether a common fault is active in a state.
func (h *Hardware) CommonActive(state int) bool {
	_, common := h.conditionsOf(state)
	return common != free && common != benign
}

// conditionsOf returns the highest condition of any replica, and that of the common process.
func (h *Hardware) conditionsOf(state int) (worst, common int) {
	multisets := h.replicas.multisets()
	return h.own.reached[multisets[state%len(multisets)].highest], h.common.reached[state/len(multisets)]
}
