package policies

import (
	"github.com/faultsim/faultsim/modules"
)

// Reconfigure replaces the faulty modules and restarts, at every error.
type Reconfigure struct{}

// Decide implements [modules.Policy].
func (Reconfigure) Decide(*modules.Incident) modules.Action { return modules.Reconfigure() }

// Explain implements [modules.Explainer].
func (Reconfigure) Explain(*modules.Incident) string { return "it never retries" }

// Traits implements [Describer].
func (Reconfigure) Traits() Traits { return Traits{Restarts: true} }
