package memory_test

import (
	"fmt"
	"log"
	"math"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/sim"
)

// Chipkill survives one dead chip of 18 but not two, so the mean life is 1/18 + 1/17 of a chip's: 0.114.
func Example() {
	array := memory.Array{Chips: 18, Banks: 8, Rows: 1024, Columns: 1024, Width: 4, Code: memory.Chipkill}
	array.Faults[memory.Chip] = memory.Rates{Permanent: 1}
	if err := array.Validate(); err != nil {
		log.Fatal(err)
	}
	const lives, mostFaults = 100_000, 1000
	simulator := memory.NewSimulator(array)
	var stream sim.Stream
	var total float64
	for replication := range uint64(lives) {
		stream.Open(sim.NewKey(1), replication)
		life, _, _ := simulator.Life(&stream, math.Inf(1), mostFaults)
		total += life
	}
	fmt.Printf("mean life: %.2f\n", total/lives)
	// Output: mean life: 0.11
}
