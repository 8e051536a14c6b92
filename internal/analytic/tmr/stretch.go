package tmr

import (
	"math/bits"
	"slices"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A stretch is some pieces in a row, cut short by the first vote that fails.
type stretch struct {
	pieces       int
	passes       vector // the chance of passing from each state
	fails        vector
	failedPieces vector // the mean pieces run, counting only stretches that fail

	// The matrices lead from state to state over a step, which is one piece until tabulating pays, and then all.
	steps          int
	passed, failed dense.Matrix
}

func newStretch(pass, fail dense.Matrix, pieces int) stretch {
	one := onePiece(pass, fail)
	if tabulatingPays(pass.Rows, pieces, 1) {
		return one.repeated(pieces)
	}
	all := one
	for range pieces - 1 {
		all = one.before(all)
	}
	all.steps = pieces
	all.passed = pass
	all.failed = fail
	return all
}

func onePiece(pass, fail dense.Matrix) stretch {
	fails := rowSums(fail)
	return stretch{pieces: 1, passes: rowSums(pass), fails: fails, failedPieces: fails, steps: 1, passed: pass, failed: fail}
}

// tabulatingPays compares the products of matrices that doubling takes with those of vectors in so many runs.
func tabulatingPays(states, steps, runs int) bool {
	return steps > 1 && float64(runs)*float64(steps) > float64(states*bits.Len(uint(steps)))
}

// expect prepares the stretch for so many runs.
func (a *stretch) expect(runs int) {
	if tabulatingPays(a.passed.Rows, a.steps, runs) {
		*a = onePiece(a.passed, a.failed).repeated(a.steps)
	}
}

// run returns the hardware after the stretch, as it passes and as it fails.
func (a *stretch) run(hardware vector) (passed, failed vector) {
	var voted vector
	for range a.steps {
		voted.addScaled(1, hardware)
		hardware = hardware.times(a.passed)
	}
	return hardware, voted.times(a.failed)
}

// before returns the vectors of a stretch of one step that is followed by another.
func (a stretch) before(b stretch) stretch {
	later := slices.Clone(b.failedPieces)
	later.addScaled(float64(a.pieces), b.fails)
	both := stretch{
		pieces: a.pieces + b.pieces, passes: apply(a.passed, b.passes),
		fails: apply(a.passed, b.fails), failedPieces: apply(a.passed, later),
	}
	both.fails.addScaled(1, a.fails)
	both.failedPieces.addScaled(1, a.failedPieces)
	return both
}

// then joins two stretches of one step into one.
func (a stretch) then(b stretch) stretch {
	both := a.before(b)
	both.steps = 1
	both.passed = dense.Product(a.passed, b.passed)
	both.failed = dense.Product(a.passed, b.failed)
	both.failed.Add(a.failed)
	return both
}

func (a stretch) repeated(n int) stretch {
	if n == 1 {
		return a
	}
	half := a.repeated(n / 2)
	if n%2 == 1 {
		return half.then(half).then(a)
	}
	return half.then(half)
}
