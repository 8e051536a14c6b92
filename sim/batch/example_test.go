package batch_test

import (
	"context"
	"fmt"
	"log"

	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/batch"
	"github.com/faultsim/faultsim/sim/stats"
)

// Two units in parallel, each with a mean life of 1, last for 1.5 on average.
func Example() {
	key := sim.NewKey(1)
	model := batch.Model{
		Layout: stats.Layout{Columns: 1},
		NewReplicator: func() batch.Replicator {
			var stream sim.Stream
			return func(index uint64, row []float64) error {
				stream.Open(key, index)
				row[0] = max(stream.Exp(), stream.Exp())
				return nil
			}
		},
	}
	var state batch.State
	err := batch.Run(context.Background(), model, batch.Span{To: 100_000}, &state, batch.Options{Workers: 4})
	if err != nil {
		log.Fatal(err)
	}
	life := state.Tally.Mean(0)
	fmt.Printf("%.1f from %d replications\n", life.Value, life.N)
	// Output: 1.5 from 100000 replications
}
