package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A reward is something that adds up.
type reward int

const (
	retrying reward = iota
	checkpointing
	lostWork
	restoring
	reconfigurations
	corruption
	rewards
)

// A route is a stretch of the task. Each row gives, for one way to set out, the chance of getting
// through to each state, that of giving up by each exit into each entry, and the rewards until then.
// Giving up loses the work done on the route, and lostWork holds that.
type route struct {
	dense.Matrix
	work float64
}

// A segment is a route that sets out from each state, less the identity. That keeps the digits of slow rates.
type segment route

func (s *solver) column(r reward) int { return len(s.states) + s.exits + int(r) }

func (s *solver) givingUp(row []float64) float64 { return floats.Sum(row[len(s.states):][:s.exits]) }

func (s *solver) through(row []float64) float64 { return floats.Sum(row[:len(s.states)]) }

func (s *solver) nothing() segment { return segment{Matrix: dense.New(len(s.states), s.width)} }

// losing returns a copy of some rows in which giving up loses so much more work.
func (s *solver) losing(rows dense.Matrix, work float64) dense.Matrix {
	rows = rows.Clone()
	for i := range rows.Rows {
		rows.Row(i)[s.column(lostWork)] += work * s.givingUp(rows.Row(i))
	}
	return rows
}

func (s *solver) follow(first route, next segment) route {
	joined := route{first.Clone(), first.work + next.work}
	s.addProduct(joined.Matrix, first.Matrix, 0, s.losing(next.Matrix, first.work))
	return joined
}

func (s *solver) join(first, next segment) segment {
	joined := segment{first.Clone(), first.work + next.work}
	joined.AddScaled(1, next.Matrix)
	s.addProduct(joined.Matrix, first.Matrix, 0, next.Matrix)
	// Whatever gives up in the second loses the work of the first too.
	givingUp := dense.New(next.Rows, 1)
	for i := range next.Rows {
		givingUp.Data[i] = s.givingUp(next.Row(i))
	}
	for i := range joined.Rows {
		chance := givingUp.Data[i] + floats.Dot(first.Row(i)[:next.Rows], givingUp.Data)
		joined.Row(i)[s.column(lostWork)] += first.work * chance
	}
	return joined
}

func (s *solver) repeat(one segment, times int64) segment {
	all := s.nothing()
	for ; times > 0 && s.healthy(); times /= 2 {
		if times%2 == 1 {
			all = s.join(all, one)
		}
		if times > 1 {
			one = s.join(one, one)
		}
	}
	return all
}

// advance returns the segment of a time under one generator. The time is work if working is set.
func (s *solver) advance(generator dense.Matrix, time float64, working bool) segment {
	_, doublings := math.Frexp(time * fastestRate(generator) / shortStep)
	doublings = max(0, doublings)
	short := math.Ldexp(time, -doublings)
	result := s.nothing()
	if working {
		result.work = short
	}
	term := generator.Scaled(short)
	for k := 1.0; k <= taylorTerms; k++ {
		// The kth term grows as the kth power of time, so on average it gives up k/(k+1) of the way.
		result.AddScaled(1, term)
		for i := range term.Rows {
			result.Row(i)[s.column(lostWork)] += result.work * k / (k + 1) * s.givingUp(term.Row(i))
		}
		term = s.product(generator, term)
		floats.Scale(short/(k+1), term.Data)
	}
	for ; doublings > 0 && s.healthy(); doublings-- {
		result = s.join(result, result)
	}
	return result
}

// leastEscape is the chance of getting out of a loop below which rounding would spoil the answer.
const leastEscape = 1e-10

// unwind takes the routes that follow some exits, a row for each exit and entry from the column first on.
// It returns where those exits lead in the end, however often they are taken again.
func (s *solver) unwind(loop dense.Matrix, first int) dense.Matrix {
	n := loop.Rows
	divisor, rest := dense.Identity(n, n), loop.Clone()
	for i := range n {
		again := rest.Row(i)[first : first+n]
		floats.Sub(divisor.Row(i), again)
		clear(again)
	}
	rest = rest.Resized(rest.Cols + 1)
	for i := range n {
		rest.Row(i)[loop.Cols] = 1 // counts the rounds
	}
	ends := s.divide(divisor, rest)
	for i := range n {
		rounds := ends.Row(i)[loop.Cols]
		if !(rounds > 0 && rounds < 1/leastEscape) {
			s.fail(analytic.ErrHopeless)
		}
		s.mostRounds = max(s.mostRounds, rounds)
	}
	return ends.Resized(loop.Cols)
}

// close replaces some exits of the rows with where they lead in the end.
func (s *solver) close(rows dense.Matrix, first int, ends dense.Matrix) dense.Matrix {
	closed := rows.Clone()
	for i := range closed.Rows {
		clear(closed.Row(i)[first : first+ends.Rows])
	}
	s.addProduct(closed, rows, first, ends)
	return closed
}
