package simplex

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
)

// A place is where the task stands.
type place struct {
	piece int64   // the last checkpoint
	since float64 // work done since
}

// A step is an action, taken so many times in a row. The Duration of a replay is the work that it redoes.
type step struct {
	Action
	times int
}

// A script is all that a policy would do about one error, were each action to fail. It ends in giving up.
type script []step

const (
	// maxActions is how long a policy may go on about one error before it is taken never to give up.
	maxActions = 3_000_000
	// askEffort is what one question to a policy costs, in operations.
	askEffort = 60
)

func (s *solver) script(at place, c cause) script {
	situation := Situation{
		Module:          c.module,
		Returning:       c.returning,
		WorkLeft:        max(0, s.Work-float64(at.piece)*s.interval-at.since),
		SinceCheckpoint: at.since,
		Checkpoint:      at.piece,
	}
	var steps script
	for asked := 0; s.healthy(); asked++ {
		action := s.ask(situation)
		isTrial := action.Kind == RetryInstruction || action.Kind == Attempt
		repeats := len(steps) > 0 && isTrial && !action.Reconfigure && steps[len(steps)-1].Action == action
		if repeats {
			steps[len(steps)-1].times++
		} else {
			steps = append(steps, step{s.normalized(action, at), 1})
		}
		switch {
		case action.Kind == RollBack || action.Kind == Restart:
			return steps
		case asked == maxActions:
			s.fail(analytic.Assumption("a policy that gives up in the end"))
		case action.Kind == Replay:
			situation.Replays++
		default:
			situation.Retries++
		}
		situation.Last = action.Kind
	}
	return nil
}

// ask also puts the question for another copy, as like copies are lumped.
func (s *solver) ask(situation Situation) Action {
	s.spent += askEffort
	action := s.policy(situation)
	if copies := s.Modules[situation.Module].Count; copies > 1 {
		for _, situation.Copy = range []int{1, copies - 1} {
			if s.policy(situation) != action {
				s.fail(analytic.Assumption("a policy that treats all copies of a module alike"))
			}
		}
	}
	if action.Kind < Retry || action.Kind > Restart || !(action.Duration >= 0) || action.Back < 0 {
		s.fail(analytic.Assumption("a policy whose answers the machine can carry out"))
	}
	return action
}

// normalized clears what an action does not use, so that equal deeds are equal steps.
func (s *solver) normalized(a Action, at place) Action {
	back := int(min(int64(a.Back), at.piece))
	switch a.Kind {
	case Retry, Attempt:
		return Action{Kind: a.Kind, Reconfigure: a.Reconfigure, Duration: a.Duration}
	case Replay:
		return Action{Kind: a.Kind, Reconfigure: a.Reconfigure, Back: back, Duration: float64(back)*s.interval + at.since}
	case RollBack:
		return Action{Kind: a.Kind, Reconfigure: a.Reconfigure, Back: back}
	}
	return Action{Kind: a.Kind, Reconfigure: a.Reconfigure}
}

func (s script) has(kind Kind) bool {
	return slices.ContainsFunc(s, func(one step) bool { return one.Kind == kind })
}

// split parts the script after its last retry. From there on, the kind of instruction does not matter.
func (s script) split() (retries, rest script) {
	end := 0
	for i, one := range s {
		if one.Kind == Retry || one.Kind == RetryInstruction || one.Kind == Attempt {
			end = i + 1
		}
	}
	return s[:end], s[end:]
}

// A digest stands for some scripts and times in a cache. Times count to twelve digits.
type digest uint64

func (d digest) with(word uint64) digest {
	const odd = 0x9e3779b97f4a7c15
	mixed := (uint64(d) ^ word + 1) * odd
	return digest((mixed ^ mixed>>29) * odd)
}

func (d digest) withTime(time float64) digest { return d.with((math.Float64bits(time) + 0x800) >> 12) }

func (d digest) withScript(s script) digest {
	for _, one := range s {
		kind := uint64(one.Kind)
		if one.Reconfigure {
			kind |= 1 << 8
		}
		d = d.with(kind).with(uint64(one.Back)).with(uint64(one.times)).withTime(one.Duration)
	}
	return d
}

// distance returns how unlike the decisions in two scripts are, from 0 to 1. A replay's length is no decision.
func distance(a, b script) (most float64) {
	if len(a) != len(b) {
		return 1
	}
	for i, one := range a {
		other := b[i]
		switch {
		case one.Kind != other.Kind || one.Reconfigure != other.Reconfigure || one.Back != other.Back || one.times != other.times:
			return 1
		case one.Kind != Replay && one.Duration != other.Duration:
			most = max(most, 1-min(one.Duration, other.Duration)/max(one.Duration, other.Duration))
		}
	}
	return most
}
