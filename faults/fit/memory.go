package fit

import (
	"fmt"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/internal/table"
)

// The memory that reading takes, beside the file and its cells.
const (
	bytesPerObservation = 56
	bytesPerStatus      = 6  // a word's number, and what it means under two headings
	bytesPerLogRow      = 48 // the fault, its row, and its place in the order of starts
	bytesPerLogEvent    = 32
)

// checkMemory refuses a file whose items do not fit.
func checkMemory(file string, count int, items string, bytesEach int64) error {
	err := budget.Check(fmt.Sprintf("reading %d %s", count, items), int64(count)*bytesEach)
	if err != nil {
		return &table.Error{File: file, Message: err.Error()}
	}
	return nil
}
