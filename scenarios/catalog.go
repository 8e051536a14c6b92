package scenarios

import (
	"sync"

	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// A Catalog reads scenarios whose policies are of the built-in types, or of a program's own.
type Catalog struct {
	types   *catalog.Catalog
	studies []studyKind
	shape   *format.Shape
}

// NewCatalog returns the built-in types of policy with some more. It refuses a faulty declaration, and a name that is taken.
func NewCatalog(types ...PolicyType) (*Catalog, error) {
	all, err := catalog.New(types...)
	if err != nil {
		return nil, err
	}
	studies := studiesOf(all)
	return &Catalog{types: all, studies: studies, shape: scenarioShape(studies)}, nil
}

var stock = sync.OnceValue(func() *Catalog {
	c, err := NewCatalog()
	if err != nil {
		panic(err) // a built-in type is declared wrongly
	}
	return c
})

// Load is [Catalog.Load] with the built-in types of policy.
func Load(name string, settings ...string) (*Scenario, error) { return stock().Load(name, settings...) }

// Open is [Catalog.Open] with the built-in types of policy.
func Open(source Source) (*Scenario, error) { return stock().Open(source) }

// Keys is [Catalog.Keys] with the built-in types of policy.
func Keys() []Key { return stock().Keys() }

// Schema is [Catalog.Schema] with the built-in types of policy.
func Schema() ([]byte, error) { return stock().Schema() }
