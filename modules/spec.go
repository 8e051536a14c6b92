package modules

import "github.com/faultsim/faultsim/modules/internal/spec"

// A Module is a part that can be replaced. With only its Faults set, every error is detected the moment that a fault turns active.
// See [spec.Module] for its fields.
type Module = spec.Module

// A Kind is what a module is.
type Kind = spec.Kind

// The kinds of module. One that votes, TMR or Lockstep, makes up a whole machine; the others are simplex.
const (
	CPU      = spec.CPU
	Memory   = spec.Memory
	IO       = spec.IO
	TMR      = spec.TMR
	Lockstep = spec.Lockstep
)

// Spares are the pool from which a module's copies are replaced.
type Spares = spec.Spares

// Common faults strike a whole domain of copies, such as a rack.
type Common = spec.Common

// A Workload is the tasks that a machine runs one after another. See [spec.Workload] for its fields.
type Workload = spec.Workload

// A Class is the instructions that take the same time and use the same modules.
type Class = spec.Class
