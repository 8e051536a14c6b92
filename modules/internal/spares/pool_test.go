package spares

import (
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

func TestOnlyPoolsInUseAreMarked(t *testing.T) {
	const period, repair = 10, 22
	r := NewReconfigurer(100, nil)
	for i := range r.Stocks {
		r.Stocks[i].Pool = NewPool(0, dist.Constant{Value: repair}, sim.NewKey(1))
	}
	pool := r.Stocks[7].Pool
	for replication := range uint64(2) {
		r.Reset(replication, false)
		r.Mark(period)
		pool.Collect(4)
		pool.send(Copy{})
		for _, left := range []float64{16, 6} {
			r.Mark(period)
			if len(r.roster) != 1 || pool.UntilRepaired() != left {
				t.Fatalf("%d pools are marked and the repair takes %g more; want 1 and %g", len(r.roster), pool.UntilRepaired(), left)
			}
		}
		r.Mark(period)
		if len(r.roster) != 0 || pool.Ready != 1 {
			t.Fatalf("after the repair %d pools are marked and %d copies ready; want 0 and 1", len(r.roster), pool.Ready)
		}
		pool.send(Copy{}) // which the next replication must forget
	}
}
