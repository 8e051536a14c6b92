package table

import "github.com/faultsim/faultsim/internal/budget"

// checkEvery is how many bytes are stored between two looks at the memory that is left.
const checkEvery = 16 << 20

// headroom covers the rounding of blocks, and what any use of the table takes. Without it the refusal comes at the last rows.
const headroom = 1.2

// A gauge refuses a table as soon as its first rows show that the rest will not fit.
type gauge struct {
	file string
	// whole is the length of the input, in any unit. It is 0 if the rows so far say nothing of the rest.
	whole           int
	stored, checked int64
}

// store counts some bytes that are kept, when so much of the input is done.
func (g *gauge) store(bytes, done int) error {
	g.stored += int64(bytes)
	if g.stored-g.checked < checkEvery {
		return nil
	}
	g.checked = g.stored
	rest := int64(headroom * float64(g.stored) * float64(g.whole-done) / float64(done))
	err := budget.Check("the rest of the table", max(rest, checkEvery))
	if err != nil {
		return &Error{File: g.file, Message: err.Error()}
	}
	return nil
}
