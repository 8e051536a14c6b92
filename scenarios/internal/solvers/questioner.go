package solvers

import (
	"math"
	"reflect"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/simplex"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
)

// The solver's kinds of action, and the machine's at the same places.
var (
	solverKinds = []simplex.Kind{
		0, simplex.Retry, simplex.RetryInstruction, simplex.RollBack, simplex.Replay, simplex.Restart, simplex.Attempt,
	}
	machineKinds = []modules.ActionKind{
		0, modules.Retry, modules.RetryInstruction, modules.RollBack, modules.Replay, modules.Restart, modules.Attempt,
	}
)

// A questioner puts the solver's questions to a policy, and watches for a reading that the solver's states do not hold.
type questioner struct {
	policy      modules.Policy
	work        float64
	hasDeadline bool
	incident    modules.Incident
	read        modules.Reading
}

func newQuestioner(m modules.Machine, p modules.Policy, work float64) *questioner {
	return &questioner{policy: p, work: work, hasDeadline: m.Workload.Deadline > 0}
}

func (q *questioner) ask(s simplex.Situation) simplex.Action {
	q.incident = modules.Incident{
		Module:          s.Module,
		Copy:            s.Copy,
		Returning:       s.Returning,
		Work:            q.work,
		WorkLeft:        s.WorkLeft,
		Checkpoint:      s.Checkpoint,
		SinceCheckpoint: s.SinceCheckpoint,
		Last:            machineKinds[slices.Index(solverKinds, s.Last)],
		Retries:         s.Retries,
		Replays:         s.Replays,
	}
	q.incident.Watch(&q.read)
	a := q.policy.Decide(&q.incident)
	if q.declines() != nil {
		return simplex.Action{} // no action at all stops the solver
	}
	kind := solverKinds[max(0, slices.Index(machineKinds, a.Kind))]
	return simplex.Action{Kind: kind, Reconfigure: a.Reconfigure, Duration: a.Duration, Back: a.Back}
}

// declines returns why the answers so far may not be the simulator's, or nil.
// The spares cannot vary, as the solver takes no machine with a pool.
func (q *questioner) declines() error {
	switch {
	case q.read&modules.ReadClock != 0:
		return analytic.Assumption("a policy that does not read the clock")
	case q.read&modules.ReadTaskTime != 0:
		return analytic.Assumption("a policy that does not read the task's time")
	case q.read&modules.ReadTimeLeft != 0 && q.hasDeadline:
		return analytic.Assumption("a policy that does not read the time left to the deadline")
	}
	return nil
}

// survey looks for a reading that a user's policy takes only at some copy, checkpoint or share of the work, which the solver samples.
func (q *questioner) survey(model *simplex.Model) {
	const leastPlaces, mostPlaces = 4096, 100_000
	if isBuiltIn(q.policy) {
		return
	}
	interval := model.Work
	if model.Interval > 0 {
		interval = min(interval, model.Interval)
	}
	for index, module := range model.Modules {
		if module.ArrivalRate == 0 {
			continue
		}
		copies := max(1, module.Count)
		places := int(min(mostPlaces, max(leastPlaces, float64(copies), 2*model.Work/interval)))
		for place := range places {
			done := model.Work * (float64(place) + 0.5) / float64(places)
			piece := math.Floor(done / interval)
			s := simplex.Situation{
				Module: index, Copy: place % copies,
				WorkLeft: model.Work - done, Checkpoint: int64(piece), SinceCheckpoint: max(0, done-piece*interval),
			}
			q.askThrough(s)
			if module.IntermittentShare > 0 {
				s.Returning = true
				q.askThrough(s)
			}
		}
	}
}

// askThrough asks about one error, and again after each of the first few actions that can fail.
func (q *questioner) askThrough(s simplex.Situation) {
	const mostActions = 8
	for range mostActions {
		s.Last = q.ask(s).Kind
		switch s.Last {
		case simplex.Retry, simplex.RetryInstruction, simplex.Attempt:
			s.Retries++
		case simplex.Replay:
			s.Replays++
		default:
			return
		}
	}
}

// isBuiltIn is false for a type that only embeds a built-in policy.
func isBuiltIn(p modules.Policy) bool {
	t := reflect.TypeOf(p)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath() == reflect.TypeFor[policies.Reconfigure]().PkgPath()
}
