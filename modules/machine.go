package modules

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/course"
)

// A Kind is what a module is.
type Kind string

// The kinds of module. One that votes, TMR or Lockstep, makes up a whole machine; the others are simplex.
const (
	CPU      Kind = "cpu"
	Memory   Kind = "memory"
	IO       Kind = "io"
	TMR      Kind = "tmr"
	Lockstep Kind = "lockstep"
)

// Votes reports whether a module of the kind is replicas that vote.
func (k Kind) Votes() bool { return k == TMR || k == Lockstep }

// A Module is a part that can be replaced. With only its Faults set, every
// error is detected the moment that a fault turns active.
type Module struct {
	Name     string
	Kind     Kind
	Count    int // independent copies; 0 means 1
	Replicas int // TMR: 3, 5 or 7; 0 means 3
	Faults   faults.Process

	// Latent is the share of errors that are not detected at once: 1 - coverage.
	Latent float64
	// Latency is the time until a latent error is detected. If nil, it is a
	// geometric number of instructions where there is a mix, and else endless.
	Latency dist.Dist

	ECC     float64   // memory: the share of faults that the code corrects
	Scrub   float64   // memory: the period of a scrub that finds every latent error; 0 for none
	Timeout float64   // how long the job stands still before an error is detected
	Voter   dist.Dist // with voting: the time between voter faults; nil for none

	Reconfigure dist.Dist // the time to replace it; nil for the machine's cost
	Spares      *Spares   // nil for as many as it takes
	Common      *Common   // nil if its copies fail only one by one
}

// Spares are the pool from which a module's copies are replaced.
type Spares struct {
	Count int // with voting, each is a whole set of replicas
	// Repair is the time until a copy that was taken out joins the pool. In a mission it may be nil, for never.
	Repair dist.Dist
}

// Common faults strike a whole domain of copies, such as a rack. Each domain holds one at a time.
type Common struct {
	Faults faults.Process // of one domain
	Size   int            // copies in a domain, which must divide their number; 0 means all
}

// Domains returns the number of domains into which common faults cut the copies.
func (m Module) Domains() int {
	switch {
	case m.Common == nil:
		return 0
	case m.Common.Size == 0 || m.Kind.Votes():
		return 1
	}
	return m.Copies() / m.Common.Size
}

// Copies returns the number of copies of the module.
func (m Module) Copies() int { return max(1, m.Count) }

// Voters returns the number of replicas that vote, which is 0 for a simplex module.
func (m Module) Voters() int {
	const pair, triple = 2, 3
	switch m.Kind {
	case Lockstep:
		return pair
	case TMR:
		return cmp.Or(m.Replicas, triple)
	}
	return 0
}

// A Workload is the tasks that a machine runs one after another.
type Workload struct {
	// Work is a task's fault-free running time, unless Instructions is set.
	Work         dist.Dist
	Instructions float64
	Mix          []Class
	Tasks        int     // 0 means 1
	Deadline     float64 // for each task; 0 for none
	// Period is the time between the releases of a mission's tasks; 0 for tasks that follow at once. It needs a Deadline no longer.
	Period float64
}

// A Class is the instructions that take the same time and use the same modules.
type Class struct {
	Name        string
	Share       float64 // of the instructions
	Time        float64
	Uses        []int   // indexes of modules
	Unretryable float64 // the share of its errors that no retry can undo
}

// InstructionTime returns the mean time of an instruction, which is 0 without a mix.
func (w Workload) InstructionTime() float64 {
	var mean float64
	for _, class := range w.Mix {
		mean += class.Share * class.Time
	}
	return mean
}

// Length returns the distribution of a task's fault-free running time.
func (w Workload) Length() dist.Dist {
	if w.Instructions > 0 {
		return dist.Constant{Value: w.Instructions * w.InstructionTime()}
	}
	return w.Work
}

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
		groups[i].Harmless = 1 - (1-module.Faults.Harmless)*(1-module.ECC)*m.usage(i)
		if module.Kind.Votes() {
			groups[i].Count = module.Voters()
		}
	}
	return groups
}

// usage returns the share of the time in which a module is in use.
func (m Machine) usage(module int) float64 {
	if len(m.Workload.Mix) == 0 {
		return 1
	}
	var used float64
	for _, class := range m.Workload.Mix {
		if slices.Contains(class.Uses, module) {
			used += class.Share * class.Time
		}
	}
	return min(1, used/m.Workload.InstructionTime())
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
	if !duration(w.Deadline, c.Retry, c.Restore, c.Reconfigure, c.Checkpoint, c.Vote, c.Rejoin) {
		return errors.New("costs and the deadline must be finite and not negative")
	}
	if err := m.validatePeriod(); err != nil {
		return err
	}
	if work := w.Length(); work == nil || work.Validate() != nil || !(work.Mean() > 0) || !duration(work.Mean()) {
		return errors.New("the workload needs work above 0, or instructions and a mix")
	}
	var shares float64
	for _, class := range w.Mix {
		shares += class.Share
		unknown := slices.ContainsFunc(class.Uses, func(i int) bool { return i < 0 || i >= len(m.Modules) })
		if unknown || !share(class.Share, class.Unretryable) || !duration(class.Time) || class.Time == 0 {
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
		err := m.Faults.Validate()
		for _, d := range []dist.Dist{m.Latency, m.Voter} {
			if err == nil && d != nil {
				err = d.Validate()
			}
		}
		err = cmp.Or(err, m.validateCommon(), m.validateReplacement())
		switch {
		case err != nil:
		case !share(m.Latent, m.ECC) || !duration(m.Scrub, m.Timeout):
			err = errors.New("shares must lie from 0 to 1, and times be finite and not negative")
		case m.Faults.Array != nil && (m.Kind != Memory || m.ECC > 0 || m.Scrub > 0):
			err = errors.New("an array needs a memory module, with no ECC or scrub beside the array's own")
		case m.Kind.Votes() && (len(modules) > 1 || m.Count > 1 || m.Faults.Log != nil):
			err = errors.New("a module that votes must be the only module, with no copies and no log")
		case m.Replicas != 0 && (m.Kind != TMR || !slices.Contains([]int{3, 5, 7}, m.Replicas)):
			err = errors.New("only a TMR module has replicas to count, and they must be 3, 5 or 7")
		}
		if err != nil {
			return fmt.Errorf("module %q: %w", m.Name, err)
		}
	}
	return nil
}

func duration(values ...float64) bool {
	return slices.Min(values) >= 0 && slices.Max(values) <= math.MaxFloat64
}

func share(values ...float64) bool { return slices.Min(values) >= 0 && slices.Max(values) <= 1 }
