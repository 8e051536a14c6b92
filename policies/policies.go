// Package policies holds the recovery policies. Each is a [modules.Policy], and
// most can also say what the analytic models predict for them.
package policies

import (
	"fmt"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/modules"
)

// An Assumption is one that a solver makes, and that the machine does not meet.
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
