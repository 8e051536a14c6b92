package tmr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A Belief is what the Bayes policy holds about the replicas' own faults and any
// common one. Get it from [Solver.Belief]. Learning does not allocate.
type Belief struct {
	tables           *tables
	chances, scratch vector
	saved            int // the pieces of this task that need not be run again
}

// Belief returns the Bayes policy's belief about new hardware. The period is a mission's, or 0 if tasks follow at once.
func (s *Solver) Belief(period float64) (Belief, error) {
	t, err := s.tabulate(period)
	if err != nil {
		return Belief{}, err
	}
	return Belief{tables: t, chances: faultless(s.states), scratch: make(vector, s.states)}, nil
}

// Clone returns a belief that shares the tables, but learns apart.
func (b *Belief) Clone() Belief {
	const cacheLine = 16 // numbers, which keep one worker's writes from another's
	states := len(b.chances)
	room := make(vector, 2*states+2*cacheLine)[cacheLine:]
	copy(room, b.chances)
	return Belief{tables: b.tables, chances: room[:states], scratch: room[states : 2*states], saved: b.saved}
}

// Reset returns to new hardware at the beginning of a task.
func (b *Belief) Reset() {
	clear(b.chances)
	b.chances[0] = 1
	b.saved = 0
}

// Reconfigured takes in the new hardware, and any restore, that followed a failure at the given vote.
func (b *Belief) Reconfigured(vote int) {
	copy(b.chances, b.tables.solver.renewed)
	b.resume(vote)
}

func (b *Belief) resume(failedVote int) {
	b.saved = 0
	if b.tables.solver.model.Rollback {
		b.saved = failedVote - 1
	}
}

// Worthwhile reports whether to re-execute, when work that began under the
// belief has failed at the given vote of the task, from 1.
func (b *Belief) Worthwhile(vote int) bool { return b.chances.dot(b.tables.gainAt[vote-1-b.saved]) > 0 }

// Failed updates the belief for work that failed at the given vote of the task.
func (b *Belief) Failed(vote int) {
	passes := vote - 1 - b.saved
	b.learnPower(b.tables.onward, uint64(passes-passes%fewPasses))
	b.learn(b.tables.failAfter[passes%fewPasses]())
	b.resume(vote)
}

// BackedOff updates the belief for the wait before a re-execution, and any restore.
func (b *Belief) BackedOff() {
	if wait := b.tables.solver.wait; wait.Rows > 0 {
		b.learn(wait)
	}
}

// Finished updates the belief for the remaining votes of a task that took so long, and the idle time until the next.
func (b *Belief) Finished(took float64) {
	t := b.tables
	b.learnPower(t.onward, uint64(t.solver.votes-1-b.saved))
	b.learn(t.solver.pass)
	b.saved = 0
	if took < t.period {
		b.learnPower(t.idleTicks, uint64(math.Round((1-took/t.period)*ticksInPeriod)))
	}
}

// Passed updates the belief for whole tasks in which every vote passed, each with its idle time. Its cost is logarithmic.
func (b *Belief) Passed(tasks int64) { b.learnPower(b.tables.quietTasks, uint64(tasks)) }

// learn takes the chances, from each state, of each next one together with what was seen.
func (b *Belief) learn(seen dense.Matrix) {
	clear(b.scratch)
	for state, chance := range b.chances {
		if chance != 0 {
			floats.AddScaled(b.scratch, chance, seen.Row(state))
		}
	}
	floats.ScaleTo(b.chances, 1/b.scratch.sum(), b.scratch)
}

// Cost returns the expected cost of re-executing, once Failed has updated the belief.
func (b *Belief) Cost() float64 { return b.tables.giveUp - b.chances.dot(b.tables.gain) }

// GiveUp returns C2, the mean time to complete the task, or under rollback the piece, by always reconfiguring.
func (b *Belief) GiveUp() float64 { return b.tables.giveUp }

// Solve returns the means of one task under the policy. It starts from new hardware, whatever has been learnt.
func (b *Belief) Solve() (analytic.Means, error) { return b.tables.Solve() }

// Sketch is a quick Solve, good enough to rank settings.
func (b *Belief) Sketch() (analytic.Means, error) { return b.tables.Sketch() }

// Possible reports whether the model allows the votes that were seen.
func (b *Belief) Possible() bool { return b.chances.sum() > 0 }

// Permanent returns the chance of a permanent fault, in some replica or common to all.
func (b *Belief) Permanent() float64 { return b.chanceOf(b.tables.solver.hardware.Permanent) }

// CommonActive returns the chance that a common fault is active.
func (b *Belief) CommonActive() float64 { return b.chanceOf(b.tables.solver.hardware.CommonActive) }

func (b *Belief) chanceOf(holds func(state int) bool) (total float64) {
	for state, chance := range b.chances {
		if holds(state) {
			total += chance
		}
	}
	return total
}
