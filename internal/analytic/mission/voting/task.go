package voting

import (
	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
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

// An outcome holds the courses of a task that used some number of spares. Its rows are the hardware's states at the release.
type outcome struct {
	done      map[int]dense.Matrix // by the count of re-executions: to the state at the next release
	late      []float64
	callsFor  []float64 // one more spare, by the deadline
	neglected []float64
}

func newOutcome(states int) outcome {
	return outcome{map[int]dense.Matrix{}, make([]float64, states), make([]float64, states), make([]float64, states)}
}

// neglect takes the negligible chances out of a matrix, and reports whether any are left.
func (o outcome) neglect(chances dense.Matrix) (left bool) {
	for state := range chances.Rows {
		row := chances.Row(state)
		for i, chance := range row {
			if chance >= negligible {
				left = true
				continue
			}
			o.neglected[state] += chance
			row[i] = 0
		}
	}
	return left
}

// A task is one that is followed vote by vote.
type task struct {
	*solver
	outcomes []outcome // by the spares used
	ahead    *front
}

// follow returns the outcomes, by the spares used, of a task that is released with some count of re-executions.
func (s *solver) follow(count int) ([]outcome, error) {
	t := task{solver: s, outcomes: make([]outcome, s.pools), ahead: newFront()}
	for used := range t.outcomes {
		t.outcomes[used] = newOutcome(s.states)
	}
	t.ahead.at(position{count: count}, s.states).Add(dense.Identity(s.states, s.states))
	for run := 0; len(t.ahead.positions) > 0; run++ {
		now := t.ahead
		t.ahead = newFront()
		for _, p := range now.positions {
			if err := t.vote(run, p, now.chances[p]); err != nil {
				return nil, err
			}
		}
	}
	return t.outcomes, nil
}

// vote takes the chances of a position through the next piece and its vote.
func (t *task) vote(run int, p position, chances dense.Matrix) error {
	left := t.outcomeOf(p).neglect(chances)
	if !left {
		return nil
	}
	if err := t.charge(stepOverhead + float64(len(chances.Data))); err != nil {
		return err
	}
	end := t.timeOfVote(run, p)
	if t.isLost(end, p) {
		addRowSums(t.outcomeOf(p).late, chances)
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

func (t *task) outcomeOf(p position) outcome {
	if t.limited() {
		return t.outcomes[p.replacements]
	}
	return t.outcomes[0]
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
	floats.Add(t.outcomeOf(p).callsFor, failed.Data)
	if p.replacements == t.Spares {
		return
	}
	p.count = 0
	p.replacements++
	t.addProduct(t.ahead.at(p, t.states), failed, t.renewed)
}

// finish follows the chances that the last vote passes, up to the next release.
func (t *task) finish(end float64, p position, chances dense.Matrix) error {
	passAndIdle, err := t.passAndIdle(end)
	if err != nil {
		return err
	}
	done := t.outcomeOf(p).done
	if _, reached := done[p.count]; !reached {
		done[p.count] = dense.New(t.states, t.states)
	}
	t.addProduct(done[p.count], chances, passAndIdle)
	return nil
}

func addRowSums(sums []float64, m dense.Matrix) {
	for i := range sums {
		sums[i] += floats.Sum(m.Row(i))
	}
}
