package spares

import (
	"math"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// Erlang's loss formula is the chance of an empty pool, and the mean in repair is the load that is not lost.
func TestTheStartFollowsErlangsFormulaAtAnySize(t *testing.T) {
	for _, load := range []float64{1e-9, 0.3, 6, 900, 1e6, 1e9} {
		for _, size := range []int{1, 6, 65, 1000, 1_000_000} {
			lost, kept := 1.0, 0.0
			for n := 1; n <= size && lost > 1e-100; n++ {
				kept = float64(n) / (float64(n) + load*lost)
				lost = load * lost / (float64(n) + load*lost)
			}
			fewest, chances := truncatedPoisson(load, size)
			var mean float64
			for i, chance := range chances {
				mean += chance * float64(fewest+i)
			}
			if want := load * kept; !(math.Abs(mean-want) <= 1e-9*want) || fewest+len(chances) > size+1 {
				t.Errorf("a load of %g on %d spares has %.12g in repair, want %.12g", load, size, mean, want)
			}
		}
	}
}

func TestRepairsUnderWayHaveResidualTimes(t *testing.T) {
	const runs = 10_000
	repair := dist.Constant{Value: 10}
	p := NewPool(1, repair, sim.NewKey(1))
	p.PutInService(0.1, repair)
	var wait float64
	for replication := range uint64(runs) {
		p.Reset(replication, false)
		wait += p.Await(1) / runs
	}
	// The spare is away half of the time, for a uniform share of its repair.
	const want, deviation = 2.5, 3.23
	if math.Abs(wait-want) > 4*deviation/math.Sqrt(runs) {
		t.Errorf("the mean wait is %g, want %g", wait, want)
	}
}
