package scenarios

import "github.com/faultsim/faultsim/scenarios/internal/keys"

// A Key documents one key of the scenario format: its Path and Doc, whether it is Required, and the variants that have it (Only).
type Key = keys.Entry

// Keys lists every key. Those of a distribution come last, under DISTRIBUTION.
func (c *Catalog) Keys() []Key { return keys.Reference(c.shape) }
