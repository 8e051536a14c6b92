package modules

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/spec"
)

// Costs are the times that recovery takes.
type Costs struct {
	Retry       float64 // setting up the retry of one instruction
	Restore     float64 // loading a checkpoint
	Reconfigure float64 // replacing modules, with the machine down
	Checkpoint  float64
	Vote        float64
	Rejoin      float64 // growing again, with the machine down
}

// A Machine is modules, their workload, and what recovery costs.
type Machine struct {
	Modules  []Module
	Workload Workload
	Costs    Costs
}

// Redundant reports whether the machine is replicas that vote.
func (m Machine) Redundant() bool { return len(m.Modules) > 0 && m.Modules[0].Kind.Votes() }

// HasPart reports whether the machine can spend time in that way at all, under a plan.
func (m Machine) HasPart(part Part, plan Plan) bool {
	switch part {
	case Checkpointing, Restoring:
		return !m.Redundant() || plan.Rollback
	case Waiting, Verifying:
		return !m.Redundant()
	case Voting:
		return m.Redundant()
	case Slowdown:
		return !m.Redundant() && slices.ContainsFunc(m.Modules, func(module Module) bool { return module.Spares != nil })
	}
	return true
}

// Groups returns the fault processes as the workload meets them: faults that
// the code corrects, or that strike a module not in use, are harmless.
// There is one for each module; see also [Machine.CommonGroups].
func (m Machine) Groups() []faults.Group {
	groups := make([]faults.Group, len(m.Modules))
	for i, module := range m.Modules {
		groups[i] = faults.Group{Process: module.Faults, Count: module.Copies()}
		groups[i].Harmless = 1 - (1-module.Faults.Harmless)*(1-module.ECC)*m.Workload.Usage(i)
		if module.Kind.Votes() {
			groups[i].Count = module.Voters()
		}
	}
	return groups
}

// Pieces returns the number of pieces into which checkpoints cut the work. An
// interval that divides the work but for rounding leaves no sliver.
func Pieces(work, interval float64) float64 { return course.Pieces(work, interval) }

// Validate reports the first thing that keeps the machine from being simulated.
func (m Machine) Validate() error {
	if err := m.ValidateModules(); err != nil {
		return err
	}
	w, c := m.Workload, m.Costs
	if !spec.AreDurations(w.Deadline, c.Retry, c.Restore, c.Reconfigure, c.Checkpoint, c.Vote, c.Rejoin) {
		return errors.New("costs and the deadline must be finite and not negative")
	}
	if err := m.validatePeriod(); err != nil {
		return err
	}
	if work := w.Length(); work == nil || work.Validate() != nil || !(work.Mean() > 0) || !spec.AreDurations(work.Mean()) {
		return errors.New("the workload needs work above 0, or instructions and a mix")
	}
	var shares float64
	for _, class := range w.Mix {
		shares += class.Share
		unknown := slices.ContainsFunc(class.Uses, func(i int) bool { return i < 0 || i >= len(m.Modules) })
		if unknown || !spec.AreShares(class.Share, class.Unretryable) || !spec.AreDurations(class.Time) || class.Time == 0 {
			return fmt.Errorf("class %q needs shares from 0 to 1, a time above 0, and modules that exist", class.Name)
		}
	}
	const tolerance = 1e-9
	if len(w.Mix) > 0 && math.Abs(shares-1) > tolerance {
		return fmt.Errorf("the shares of the mix sum to %.10g; make them sum to 1", shares)
	}
	return nil
}

// ValidateModules is the part of Validate that needs no workload.
func (m Machine) ValidateModules() error {
	modules := m.Modules
	if len(modules) == 0 {
		return errors.New("the machine has no modules")
	}
	for _, m := range modules {
		err := spec.Validate(m, len(modules) == 1)
		if err != nil {
			return fmt.Errorf("module %q: %w", m.Name, err)
		}
	}
	return nil
}
