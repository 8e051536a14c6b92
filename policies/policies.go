// Package policies holds the built-in recovery policies. Each is a [modules.Policy]: at every error
// the machine asks it what to do.
//
//   - [Reconfigure] never retries. [FixedRetry] and [Backoff] retry every error alike.
//   - [LeeShin] and [HouShin] work out how long to retry from the machine's faults.
//     [LeeShinMLE] and [LeeShinBayes] learn that as they go.
//   - [Checkpoint] rolls back to periodic checkpoints. [Koren] retries and replays before it restarts.
//   - [TMRReexecute] and [TMRBayes] answer the failed votes of a TMR machine.
//
// A policy only decides. A scenario finds the exact solver for a built-in one by its type, and puts any
// other, also one that embeds a built-in policy, to a general solver that asks it what it would do.
// A policy of your own can say more through the optional interfaces, such as [Solver] and [Describer].
package policies

import (
	"fmt"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
)

// An Assumption is one that a solver makes, and that the machine does not meet. A [Solver] returns it to decline.
type Assumption = analytic.Assumption

// retryOnce is the answer of every policy that retries for a time, and then gives up.
func retryOnce(i *modules.Incident, duration float64) modules.Action {
	if i.Last == 0 && duration != 0 {
		return modules.RetryFor(duration)
	}
	return modules.Reconfigure()
}

func explainRetry(i *modules.Incident, basis string) string {
	switch {
	case i.Last != 0:
		return "the retry failed"
	case i.Returning:
		return fmt.Sprintf("a returning fault with %.4g of work left%s", i.WorkLeft, basis)
	}
	return fmt.Sprintf("a new fault with %.4g of work left%s", i.WorkLeft, basis)
}
