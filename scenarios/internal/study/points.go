package study

import (
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// Points reads the table that a mapping names under file, whose headings are paths.
func (f *Files) Points(n *format.Node, isPath func(heading string) bool) (*table.Table, error) {
	path, data, err := f.read(n, n.Get("file").Text)
	if err != nil {
		return nil, err
	}
	return table.ReadEvery(path, data, "a parameter or a path", isPath, table.Options{Decimal: n.Get("decimal").TextOr("")})
}
