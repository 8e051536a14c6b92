package rundir

import (
	"github.com/faultsim/faultsim/scenarios"
)

// StockName is that of the program which has no policy types of its own.
const StockName = "faultsim"

// A Program is faultsim, or a user's command that adds policy types to it.
type Program struct {
	Name    string
	Catalog *scenarios.Catalog
}

// NewProgram takes the name only if there are types to add.
func NewProgram(name string, types ...scenarios.PolicyType) (Program, error) {
	catalog, err := scenarios.NewCatalog(types...)
	p := Program{Name: StockName, Catalog: catalog}
	if len(types) > 0 {
		p.Name = name
	}
	return p, err
}
