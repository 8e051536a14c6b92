package sim_test

import (
	"fmt"

	"github.com/faultsim/faultsim/sim"
)

func Example() {
	var queue sim.Queue[string]
	queue.Schedule(5, sim.Early, "repair")
	queue.Schedule(2, sim.Early, "failure")
	timeout := queue.Schedule(3, sim.Early, "timeout")
	queue.Cancel(timeout)
	for {
		event, _, fired := queue.Next(10 - queue.Now())
		if !fired {
			break
		}
		fmt.Println(queue.Now(), event)
	}
	// Output:
	// 2 failure
	// 5 repair
}

// A stream is found by its key and replication, whatever was drawn before.
func ExampleStream_Open() {
	const seed, forFailures, replication = 1, 0, 7
	key := sim.NewKey(seed, forFailures)
	var stream sim.Stream
	stream.Open(key, replication)
	first := stream.Exp()
	stream.Open(key, replication)
	fmt.Println(stream.Exp() == first)
	// Output: true
}
