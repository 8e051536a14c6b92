package tmr

import (
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A lazyMatrix is worked out when it is first needed, by whichever worker gets there.
type lazyMatrix func() dense.Matrix

// powers holds a matrix to the power 1, 2, 4 and so on, each up to a factor, which a belief ignores.
type powers [64]lazyMatrix

func newPowers(base lazyMatrix) *powers {
	const negligible = 1e-150 // products of less would be subnormal
	p := &powers{sync.OnceValue(base)}
	for i := 1; i < len(p); i++ {
		p[i] = sync.OnceValue(func() dense.Matrix {
			root := p[i-1]()
			square := dense.Product(root, root)
			floats.Scale(1/floats.Max(square.Data), square.Data) // or the chance of many passes would underflow
			return square.Prune(negligible)
		})
	}
	return p
}

// learnPower updates the belief by a matrix to the power n.
func (b *Belief) learnPower(p *powers, n uint64) {
	for ; n > 0; n &= n - 1 {
		b.learn(p[bits.TrailingZeros64(n)]())
	}
}
