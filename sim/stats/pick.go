package stats

import (
	"errors"
	"slices"
)

// Unobserved stands, in [Tally.Pick], for a column that no replication observed.
const Unobserved = -1

// Columns returns the number of columns.
func (t *Tally) Columns() int { return len(t.columns) }

// Pick returns a tally of another layout, whose column i is t's column from[i]. It takes over t's memory.
func (t *Tally) Pick(layout Layout, from []int) (*Tally, error) {
	picked := NewTally(layout, nil)
	for i, column := range from {
		if column != Unobserved {
			picked.columns[i] = t.columns[column]
		}
	}
	for i, ranked := range layout.Ranked {
		column := from[ranked.Column]
		if column == Unobserved {
			continue
		}
		found := slices.IndexFunc(t.histograms, func(h histogram) bool { return h.Column == column })
		if found < 0 {
			return nil, errors.New("the quantiles of a column were not kept")
		}
		picked.histograms[i] = t.histograms[found]
		picked.histograms[i].Column = ranked.Column
	}
	return picked, nil
}
