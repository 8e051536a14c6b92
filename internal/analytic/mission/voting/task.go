package voting

import (
	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
	"github.com/faultsim/faultsim/internal/analytic/mission"
)

// negligible is the chance below which a course of a task is no longer followed.
const negligible = 1e-100

// A position is where a task stands as a piece begins. With the number of pieces that have been run, it gives the time.
type position struct {
	piece        int // the next one, from 0
	count        int // of re-executions
	backoffs     int
	replacements int
}

// A front holds all the positions that a task can be in after some number of pieces, in the order in which they were reached.
// Each has a matrix of chances, from the hardware's state at the release to its state now.
type front struct {
	positions []position
	chances   map[position]dense.Matrix
}

// at returns the matrix of a position, to be added to.
func (f *front) at(p position, states int) dense.Matrix {
	chances, reached := f.chances[p]
	if !reached {
		chances = dense.New(states, states)
		f.chances[p] = chances
		f.positions = append(f.positions, p)
	}
	return chances
}

func newFront() *front { return &front{chances: map[position]dense.Matrix{}} }

// A task is one that is followed vote by vote.
type task struct {
	*solver
	first int // of the period's rows that it fills
	ahead *front
}

// follow fills the period's rows for a task that is released with some count of re-executions.
func (s *solver) follow(count int) error {
	t := task{solver: s, first: count * s.states, ahead: newFront()}
	t.ahead.at(position{count: count}, s.states).Add(dense.Identity(s.states, s.states))
	for run := 0; len(t.ahead.positions) > 0; run++ {
		now := t.ahead
		t.ahead = newFront()
		for _, p := range now.positions {
			if err := t.vote(run, p, now.chances[p]); err != nil {
				return err
			}
		}
	}
	return nil
}

// vote takes the chances of a position through the next piece and its vote.
func (t *task) vote(run int, p position, chances dense.Matrix) error {
	left := t.neglect(p, chances)
	if !left {
		return nil
	}
	if err := t.charge(stepOverhead + float64(len(chances.Data))); err != nil {
		return err
	}
	end := t.timeOfVote(run, p)
	if t.isLost(end, p) {
		t.giveUp(p, chances)
		return nil
	}
	t.afterFailure(p, chances)
	if t.Rollback {
		p.count = 0
	}
	if p.piece == t.Votes-1 {
		return t.finish(end, p, chances)
	}
	p.piece++
	t.addProduct(t.ahead.at(p, t.states), chances, t.passAndSave)
	return nil
}

// timeOfVote returns when the next vote ends. It is built from counts, so that its rounding does not grow with the task.
func (t *task) timeOfVote(run int, p position) float64 {
	worked := float64(run+1)*t.exposed + float64(p.piece)*t.Save
	return worked + float64(p.backoffs)*(t.Backoff+t.Restore) + float64(p.replacements)*(t.Reconfigure+t.Restore)
}

// isLost reports whether the task is sure to fail by its deadline.
// Where spares can run out, one that cannot be in time may yet call for a spare, and that comes first.
func (t *task) isLost(endOfVote float64, p position) bool {
	if t.limited() {
		return endOfVote > t.cutoff
	}
	rest := float64(t.Votes-1-p.piece) * (t.Save + t.exposed)
	return endOfVote+rest > t.cutoff
}

// partOf returns the part of the period to which a position belongs.
func (t *task) partOf(p position) mission.Period {
	if t.limited() {
		return t.byCalls[p.replacements]
	}
	return t.byCalls[0]
}

// giveUp counts chances as failures. Those that called for too many spares get their cause from [mission.WithSpares].
func (t *task) giveUp(p position, chances dense.Matrix) {
	addRowSums(t.partOf(p).Fail[mission.Deadline][t.first:], chances)
}

// neglect takes the negligible chances out of a matrix, and reports whether any are left.
func (t *task) neglect(p position, chances dense.Matrix) (left bool) {
	neglected := t.partOf(p).Neglected[t.first:]
	for state := range chances.Rows {
		row := chances.Row(state)
		for i, chance := range row {
			if chance >= negligible {
				left = true
				continue
			}
			neglected[state] += chance
			row[i] = 0
		}
	}
	return left
}

// afterFailure follows the chances that the vote fails, up to the next piece.
func (t *task) afterFailure(p position, chances dense.Matrix) {
	if !t.Rollback {
		p.piece = 0
	}
	if p.count < t.Reexecutions {
		p.count++
		p.backoffs++
		t.addProduct(t.ahead.at(p, t.states), chances, t.failAndWait)
		return
	}
	failed := dense.New(t.states, 1)
	t.addProduct(failed, chances, t.failing)
	p.count = 0
	p.replacements++
	if t.limited() && p.replacements > t.Spares {
		t.giveUp(p, failed)
		return
	}
	t.addProduct(t.ahead.at(p, t.states), failed, t.renewed)
}

// finish follows the chances that the last vote passes, up to the next release.
func (t *task) finish(end float64, p position, chances dense.Matrix) error {
	passAndIdle, err := t.passAndIdle(end)
	if err != nil {
		return err
	}
	done := dense.New(t.states, t.states)
	t.addProduct(done, chances, passAndIdle)
	next := t.partOf(p).Next
	for state := range t.states {
		floats.Add(next.Row(t.first + state)[p.count*t.states:][:t.states], done.Row(state))
	}
	return nil
}

func addRowSums(sums []float64, m dense.Matrix) {
	for i := range m.Rows {
		sums[i] += floats.Sum(m.Row(i))
	}
}
