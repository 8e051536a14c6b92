package policies

import (
	"fmt"

	"github.com/faultsim/faultsim/modules"
)

// FixedRetry retries every error alike, and then reconfigures and restarts.
type FixedRetry struct {
	Duration float64
	Attempts int // if above 0, retries of the instruction, in place of Duration
}

// Decide implements [modules.Policy].
func (p FixedRetry) Decide(i *modules.Incident) modules.Action {
	switch {
	case p.Attempts == 0:
		return retryOnce(i, p.Duration)
	case i.Retries < p.Attempts:
		return modules.Action{Kind: modules.RetryInstruction}
	}
	return modules.Reconfigure()
}

// Explain implements [modules.Explainer].
func (p FixedRetry) Explain(i *modules.Incident) string {
	if p.Attempts > 0 {
		return fmt.Sprintf("%d of %d attempts are spent", i.Retries, p.Attempts)
	}
	return explainRetry(i, "; it treats all alike")
}

// Traits implements [Describer].
func (p FixedRetry) Traits() Traits { return Traits{RetryLimit: p.Duration, Restarts: true} }
