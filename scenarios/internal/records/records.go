// Package records reads fault logs. Package table splits a file into cells; this one settles
// what they mean, and package fit takes the samples from there.
package records

import (
	"fmt"
	"unsafe"

	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// reserve returns an empty list with room for so many of a file's items, unless that does not fit into memory.
func reserve[T any](file string, count int, items string) ([]T, error) {
	var item T
	err := budget.Check(fmt.Sprintf("reading %d %s", count, items), int64(count)*int64(unsafe.Sizeof(item)))
	if err != nil {
		return nil, &table.Error{File: file, Message: err.Error()}
	}
	return make([]T, 0, count), nil
}
