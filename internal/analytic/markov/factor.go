package markov

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Limits on elimination: 12 bytes for each stored rate, and multiplications.
const (
	maxFill           = 4e7
	maxEliminationOps = 1e10
)

// errRange means that a result does not fit a float64, or that some state cannot leave the chain.
var errRange = errors.New("the time to leave the chain is endless, or above 1e308")

// Factors are a chain's states eliminated one by one, in the manner of
// Grassmann, Taksar and Heyman (1985). LU would find each pivot by subtracting,
// and lose every digit on a stiff chain; here it is the sum of the ways out.
type Factors struct {
	order        []int32 // the states, in the order of elimination
	lower, upper []sparseRow
	pivot        []float64
}

type sparseRow struct {
	columns []int32
	values  []float64
}

// A state whose rate of leaving is below leastPivot is taken to have no way out.
const leastPivot = 1e-300

// Factor eliminates the states. Every one must be able to leave the chain.
func (c *Chain) Factor() (*Factors, error) {
	n := c.States()
	order, err := c.eliminationOrder()
	if err != nil {
		return nil, err
	}
	f := &Factors{order: order, lower: make([]sparseRow, n), upper: make([]sparseRow, n), pivot: make([]float64, n)}
	place := make([]int32, n)
	for i, state := range order {
		place[state] = int32(i)
	}
	out, row := make([]float64, n), newWorkRow(n)
	var fill int
	var ops int64
	for i, state := range order {
		row.begin(int32(i))
		for _, a := range c.rows[state] {
			row.touch(place[a.to])
			row.values[place[a.to]] += a.rate
		}
		out[i] = c.out[state]
		for k, ok := row.nextEarlier(); ok; k, ok = row.nextEarlier() {
			row.values[k] /= f.pivot[k]
			out[i] += row.values[k] * out[k]
			row.addScaled(row.values[k], f.upper[k])
			ops += int64(len(f.upper[k].columns))
		}
		f.lower[i] = row.take(row.earlier)
		f.upper[i] = row.take(row.later)
		row.values[i] = 0 // a loop, which changes nothing
		f.pivot[i] = out[i] + floats.Sum(f.upper[i].values)
		if !(f.pivot[i] > leastPivot) {
			return nil, errRange
		}
		fill += len(row.earlier) + len(row.later)
		if fill > maxFill || ops > maxEliminationOps {
			return nil, errFill
		}
	}
	return f, nil
}

var errFill = fmt.Errorf("%w: eliminating the states takes over %g stored rates or %g operations", ErrTooLarge, maxFill, maxEliminationOps)

// Accumulate returns, for each starting state, the mean reward gathered before
// leaving, when each state pays the given reward per unit of time.
func (f *Factors) Accumulate(reward []float64) ([]float64, error) {
	x := f.permute(reward)
	for i, row := range f.lower {
		x[i] += row.dot(x)
	}
	for i, row := range slices.Backward(f.upper) {
		x[i] = (x[i] + row.dot(x)) / f.pivot[i]
	}
	return f.restore(x)
}

// Occupancy returns the mean time spent in each state before leaving, from a starting distribution.
func (f *Factors) Occupancy(start []float64) ([]float64, error) {
	x := f.permute(start)
	for i, row := range f.upper {
		x[i] /= f.pivot[i]
		row.scatter(x[i], x)
	}
	for i, row := range slices.Backward(f.lower) {
		row.scatter(x[i], x)
	}
	return f.restore(x)
}

func (f *Factors) permute(byState []float64) []float64 {
	x := make([]float64, len(f.order))
	for i, state := range f.order {
		x[i] = byState[state]
	}
	return x
}

func (f *Factors) restore(x []float64) ([]float64, error) {
	byState := make([]float64, len(x))
	for i, state := range f.order {
		byState[state] = x[i]
		if !(x[i] <= math.MaxFloat64) {
			return nil, errRange
		}
	}
	return byState, nil
}

func (r sparseRow) dot(x []float64) (sum float64) {
	for i, column := range r.columns {
		sum += r.values[i] * x[column]
	}
	return sum
}

func (r sparseRow) scatter(factor float64, x []float64) {
	for i, column := range r.columns {
		x[column] += factor * r.values[i]
	}
}

// A workRow is the row being eliminated, spread out densely.
type workRow struct {
	index          int32
	values         []float64
	touchedBy      []int32 // 1 + the last row that used the column
	pending        []int32 // earlier columns still to be eliminated, the least last
	sorted         int     // how much of pending is in order
	earlier, later []int32
}

func newWorkRow(n int) *workRow {
	return &workRow{values: make([]float64, n), touchedBy: make([]int32, n)}
}

func (w *workRow) begin(index int32) {
	w.index = index
	w.earlier = w.earlier[:0]
	w.later = w.later[:0]
	w.touchedBy[index] = index + 1
}

func (w *workRow) touch(column int32) {
	switch {
	case w.touchedBy[column] == w.index+1:
		return
	case column < w.index:
		w.pending = append(w.pending, column)
	default:
		w.later = append(w.later, column)
	}
	w.touchedBy[column] = w.index + 1
}

func (w *workRow) addScaled(factor float64, r sparseRow) {
	values := w.values
	touchedBy := w.touchedBy
	mark := w.index + 1
	for i, column := range r.columns {
		if touchedBy[column] != mark {
			w.touch(column)
		}
		values[column] += factor * r.values[i]
	}
}

// nextEarlier takes the least pending column.
func (w *workRow) nextEarlier() (column int32, ok bool) {
	if len(w.pending) == 0 {
		return 0, false
	}
	descending := func(a, b int32) int { return int(b - a) }
	if len(w.pending)-w.sorted > w.sorted {
		slices.SortFunc(w.pending, descending)
	} else {
		for i := w.sorted; i < len(w.pending); i++ {
			column := w.pending[i]
			at, _ := slices.BinarySearchFunc(w.pending[:i], column, descending)
			copy(w.pending[at+1:i+1], w.pending[at:i])
			w.pending[at] = column
		}
	}
	w.sorted = len(w.pending) - 1
	column = w.pending[w.sorted]
	w.pending = w.pending[:w.sorted]
	w.earlier = append(w.earlier, column)
	return column, true
}

// take moves the columns out of the work row.
func (w *workRow) take(columns []int32) sparseRow {
	r := sparseRow{slices.Clone(columns), make([]float64, len(columns))}
	for i, column := range columns {
		r.values[i], w.values[column] = w.values[column], 0
	}
	return r
}
