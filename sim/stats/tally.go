// Package stats sums up replications, and turns the sums into confidence intervals and verdicts.
//
// A replication is a row of numbers. Rows are added in blocks of [BlockSize],
// and the blocks' sums are accumulated without rounding. A result therefore
// depends on which blocks were run, but not on who ran them or in what order:
// workers, shards and resumed runs all give the same bits.
//
// A [Tally] holds the sums. For each column it gives a [Mean], a [Proportion] or a [Quantile], and each
// of those its confidence interval. [Mean.Judge] says whether an estimate agrees with an exact value.
package stats

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/sim"
)

// BlockSize is the number of consecutive replications that are summed together.
const BlockSize = 16

// A Layout describes the rows of a Tally.
type Layout struct {
	Columns int
	// Ranked lists the columns whose quantiles are wanted.
	Ranked []Ranked
}

// Ranked asks for the quantiles of a column. They are resolved to 0.4% of their
// distance from Floor, the least value possible.
type Ranked struct {
	Column int
	Floor  float64
}

// A Tally holds what rows add up to, in memory that does not grow with their number.
//
// NaN in a row means that the replication did not observe that column. +Inf means
// that it could not finish: the column then has no estimate, since a mean over
// the other replications would be a mean over the lucky ones.
type Tally struct {
	columns    []column
	histograms []histogram
	offsets    []float64 // nil for none
}

type column struct {
	origin     float64 // subtracted from every value, so that the variance does not cancel
	count      int64
	powers     [3]sum // of the values, their squares and their cubes
	unfinished bool
}

// NewTally returns an empty tally. Tallies that are to be merged must be given
// the same typical row.
func NewTally(layout Layout, typical []float64) *Tally {
	t := &Tally{columns: make([]column, layout.Columns)}
	for i, x := range typical {
		if math.Abs(x) <= math.MaxFloat64 {
			t.columns[i].origin = x
		}
	}
	for _, r := range layout.Ranked {
		t.histograms = append(t.histograms, histogram{Ranked: r})
	}
	return t
}

// Empty returns a tally of no rows that can be merged into t.
func (t *Tally) Empty() *Tally {
	empty := &Tally{columns: sim.Unshared[column](len(t.columns)), histograms: sim.Unshared[histogram](0)}
	for i := range t.columns {
		empty.columns[i].origin = t.columns[i].origin
	}
	for i := range t.histograms {
		empty.histograms = append(empty.histograms, histogram{Ranked: t.histograms[i].Ranked})
	}
	return empty
}

// Clear forgets all rows, and keeps the memory.
func (t *Tally) Clear() {
	for i := range t.columns {
		c := &t.columns[i]
		c.count, c.unfinished = 0, false
		for p := range c.powers {
			clear(c.powers[p].limbs)
		}
	}
	for i := range t.histograms {
		t.histograms[i].clear()
	}
}

// hugeSum is a sum of cubes from which further sums could overflow.
const hugeSum = 1e290

// AddBlock adds the rows of one block, which lie end to end in rows.
func (t *Tally) AddBlock(rows []float64) {
	width := len(t.columns)
	height := int64(len(rows) / len(t.columns))
	for i := range t.columns {
		c := &t.columns[i]
		sum, squares, cubes := powerSums(rows[i:], width, c.origin)
		c.count += height
		if math.IsNaN(sum) {
			var unobserved int64
			sum, squares, cubes, unobserved = observedPowerSums(rows[i:], width, c.origin)
			c.count -= unobserved
		}
		if math.Abs(cubes) < hugeSum {
			c.powers[0].add(sum)
			c.powers[1].add(squares)
			c.powers[2].add(cubes)
		} else {
			c.unfinished = true
		}
	}
	for i := range t.histograms {
		h := &t.histograms[i]
		for at := h.Column; at < len(rows); at += width {
			h.add(rows[at])
		}
	}
}

// powerSums adds up every so many values, less an origin. Inlined, its sums would not stay in registers.
//
//go:noinline
func powerSums(values []float64, stride int, origin float64) (sum, squares, cubes float64) {
	for at := uint(0); at < uint(len(values)); at += uint(stride) {
		d := values[at] - origin
		square := d * d
		sum += d
		squares += square
		cubes += square * d
	}
	return sum, squares, cubes
}

// observedPowerSums is like powerSums, but leaves out each NaN.
func observedPowerSums(values []float64, stride int, origin float64) (sum, squares, cubes float64, unobserved int64) {
	for at := 0; at < len(values); at += stride {
		d := values[at] - origin
		if math.IsNaN(d) {
			unobserved++
			continue
		}
		sum += d
		squares += d * d
		cubes += d * d * d
	}
	return sum, squares, cubes, unobserved
}

// Fits reports whether t has the given layout.
func (t *Tally) Fits(layout Layout) bool {
	return t.matches(NewTally(layout, nil))
}

func (t *Tally) matches(other *Tally) bool {
	if len(t.columns) != len(other.columns) || len(t.histograms) != len(other.histograms) {
		return false
	}
	for i := range t.histograms {
		if t.histograms[i].Column != other.histograms[i].Column {
			return false
		}
	}
	return true
}

// Merge adds the rows of other to t.
func (t *Tally) Merge(other *Tally) error {
	if !t.matches(other) {
		return errors.New("the tallies have different columns")
	}
	for i := range t.columns {
		c, o := &t.columns[i], &other.columns[i]
		c.count += o.count
		c.unfinished = c.unfinished || o.unfinished
		shift := o.origin - c.origin
		for p := range c.powers {
			c.powers[p].merge(&o.powers[p])
		}
		if shift != 0 { // the typical row came from another kind of processor
			n := float64(o.count)
			sum := o.powers[0].value()
			squares := o.powers[1].value()
			c.powers[0].add(n * shift)
			c.powers[1].add(shift * (2*sum + n*shift))
			c.powers[2].add(shift * (3*squares + shift*(3*sum+n*shift)))
		}
	}
	for i := range t.histograms {
		t.histograms[i].merge(&other.histograms[i])
	}
	return nil
}

// Unfinished reports whether a replication could not finish the column.
func (t *Tally) Unfinished(column int) bool { return t.columns[column].unfinished }

// Mean returns the mean of a column.
func (t *Tally) Mean(column int) Mean {
	c := &t.columns[column]
	if c.count == 0 {
		return Mean{}
	}
	n := float64(c.count)
	first := c.powers[0].value() / n
	second := c.powers[1].value() / n
	third := c.powers[2].value() / n
	mean := FromMoments(c.count, c.origin+first, second-first*first, third-first*(3*second-2*first*first))
	if t.offsets != nil {
		mean.Value += t.offsets[column]
	}
	return mean
}

// Plus returns a view of t in which the mean of each column is moved by its offset. Rows that
// were measured from those keep a spread that would be lost to rounding beside them.
func (t *Tally) Plus(offsets []float64) *Tally {
	view := *t
	view.offsets = offsets
	return &view
}

// Proportion returns the share of ones in a column of zeros and ones.
func (t *Tally) Proportion(column int) Proportion {
	c := &t.columns[column]
	return Proportion{Hits: int64(math.Round(c.origin*float64(c.count) + c.powers[0].value())), N: c.count}
}

// Quantile returns the quantile at level p of a column that the layout ranks.
func (t *Tally) Quantile(column int, p float64) Quantile {
	for i := range t.histograms {
		if h := &t.histograms[i]; h.Column == column {
			return Quantile{h, h.total(), p}
		}
	}
	panic("stats: the layout does not rank this column")
}
