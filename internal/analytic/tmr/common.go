package tmr

import (
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// withCommon has a block of the replicas' states for each of the model's commonConditions.
type withCommon [conditions * States]float64

func (m Model) hasCommonFaults() bool { return m.Common != nil && m.Common.ArrivalRate > 0 }

// commonConditions lists those that the common process can reach, so that the chain is no larger than it must be.
func (m Model) commonConditions() []int {
	reached := []int{free}
	if m.Common.TransientShare > 0 {
		reached = append(reached, transient)
	}
	if m.Common.IntermittentShare > 0 {
		reached = append(reached, benign, intermittent)
	}
	if m.Common.PermanentShare > 0 {
		reached = append(reached, permanent)
	}
	return reached
}

// jointPiece is piece with any common faults. They are independent of the
// replicas' own, and fail the vote whatever those do.
func (m Model) jointPiece(duration float64) (pass, fail dense.Matrix, err error) {
	ownPass, ownFail, err := m.piece(duration)
	if err != nil || !m.hasCommonFaults() {
		return ownPass, ownFail, err
	}
	right, wrong, err := moves(*m.Common, duration)
	if err != nil {
		return pass, fail, err
	}
	quiet := right.among(m.commonConditions())
	struck := wrong.among(m.commonConditions())

	ownEither := ownPass.Clone()
	ownEither.Add(ownFail)
	pass = dense.Kronecker(quiet, ownPass)
	fail = dense.Kronecker(quiet, ownFail)
	fail.Add(dense.Kronecker(struck, ownEither))
	return pass, fail, nil
}

// among returns the rows and columns of some conditions.
func (r *replicaMatrix) among(kept []int) dense.Matrix {
	part := dense.New(len(kept), len(kept))
	for i, from := range kept {
		for j, to := range kept {
			part.Set(i, j, r[from][to])
		}
	}
	return part
}
