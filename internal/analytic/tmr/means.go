package tmr

import (
	"errors"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/faultsim/faultsim/analytic"
)

const (
	// leastSuccess is the chance of finishing below which a stage is hopeless.
	leastSuccess = 1e-100

	// The limits on following the hardware from stage to stage until its state settles.
	maxAttempts     = 1e6
	maxFollowEffort = 5e10
)

var errUnsettled = errors.New("the hardware's state does not settle over so many tasks, votes and re-executions")

// A cycle is what happens until a stage is done or the replicas are replaced.
type cycle struct {
	success, replaced, pieces, retried float64
}

// add adds the given number of another cycle.
func (c *cycle) add(count float64, other cycle) {
	c.success += count * other.success
	c.replaced += count * other.replaced
	c.pieces += count * other.pieces
	c.retried += count * other.retried
}

// try adds an attempt from the state v.
func (s *Solver) try(c *cycle, v vector) {
	c.success += v.dot(s.attempt.passes)
	c.pieces += v.dot(s.attempt.failedPieces)
}

// counted is the hardware by the re-executions that are spent. Counts past its end have no chance.
type counted []vector

func (h *counted) addScaled(factor float64, other counted) {
	for len(*h) < len(other) {
		*h = append(*h, nil)
	}
	for n := range other {
		(*h)[n].addScaled(factor, other[n])
	}
}

// equals compares by ratio, since the rare states make the tail.
func (h counted) equals(other counted) bool {
	if len(h) != len(other) {
		return false
	}
	for n := range h {
		for state := range h[n] {
			if !scalar.EqualWithinAbsOrRel(h[n][state], other[n][state], 1e-100, 1e-13) {
				return false
			}
		}
	}
	return true
}

// A walk follows the hardware through tasks in a row, re-executing up to some number of times.
type walk struct {
	*Solver
	times     int
	fresh     cycle // one that follows a reconfiguration
	freshDone counted

	total     cycle
	meanStart counted // the hardware with which a task drawn at random begins
	attempts  float64
}

func (s *Solver) walk(times, tasks int) (*walk, error) {
	if times < 0 || tasks < 1 {
		return nil, errors.New("there must be a task, and re-executions must not be negative")
	}
	const tasksToSettle = 100 // roughly
	s.attempt.expect(min(1+times, maxAttempts) * min(tasks, tasksToSettle))
	w := &walk{Solver: s, times: times}
	w.fresh, w.freshDone = w.reexecuting(counted{s.renewed})
	if w.exhausted() {
		return nil, errUnsettled
	}
	if !(w.fresh.success > leastSuccess) {
		return nil, analytic.ErrHopeless
	}
	hardware := counted{faultless(s.states)}
	for left := tasks; left > 0; left-- {
		c, done := w.task(hardware)
		if w.exhausted() {
			return nil, errUnsettled
		}
		alike := 1
		if hardware.equals(done) {
			alike = left
		}
		w.total.add(float64(alike), c)
		w.meanStart.addScaled(float64(alike)/float64(tasks), hardware)
		if alike == left {
			break
		}
		hardware = done
	}
	return w, nil
}

// productEffort returns the operations in a vector's product with a matrix.
func (s *Solver) productEffort() float64 { return float64(2 * s.states * s.states) }

func (w *walk) effort() float64 { return w.attempts * float64(w.attempt.steps+2) * w.productEffort() }

func (w *walk) exhausted() bool { return w.attempts > 2*maxAttempts || w.effort() > maxFollowEffort }

// task runs one to its end, and returns the hardware then.
func (w *walk) task(hardware counted) (total cycle, done counted) {
	for left := w.stages; !w.exhausted(); left-- {
		var c cycle
		c, done = w.stage(hardware)
		total.add(1, c)
		if left == 1 {
			break
		}
		saved := counted{done[0].after(w.save)}
		if hardware.equals(saved) { // all later stages are the same
			total.add(float64(left-1), c)
			break
		}
		hardware = saved
	}
	return total, done
}

// stage runs one until it passes, with all the reconfigurations that this takes.
func (w *walk) stage(hardware counted) (cycle, counted) {
	c, done := w.reexecuting(hardware)
	renewals := c.replaced / w.fresh.success
	c.add(renewals, w.fresh)
	done.addScaled(renewals, w.freshDone)
	return c, done
}

// reexecuting runs one cycle, and returns the hardware in those that get the stage done.
func (w *walk) reexecuting(hardware counted) (c cycle, done counted) {
	var failed vector
	for n := 0; n <= w.times && !w.exhausted(); n++ {
		if n >= len(hardware) && failed.sum() == 0 {
			break
		}
		w.attempts++
		c.retried += failed.sum()
		begun := failed.after(w.wait)
		if n < len(hardware) {
			begun.addScaled(1, hardware[n])
		}
		w.try(&c, begun)
		var passed vector
		passed, failed = w.attempt.run(begun)
		if w.model.Rollback && n > 0 { // a passed vote resets the count
			done[0].addScaled(1, passed)
		} else {
			done = append(done, passed)
		}
	}
	c.replaced = failed.sum()
	return c, done
}

// Reexecute returns the means, over some tasks in a row, of re-executing up to
// the given number of times between reconfigurations, or under rollback in a row.
func (s *Solver) Reexecute(times, tasks int) (analytic.Means, error) {
	w, err := s.walk(times, tasks)
	if err != nil {
		return analytic.Means{}, err
	}
	return s.means(w.total)
}

// faultFreeTime returns that of a task in which every vote passes.
func (s *Solver) faultFreeTime() float64 {
	return float64(s.votes)*s.period + float64(s.stages-1)*s.model.Save
}

// means divides what some cycles took by the tasks that they finished.
func (s *Solver) means(c cycle) (analytic.Means, error) {
	if !(c.success > leastSuccess) {
		return analytic.Means{}, analytic.ErrHopeless
	}
	m := s.model
	tasks := c.success / float64(s.stages)
	pieces := c.pieces / tasks
	replaced := c.replaced / tasks
	retried := c.retried / tasks
	waiting := retried * s.backoff
	restoring := (retried + replaced) * m.Restore
	value := func(x float64) analytic.Value { return analytic.Value{Value: x, Error: precision * x} }
	return analytic.Means{
		CompletionTime:   value(s.faultFreeTime() + pieces*s.period + waiting + restoring + replaced*m.Reconfigure),
		Reconfigurations: value(replaced),
		Retrying:         value(waiting),
		Checkpointing:    value(float64(s.stages-1) * m.Save),
		Restoring:        value(restoring),
		LostWork:         value(pieces * m.Work / float64(s.votes)),
		Voting:           value((pieces + float64(s.votes)) * m.Vote),
	}, nil
}
