// Package gather puts the rows and notes of all points into one result.
package gather

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

const (
	bytesPerRow     = int64(unsafe.Sizeof(result.Row{}))
	mostSharedNotes = 10_000
)

// A Store moves the rows of finished sheets into the result's list, in the order of
// the points. Doing so at the end would hold every row twice. It is safe for concurrent use.
type Store struct {
	mu     sync.Mutex
	sheets []*sheet.Sheet // nil for a point that has none
	counts []int          // the rows of each point, or unfinished
	next   int            // the first point whose rows have not been moved
	rows   []result.Row
	notes  map[string]string // one copy of each

	finished, finishedRows, mostRows int
}

const unfinished = -1

// NewStore returns an empty one for so many points.
func NewStore(points int) *Store {
	s := &Store{sheets: make([]*sheet.Sheet, points), counts: make([]int, points), rows: []result.Row{}, notes: map[string]string{}}
	for i := range s.counts {
		s.counts[i] = unfinished
	}
	return s
}

// Has reports whether a point has been put.
func (s *Store) Has(point int) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.counts[point] != unfinished
}

// Put takes a point's sheet, which may be nil.
func (s *Store) Put(point int, one *sheet.Sheet) {
	s.mu.Lock()
	defer s.mu.Unlock()
	count := 0
	if one != nil {
		count = len(one.Rows)
	}
	s.sheets[point] = one
	s.counts[point] = count
	s.finished++
	s.finishedRows += count
	s.mostRows = max(s.mostRows, count)
}

// Flush moves the rows that are next in order. It fails if the whole result will not fit.
func (s *Store) Flush() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for ; s.next < len(s.counts) && s.counts[s.next] != unfinished; s.next++ {
		one := s.sheets[s.next]
		if one == nil {
			continue
		}
		err := s.reserve(len(one.Rows))
		if err != nil {
			return err
		}
		for _, row := range one.Rows {
			s.shareNotes(row)
			s.rows = append(s.rows, *row.Row)
		}
		one.Rows = nil
	}
	return nil
}

// reserve makes room for more rows and, going by the points so far, for all that are to come.
func (s *Store) reserve(more int) error {
	if len(s.rows)+more <= cap(s.rows) {
		return nil
	}
	expected := s.expectedRows()
	err := budget.Check(fmt.Sprintf("a result of some %d rows (the key measures keeps fewer)", expected), expected*bytesPerRow)
	if err != nil {
		return err
	}
	s.rows = append(make([]result.Row, 0, expected), s.rows...)
	return nil
}

func (s *Store) expectedRows() int64 {
	const allowance = 1.1 // for later points with more rows, since growing the list copies it
	mean := float64(s.finishedRows) / float64(s.finished)
	each := min(allowance*mean, float64(s.mostRows))
	return int64(s.finishedRows) + int64(each*float64(len(s.counts)-s.finished))
}

// shareNotes drops the copies of a note that comes at every point.
func (s *Store) shareNotes(row sheet.Row) {
	for i, note := range row.Notes {
		row.Notes[i] = s.shared(note)
	}
	row.WhyInexact = s.shared(row.WhyInexact)
}

func (s *Store) shared(note string) string {
	if first, known := s.notes[note]; known {
		return first
	}
	if len(s.notes) < mostSharedNotes {
		s.notes[note] = note
	}
	return note
}

// Finish returns all rows, and the sheets, whose own rows now lie among those.
func (s *Store) Finish() ([]result.Row, []*sheet.Sheet) {
	rest := s.rows
	for point, one := range s.sheets {
		if one == nil {
			continue
		}
		one.Rows = make([]sheet.Row, s.counts[point])
		for i := range one.Rows {
			one.Rows[i] = sheet.Row{Row: &rest[i], Evidence: result.EvidenceOf(&rest[i])}
		}
		rest = rest[len(one.Rows):]
	}
	return s.rows, s.sheets
}
