package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// An incident is where errors have got to. It has a row for each condition in which one may begin.
type incident struct {
	open dense.Matrix // over the conditions: no action has succeeded yet
	// Over the conditions: work goes on, with the latent errors kept by a retry or undone by a replay.
	kept, undone dense.Matrix
	ends         dense.Matrix // the columns of a segment that follow its states
}

func (s *solver) newIncident(open dense.Matrix) *incident {
	return &incident{open, dense.New(open.Rows, open.Cols), dense.New(open.Rows, open.Cols), dense.New(open.Rows, s.width-len(s.states))}
}

func (in *incident) add(share float64, other *incident) {
	in.open.AddScaled(share, other.open)
	in.kept.AddScaled(share, other.kept)
	in.undone.AddScaled(share, other.undone)
	in.ends.AddScaled(share, other.ends)
}

// circumstances are all that an incident depends on, but for its script.
type circumstances struct {
	cause
	latent bool // the error was
	age    int  // checkpoints completed since the oldest latent error
	// falling is the rate at which other latent errors fall due. Only the chance that none does is then followed.
	falling float64
}

type incidentKey struct {
	circumstances
	script digest
	whole  bool
}

// resolve follows a script to its end.
func (s *solver) resolve(steps script, c circumstances) *incident {
	if !steps.has(Replay) {
		c.age = 0
	}
	key := incidentKey{c, digest(0).withScript(steps), true}
	if known := s.incidents[key]; known != nil {
		return known
	}
	retries, rest := steps.split()
	retried := s.retry(retries, c)
	if c.falling > 0 { // only the retries' successes are wanted
		return retried
	}
	in := s.newIncident(dense.New(retried.open.Rows, retried.open.Cols))
	in.add(1, retried)
	for _, one := range rest {
		s.perform(in, one, c, Class{})
	}
	s.incidents[key] = in
	return in
}

// retry follows the timeout and the first part of a script, for each class of error.
func (s *solver) retry(steps script, c circumstances) *incident {
	if !steps.has(Replay) {
		c.age = 0
	}
	key := incidentKey{c, digest(0).withScript(steps), false}
	if known := s.incidents[key]; known != nil {
		return known
	}
	start := s.newIncident(dense.Units(s.beginnings[c.cause], s.hardware.size()))
	if timeout := s.Modules[c.module].Timeout; timeout > 0 && !c.latent {
		s.earn(start, retrying, timeout, start.open)
		start.open = s.drift.over(start.open, timeout).Scaled(math.Exp(-c.falling * timeout))
	}
	all := s.newIncident(dense.New(start.open.Rows, start.open.Cols))
	for _, class := range s.classes(steps, c) {
		in := s.newIncident(dense.New(start.open.Rows, start.open.Cols))
		in.add(1, start)
		for _, one := range steps {
			s.perform(in, one, c, class)
		}
		all.add(class.Share, in)
	}
	s.incidents[key] = all
	return all
}

// classes returns those that the steps tell apart, each wholly retryable or wholly not.
func (s *solver) classes(steps script, c circumstances) (classes []Class) {
	mix := s.Modules[c.module].Classes
	switch {
	case c.latent:
		return []Class{{Share: 1, Time: s.Instruction, Unretryable: 1}}
	case len(mix) == 0 || len(steps) == 0:
		return []Class{{Share: 1}}
	case !steps.has(RetryInstruction):
		merged := Class{Share: 1}
		for _, class := range mix {
			merged.Unretryable += class.Share * class.Unretryable
		}
		mix = []Class{merged}
	}
	for _, class := range mix {
		classes = append(classes, Class{Share: class.Share * (1 - class.Unretryable), Time: class.Time})
		if class.Unretryable > 0 {
			classes = append(classes, Class{Share: class.Share * class.Unretryable, Time: class.Time, Unretryable: 1})
		}
	}
	return classes
}

// earn adds an amount of a reward for the chance in each row.
func (s *solver) earn(in *incident, r reward, amount float64, chances dense.Matrix) {
	for i := range chances.Rows {
		in.ends.Row(i)[s.exits+int(r)] += amount * floats.Sum(chances.Row(i))
	}
}

func (s *solver) perform(in *incident, one step, c circumstances, class Class) {
	if !s.healthy() {
		return
	}
	if one.Reconfigure {
		s.earn(in, reconfigurations, 1, in.open)
		renewed := dense.New(in.open.Rows, in.open.Cols)
		for i := range renewed.Rows {
			renewed.Row(i)[0] = floats.Sum(in.open.Row(i))
		}
		in.open = renewed
	}
	switch one.Kind {
	case Retry:
		s.wait(in, one.Duration, c.falling, class.Unretryable == 0)
	case RetryInstruction:
		s.attempt(in, trial{s.Retry, class.Time, class.Unretryable == 0, c.falling}, one.times)
	case Attempt:
		s.attempt(in, trial{one.Duration, s.Retry, class.Unretryable == 0, c.falling}, one.times)
	case Replay:
		s.replay(in, one, c)
	default:
		s.giveUp(in, one)
	}
}

// wait is a timed retry: the quiet conditions absorb.
func (s *solver) wait(in *incident, limit, falling float64, retryable bool) {
	n := s.hardware.size()
	after := s.waiting(falling).over(in.open, limit)
	for i := range after.Rows {
		in.ends.Row(i)[s.exits+int(retrying)] += after.Row(i)[n]
	}
	in.open = after.Resized(n)
	quiet := s.hardware.quietPart(in.open)
	active := in.open.Clone()
	active.AddScaled(-1, quiet)
	if math.IsInf(limit, 1) && floats.Max(active.Data) > stuckChance {
		s.fail(analytic.ErrHopeless)
	}
	if retryable {
		in.kept.AddScaled(1, quiet)
		in.open = active
	}
}

// stuckChance is more than rounding leaves after a wait without end.
const stuckChance = 1e-30

// waiting returns the flow of a timed retry, whose reward is its length.
func (s *solver) waiting(falling float64) *flow {
	if s.waits[falling] == nil {
		n := s.hardware.size()
		g := s.hardware.generator(func(from condition, _ transition) bool { return !from.quiet }).Resized(n + 1)
		for i, c := range s.hardware.conditions {
			if !c.quiet {
				g.Row(i)[i] -= falling
				g.Row(i)[n] = 1
			}
		}
		s.waits[falling] = newFlow(s.meter, g)
	}
	return s.waits[falling]
}

// A trial lets a time pass, and then succeeds if no fault is active during another. It takes both either way.
type trial struct {
	setUp, test float64
	canSucceed  bool
	falling     float64
}

func (s *solver) try(open dense.Matrix, t trial) (failed, succeeded dense.Matrix) {
	if t.falling > 0 {
		open = open.Scaled(math.Exp(-t.falling * (t.setUp + t.test)))
	}
	if t.setUp > 0 {
		open = s.drift.over(open, t.setUp)
	}
	failed = s.drift.over(open, t.test)
	if !t.canSucceed {
		return failed, dense.New(open.Rows, open.Cols)
	}
	quiet := s.hardware.quietPart(open)
	succeeded = s.calm.over(quiet, t.test)
	failed.AddScaled(-1, succeeded)
	return failed, succeeded
}

// attempt makes a trial up to so many times.
func (s *solver) attempt(in *incident, t trial, times int) {
	const few = 4
	tried := in.open // summed over the trials
	if times > few {
		tried = s.repeated(in, t, times)
	}
	for again := 1; again < times && times <= few; again++ {
		in.open, _ = s.try(in.open, t)
		tried = tried.Clone()
		tried.AddScaled(1, in.open)
	}
	s.earn(in, retrying, t.setUp+t.test, tried)
	_, succeeded := s.try(tried, t)
	in.kept.AddScaled(1, succeeded)
	in.open, _ = s.try(in.open, t)
}

// repeated moves the incident on to the beginning of the last of many trials, by doubling. It returns the sum over all their beginnings.
func (s *solver) repeated(in *incident, t trial, times int) (tried dense.Matrix) {
	n := s.hardware.size()
	sum := dense.Identity(n, n) // over a run of failures, of which power is the whole
	power, _ := s.try(sum, t)
	tried = dense.New(in.open.Rows, n)
	for left := times - 1; left > 0; left /= 2 {
		if left%2 == 1 {
			s.addProduct(tried, in.open, 0, sum)
			in.open = s.product(in.open, power)
		}
		sum.AddScaled(1, s.product(power, sum))
		power = s.product(power, power)
	}
	tried.AddScaled(1, in.open)
	return tried
}

func (s *solver) replay(in *incident, one step, c circumstances) {
	if s.latentTypes != nil && one.Back+1 > s.shape.oldestAge {
		s.shape.oldestAge = one.Back + 1
		s.fail(errWiden)
	}
	s.earn(in, restoring, s.Restore, in.open)
	s.earn(in, lostWork, one.Duration, in.open)
	unspoiled := c.age <= one.Back
	failed, succeeded := s.try(in.open, trial{0, s.Restore + one.Duration, unspoiled, c.falling})
	in.open = failed
	in.undone.AddScaled(1, succeeded)
}

func (s *solver) giveUp(in *incident, one step) {
	exit := restartExit
	if one.Kind == RollBack {
		exit = rollbackExit + one.Back
	}
	switch {
	case one.Kind == RollBack && s.latentTypes != nil:
		s.fail(analytic.Assumption("that no rollback meets a latent error, which would need the age of each"))
	case exit >= s.shape.exits || !one.Reconfigure && !s.shape.keepsFaults:
		s.shape.exits = max(s.shape.exits, exit+1)
		s.shape.keepsFaults = s.shape.keepsFaults || !one.Reconfigure
		s.fail(errWiden)
	default:
		for i := range in.open.Rows {
			for j, condition := range s.entries {
				in.ends.Row(i)[exit*len(s.entries)+j] += in.open.Row(i)[condition]
			}
		}
	}
}
