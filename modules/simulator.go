package modules

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/modules/internal/spares"
	"github.com/faultsim/faultsim/modules/internal/votes"
	"github.com/faultsim/faultsim/sim"
)

// DefaultMaxEvents is how many faults and actions one task may take: about a second's worth.
const DefaultMaxEvents = 20_000_000

// ErrUnfinished means that a task used up its events, or waits for ever.
var ErrUnfinished = errors.New("the task does not finish")

// The purposes of random streams.
const (
	forFaults = iota
	forWork
	_ // the numbers of the others must stay, for a seed to give the same results
	forReconfiguring
	forRepairs
)

// A Part is a way to spend time.
type Part uint8

// The parts of a completion time.
const (
	UsefulWork Part = iota
	Retrying        // with timeouts, and the backoff after a vote
	Checkpointing
	LostWork // work that is thrown away or replayed
	Restoring
	Reconfiguring
	Voting
	Waiting // for spares
	Verifying
	Slowdown // what working below full speed added, to useful and lost work alike
	NumParts
)

func (p Part) String() string {
	return [...]string{
		"useful_work", "retrying", "checkpointing", "lost_work", "restoring", "reconfiguring", "voting", "waiting", "verifying", "slowdown",
	}[p]
}

// A Recovery is what ended an incident on a simplex machine.
type Recovery uint8

// The ways in which an incident ends.
const (
	ByRetry Recovery = iota
	ByFirstReplay
	ByLaterReplay
	ByGivingUp // rolling back or restarting
	NumRecoveries
)

// A Task is what happened while one task ran.
type Task struct {
	Work float64
	// Time is the completion time, read from the clock. The parts that were Spent add up to it.
	Time             float64
	Spent            [NumParts]float64
	Reconfigurations int
	Retirements      int   // of copies, counted at their removal
	Events           int64 // of faults and decisions
	Corrupt          bool  // it ended with an error that had not been detected
	// Incidents counts the errors detected at once, and the latent ones.
	Incidents, LatentIncidents [NumRecoveries]int32
	// Exposure is the time outside recovery, in which those errors arose.
	Exposure float64
	// FirstFailure is the time of the first failed vote, or 0 if none failed.
	FirstFailure float64
}

// A Simulator runs one machine under one policy. It is not safe for concurrent
// use, and does not allocate once warm.
type Simulator struct {
	_ sim.Pad
	// MaxEvents bounds the events of one task.
	MaxEvents int64
	// CountsOverruns leaves rare ones out of a mission, for [Mission.Chances] to count by their chance.
	CountsOverruns bool

	machine    Machine
	redundant  bool
	voters     int
	replicas   votes.Replicas
	policy     Policy
	learner    Learner
	planner    Planner // the learner, if it has a plan
	replans    bool    // that plan may change
	failStop   bool    // workThroughStops may be used
	plan       Plan
	faults     *faults.System
	work       faults.Sampler
	randomWork bool // else every task has the fixed work
	fixedWork  float64
	workKey    sim.Key
	stream     sim.Stream
	trace      func(Event)
	cutoff     float64 // the time past which a task is given up: a mission's deadline, or +Inf
	down       float64 // time that the faults' clock has not seen, since a mission's latest release

	reconfigurer *spares.Reconfigurer // nil where all reconfigurations are alike

	replication uint64
	task        Task
	incident    Incident
	answer      Action
	answered    bool // workThroughStops has asked the policy, and left its answer to decide
	simplex     detection.State
	mission     mission
	shrinking   shrinking
	_           sim.Pad
}

// NewSimulator returns a simulator. Those with the same key meet the same faults.
func NewSimulator(m Machine, p Policy, key sim.Key) (*Simulator, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	s := &Simulator{
		MaxEvents: DefaultMaxEvents, machine: m, redundant: m.Redundant(), policy: p, plan: PlanOf(p),
		work: faults.NewSampler(m.Workload.Length()), workKey: key.Child(forWork),
	}
	fixed, isFixed := m.Workload.Length().(dist.Constant)
	s.fixedWork = fixed.Value
	s.randomWork = !isFixed
	if p == nil {
		return nil, errors.New("the policy is nil")
	}
	if err := s.plan.validate(m); err != nil {
		return nil, err
	}
	if s.plan.Levels != nil { // a learner must not change them unseen
		s.plan.Levels = new(slices.Clone(*s.plan.Levels))
	}
	s.voters = m.Modules[0].Voters()
	s.layCourse()
	s.cutoff = math.Inf(1)
	if m.Workload.Period > 0 {
		s.cutoff = m.Workload.Deadline * (1 + course.Rounding)
		s.prepareMission()
	}
	if learner, ok := p.(Learner); ok {
		s.learner = learner.Clone()
		if s.learner == nil {
			return nil, &PolicyError{"the policy's Clone returned nil"}
		}
		s.policy = s.learner
		s.planner, _ = s.learner.(Planner)
		s.replans = Replans(s.learner)
	}
	if !m.Redundant() {
		s.simplex.Detectors = detection.NewDetectors(m.Modules, m.Workload)
		s.simplex.Latent = sim.Unshared[detection.PendingError](0)
	}
	if needsReconfigurer(m, s.plan) {
		s.reconfigurer = newReconfigurer(m, s.plan, key)
	}
	s.faults = faults.NewSystem(key.Child(forFaults), m.allGroups())
	s.prepareShrinking()
	s.failStop = s.canFailStop()
	s.replicas = votes.Replicas{Faults: s.faults, Voters: s.voters, Clock: &s.task.Time}
	return s, nil
}

// Policy returns the policy in use, which for a [Learner] is the simulator's own copy.
func (s *Simulator) Policy() Policy { return s.policy }

// Reset starts a replication on faultless hardware, with each pool of spares full unless it is in service.
func (s *Simulator) Reset(replication uint64) {
	s.faults.Reset(replication)
	s.resetMachine(replication, false)
}

func (s *Simulator) resetMachine(replication uint64, biased bool) {
	if s.randomWork {
		s.stream.Open(s.workKey, replication)
	}
	s.replication = replication
	s.down = 0
	s.mission.passed = 0
	s.mission.down = 0
	s.incident.Reexecutions = 0
	if s.reconfigurer != nil {
		s.reconfigurer.Reset(replication, biased)
	}
	if s.learner != nil {
		s.learner.Forget()
	}
}

// RunTask runs the next task on the hardware as the last one left it. The
// result is valid until the next call.
func (s *Simulator) RunTask() (*Task, error) {
	s.faults.Budget = s.MaxEvents
	work := s.fixedWork
	if s.randomWork {
		work = s.work.Draw(&s.stream)
	}
	if err := s.runTask(work); err != nil {
		return nil, err
	}
	s.task.Events = s.MaxEvents - s.faults.Budget
	return &s.task, nil
}

func (s *Simulator) runTask(work float64) (err error) {
	s.task = Task{}
	s.task.Work = work
	s.task.Spent[UsefulWork] = s.task.Work
	s.record(EventStart)
	if s.planner != nil {
		if err := s.replan(); err != nil {
			return err
		}
	}
	if s.redundant {
		err = s.runRedundant()
	} else {
		err = s.runSimplex()
	}
	if err == nil && s.faults.Budget < 0 {
		err = ErrUnfinished
	}
	if err != nil {
		return err
	}
	s.observe(Action{Kind: Finish}, s.task.Time, true)
	s.record(EventFinish)
	return nil
}

// Elapsed returns the time that the latest task has taken, even if it did not finish.
func (s *Simulator) Elapsed() float64 { return s.task.Time }

// Latest returns the replication in hand, and the latest incident that the policy was told of, or nil.
func (s *Simulator) Latest() (replication uint64, incident *Incident) {
	told := s.incident.Work > 0 && (!s.redundant || s.incident.Vote > 0)
	if told {
		incident = new(s.incident)
	}
	return s.replication, incident
}

// decide asks the policy, and carries out the reconfiguration that its answer may begin with.
func (s *Simulator) decide() (Action, error) {
	s.faults.Budget--
	if s.faults.Budget < 0 {
		return Action{}, ErrUnfinished
	}
	if s.task.Time > s.cutoff {
		return Action{}, errLate
	}
	action := s.answer
	if !s.answered {
		s.takeReadings()
		action = s.policy.Decide(&s.incident)
	}
	s.answered = false
	if !s.canPerform(action) {
		return action, &PolicyError{fmt.Sprintf("the policy answered %q, which this machine cannot do", action)}
	}
	if s.trace != nil {
		s.recordDecision(action)
	}
	if action.Duration > s.cutoff {
		action.Duration = 2 * s.cutoff // waiting on could not make the task any more late
	}
	if action.Reconfigure {
		return action, s.reconfigure()
	}
	return action, nil
}

func (s *Simulator) canPerform(action Action) bool {
	switch {
	case !(action.Duration >= 0) || action.Back < 0:
		return false
	case s.redundant:
		return action.Kind == Restart || s.plan.Rollback && action.Kind == RollBack && action.Back == 0
	case action.Kind == Attempt:
		return action.Duration <= math.MaxFloat64
	}
	return action.Kind >= Retry && action.Kind <= Restart
}

func (s *Simulator) reconfigure() error {
	switch {
	case s.redundant:
		return s.replaceReplicas()
	case s.reconfigurer != nil:
		return s.replace()
	}
	s.faults.Renew(s.simplex.Current.Module, s.simplex.Current.Copy)
	s.finishReconfiguration(s.machine.Costs.Reconfigure)
	return nil
}

// standStill lets time pass with the machine down.
func (s *Simulator) standStill(duration float64) {
	s.faults.Down(duration)
	s.down += duration
	s.task.Time += duration
}

func (s *Simulator) finishReconfiguration(cost float64) {
	s.faults.Down(cost)
	s.countReconfiguration(cost)
	s.record(EventRenewed)
}

func (s *Simulator) countReconfiguration(cost float64) {
	s.down += cost
	s.task.Time += cost
	s.task.Spent[Reconfiguring] += cost
	s.task.Reconfigurations++
}

func (s *Simulator) observe(action Action, took float64, succeeded bool) {
	if s.learner != nil {
		s.learner.Observe(Outcome{action, took, succeeded})
	}
}

// next waits for a fault to change, and keeps the task's time.
func (s *Simulator) next(within float64) (*faults.Fault, float64) {
	f, elapsed := s.faults.Next(within)
	s.task.Time += elapsed
	return f, elapsed
}

// spend lets time pass whatever happens, and reports whether no fault was active in it.
func (s *Simulator) spend(part Part, duration float64) (clean bool) {
	s.task.Spent[part] += duration
	return s.pass(duration)
}

// pass is spend for time that is accounted for elsewhere, or not at all.
func (s *Simulator) pass(duration float64) (clean bool) {
	clean = s.faults.Active() == 0
	for {
		f, elapsed := s.next(duration)
		if f == nil {
			return clean
		}
		clean = clean && !f.Active
		duration -= elapsed
	}
}
