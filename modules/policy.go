package modules

import "fmt"

// A Policy decides how to recover. It is asked when an error is detected, and
// again each time that its answer fails.
//
// Workers share a policy, so Decide must not change it. One that remembers is a [Learner].
type Policy interface {
	Decide(*Incident) Action
}

// PolicyFunc makes a Policy of a function.
type PolicyFunc func(*Incident) Action

// Decide calls f.
func (f PolicyFunc) Decide(i *Incident) Action { return f(i) }

// A Planner is a policy that takes checkpoints, or votes more than once.
type Planner interface {
	Policy
	Plan() Plan
}

// A Plan is what a policy does while all is well.
type Plan struct {
	Interval float64 // running time between checkpoints; 0 for none
	Votes    int     // votes in a task on a machine that votes; 0 means 1
	// Rollback saves the state after each passed vote but the last, so that a RollBack repeats only the piece that failed.
	Rollback bool
	// Levels are where checkpoints are kept, in place of the machine's costs of taking and restoring one.
	Levels *Levels
	// Verifies makes a verification follow every piece of work, at whose end every latent error is detected.
	Verifies     bool
	Verification float64 // its time
	// MinCopies is the fewest copies of the module with spares on which the job runs on; 0 means all.
	MinCopies int
	// Rejoin is the number of copies for which a job that has shrunk stops to grow again; 0 means 1.
	Rejoin int
	// RetireAfter is the removal that retires a copy of a module with spares; 0 means never.
	RetireAfter int
}

// PlanOf returns the policy's plan, or the zero plan if it has none.
func PlanOf(p Policy) Plan {
	if planner, ok := p.(Planner); ok {
		return planner.Plan()
	}
	return Plan{}
}

// A Learner is a policy that remembers through the tasks of one replication.
//
// If it is a [Planner], it is asked for its plan again after each outcome and at each task's start. A new Interval counts
// from the checkpoint that the task goes on from; if the work since then has reached it, a checkpoint is taken at once.
// Votes may change at a task's start or a restart. Any other change is a [PolicyError].
type Learner interface {
	Policy
	// Clone returns a copy for one worker.
	Clone() Learner
	// Forget is called at the start of each replication.
	Forget()
	// Observe is called after each action, and with a Finish at the end of each task.
	Observe(Outcome)
}

// A BulkLearner is a learner that can be told at once of the many tasks of a mission in which no error arises.
// Any other is told of each, so its missions may hold at most [MostObservedPeriods].
type BulkLearner interface {
	Learner
	// ObserveMany stands for so many calls of Observe with a Finish. Where the work is drawn, Took is for its mean.
	// The plan in force holds for them all.
	ObserveMany(o Outcome, times int64)
}

// An Explainer is a policy that can give its reasons, for traces.
type Explainer interface {
	Policy
	// Explain is called just after Decide.
	Explain(*Incident) string
}

// An Incident is all that a policy is told: what a real system could know. It
// holds nothing of the faults' kinds or lengths, nor whether an error was latent.
// Its methods give the clock, the time left to the deadline and the spares.
// A policy may read it during the call, and must copy what it wants to keep.
type Incident struct {
	Module    int  // the index of the module that raised the error
	Copy      int  // which of its copies
	Returning bool // that fault has been active before

	Work            float64 // the task's fault-free running time
	WorkLeft        float64
	Checkpoint      int64   // the last checkpoint; the task's beginning is number 0
	SinceCheckpoint float64 // work done since then; add the interval for each earlier one

	// What has been tried for this error. All of it failed.
	Last             ActionKind // 0 at first
	Retries, Replays int

	Vote int // the vote that failed, from 1
	// Reexecutions counts those of any task since the last reconfiguration. With [Plan.Rollback], a passed vote also ends the count.
	Reexecutions int

	readings readings
}

// An Outcome is how an action ended.
type Outcome struct {
	Action    Action
	Took      float64
	Succeeded bool
}

// An ActionKind is a way to recover.
type ActionKind uint8

// The kinds of action.
const (
	// Retry waits until no fault is active, for at most the action's Duration.
	// It cannot undo an error that was latent or is unretryable.
	Retry ActionKind = iota + 1
	// RetryInstruction runs the failed instruction once more.
	RetryInstruction
	// Attempt waits for the action's Duration, whatever the faults do, and then spends the cost of a retry.
	// It succeeds if no fault is active during that, and the error is neither latent nor unretryable.
	Attempt
	// RollBack restores a checkpoint and resumes work from it. If an error that
	// has been detected spoiled the checkpoint, the restore ends in that error
	// again, with Last set to RollBack and the checkpoint discarded.
	RollBack
	// Replay restores a checkpoint and redoes the work up to the error. It fails
	// if a fault is active meanwhile, or the checkpoint is spoiled.
	Replay
	// Restart resumes from the beginning of the task, on a machine that votes after the action's Duration.
	Restart
	// Finish is no answer to an incident; it tells a [Learner] that a task is done.
	Finish
)

// An Action is a policy's answer. A machine that votes can only Restart, or RollBack under a plan with Rollback.
type Action struct {
	Kind ActionKind
	// Reconfigure first replaces the module that raised the error, and all that hold a fault.
	Reconfigure bool
	Duration    float64 // the limit of a Retry, which may be +Inf; the wait before an Attempt, or after a failed vote
	// Back is for RollBack and Replay: 0 is the last checkpoint, 1 the one before.
	// With levels, it is the newest usable one that is no later.
	Back int
}

// RetryFor retries for at most the given time.
func RetryFor(duration float64) Action { return Action{Kind: Retry, Duration: duration} }

// Reconfigure replaces the faulty modules and restarts the task.
func Reconfigure() Action { return Action{Kind: Restart, Reconfigure: true} }

func (a Action) String() string {
	checkpoint := "the last checkpoint"
	if a.Back > 0 {
		checkpoint = fmt.Sprintf("%d before the last checkpoint", a.Back)
	}
	text := fmt.Sprintf("action %d", a.Kind)
	switch a.Kind {
	case Retry:
		text = fmt.Sprintf("retry for at most %.6g", a.Duration)
	case RetryInstruction:
		text = "retry the instruction"
	case Attempt:
		text = fmt.Sprintf("retry after a wait of %.6g", a.Duration)
	case RollBack:
		text = "roll back to " + checkpoint
		if a.Duration != 0 {
			text += fmt.Sprintf(" after %.6g", a.Duration)
		}
	case Replay:
		text = "replay from " + checkpoint
	case Restart:
		text = "restart"
		if a.Duration != 0 {
			text = fmt.Sprintf("restart after %.6g", a.Duration)
		}
	case Finish:
		text = "finish"
	}
	if a.Reconfigure {
		return "reconfigure and " + text
	}
	return text
}
