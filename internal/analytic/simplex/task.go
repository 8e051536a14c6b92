package simplex

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// totals are the rewards of one task.
type totals [rewards]float64

// A closedPiece leads from one checkpoint to the next, or to a restart.
type closedPiece struct {
	fromWork    segment
	fromRestore route // a row for each entry
}

// closePiece follows a piece's rollbacks. Earlier holds the pieces before it, as far back as a rollback goes.
func (c *course) closePiece(piece int64, earlier []closedPiece) closedPiece {
	open := c.open(piece)
	if c.shape.exits == rollbackExit || !c.healthy() {
		return closedPiece{fromWork: open}
	}
	entries := len(c.entries)
	loop := dense.New((c.shape.exits-rollbackExit)*entries, c.width)
	for back := 0; back < c.shape.exits-rollbackExit && back <= len(earlier); back++ {
		returned := c.returning(piece, earlier[len(earlier)-back:])
		copy(loop.Data[back*entries*c.width:], c.follow(returned, open).Data)
	}
	first := len(c.states) + rollbackExit*entries
	ends := c.unwind(loop, first)
	restored := dense.Matrix{Rows: entries, Cols: c.width, Data: ends.Data[:entries*c.width]}
	return closedPiece{segment{c.close(open.Matrix, first, ends), open.work}, route{restored, open.work}}
}

// returning leads from a rollback over some pieces, perhaps none, back to where the piece's work begins.
func (c *course) returning(piece int64, redone []closedPiece) route {
	if len(redone) == 0 {
		start := place{piece: piece}
		return c.follow(route{Matrix: c.sceneAt(start).afresh()}, c.pause(start, c.Restore, restoring))
	}
	way := route{redone[0].fromRestore.Clone(), redone[0].fromRestore.work}
	for _, next := range redone[1:] {
		way = c.follow(way, next.fromWork)
	}
	// Those pieces' work is lost if it is done again. If a restart comes first, that counts it.
	for i := range way.Rows {
		way.Row(i)[c.column(lostWork)] += way.work * c.through(way.Row(i))
	}
	return route{Matrix: way.Matrix}
}

// alike reports that the policy does the same in some pieces, as far as a sample of them shows.
func (c *course) alike(first, end int64) bool {
	const gaps = 3
	samples := min(end-first, int64(8*c.gaps))
	want := c.signature(first, gaps)
	for i := int64(1); i < samples; i++ {
		// Pieces are taken in pairs, lest the sample fall in step with the policy.
		piece := first + int64(float64(end-1-first)*float64(i)/float64(samples-1))
		if c.signature(piece, gaps) != want || c.signature(piece-1, gaps) != want {
			return false
		}
	}
	return true
}

// attempt leads from the task's beginning to its end, or to a restart.
func (c *course) attempt() route {
	way := route{Matrix: c.sceneAt(place{}).afresh()}
	deepest := max(0, c.shape.exits-rollbackExit-1)
	firstSteady := int64(max(1, c.shape.oldestAge-1)) // the first piece with all the checkpoints behind it that a replay needs
	var earlier []closedPiece
	for piece := int64(0); piece < c.pieces && c.healthy(); piece++ {
		closed := c.closePiece(piece, earlier)
		last := c.pieces - 1
		if piece == firstSteady && piece < last && deepest == 0 && c.alike(piece, last) {
			way = c.follow(way, c.repeat(closed.fromWork, last-piece))
			piece = last - 1
			continue
		}
		if piece > firstSteady && piece < last && c.pieces > maxUnlikePieces {
			c.fail(analytic.Assumption("a policy that does the same in every piece, if there are over 100,000"))
		}
		way = c.follow(way, closed.fromWork)
		earlier = append(earlier, closed)
		earlier = earlier[max(0, len(earlier)-deepest):]
	}
	return way
}

// maxUnlikePieces is the most pieces that are solved one by one, under a policy that differs between them.
const maxUnlikePieces = 100_000

// totals returns the means over the tasks.
func (c *course) totals() (mean totals) {
	attempt := c.attempt()
	if !c.healthy() {
		return mean
	}
	task := c.unwind(attempt.Matrix, len(c.states)+restartExit)
	// A step holds, for each entry, the chances of the next task's entry and then the rewards.
	n := len(c.entries)
	step := dense.New(n, n+int(rewards))
	for i := range n {
		row := step.Row(i)
		copy(row[n:], task.Row(i)[c.column(0):])
		for j, end := range c.states {
			row[max(0, slices.Index(c.entries, end.condition))] += task.Row(i)[j]
			if end.pending > 0 {
				row[n+int(corruption)] += task.Row(i)[j]
			}
		}
	}
	tasks := max(1, c.Tasks)
	at := dense.Units([]int{0}, step.Cols)
	for left := tasks; left > 0; left /= 2 {
		if left%2 == 1 {
			at = c.afterTasks(at, step)
		}
		step = c.afterTasks(step, step)
	}
	floats.ScaleTo(mean[:], 1/float64(tasks), at.Row(0)[n:])
	return mean
}

// afterTasks moves the chances in some rows on, and adds to their rewards.
func (c *course) afterTasks(rows, step dense.Matrix) dense.Matrix {
	after := c.product(rows, step)
	for i := range rows.Rows {
		floats.Add(after.Row(i)[step.Rows:], rows.Row(i)[step.Rows:])
	}
	return after
}
