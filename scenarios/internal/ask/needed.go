package ask

import (
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/sheet"
)

// Needed returns the names of the measures that the expressions use.
func (q *Question) Needed() (names []string) {
	for name := range q.needed {
		names = append(names, name.measure)
	}
	return sortedSet(names)
}

// HasNeeded reports whether a sheet has each row that the expressions use, for every policy on it.
func (q *Question) HasNeeded(s *sheet.Sheet) bool {
	for name := range q.needed {
		for _, some := range s.Rows {
			isIt := func(row sheet.Row) bool { return row.Policy == some.Policy && nameOf(row.Row) == name }
			if !slices.ContainsFunc(s.Rows, isIt) {
				return false
			}
		}
	}
	return true
}
