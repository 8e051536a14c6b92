package mission

import "github.com/faultsim/faultsim/analytic"

// mostOperations is about a second's work. An operation is one look at a panel, or the like.
const mostOperations = 2e8

var errManyOperations = analytic.Assumption("fewer ways for a task to recover by its deadline, as these take too long to follow")

// A budget counts the operations of one solution. Once it is spent, the loops stop early, and their results are void.
type budget struct{ operations float64 }

func (b *budget) isSpent() bool { return b.operations > mostOperations }

// chargeConvolution counts what it took to make one law from another.
func (b *budget) chargeConvolution(from, to law) {
	const quadratures = 250 // at each node, beside the look at every panel
	b.operations += float64(len(to.panels)) * nodes * float64(quadratures+len(from.panels)+len(from.atoms))
}

// chargePass counts one pass over a law.
func (b *budget) chargePass(l law) {
	b.operations += float64(1+len(l.panels)) * nodes
}

// plusExponential is that of a law, charged for.
func (b *budget) plusExponential(l law, rate, limit float64) law {
	if b.isSpent() {
		return law{}
	}
	sum := l.plusExponential(rate, limit)
	b.chargeConvolution(l, sum)
	return sum
}
