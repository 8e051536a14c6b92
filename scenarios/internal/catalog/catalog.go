// Package catalog holds the types of policy that a scenario can name: those that are built in, and a program's own.
package catalog

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

// A Catalog is the built-in types, followed by a program's own.
type Catalog struct{ types []Type }

// New checks the declarations of the built-in types and of some more.
func New(own ...Type) (*Catalog, error) {
	c := &Catalog{}
	for _, t := range slices.Concat(builtIn, own) {
		if err := t.validate(); err != nil {
			return nil, fmt.Errorf("the policy type %q: %w", t.Name, err)
		}
		switch {
		case c.IsOwn(t.Name):
			return nil, fmt.Errorf("two policy types are named %q; give each a name of its own", t.Name)
		case c.index(t.Name) >= 0:
			return nil, fmt.Errorf("the policy type %q is built in; give yours another name", t.Name)
		}
		c.types = append(c.types, t)
	}
	return c, nil
}

func (c *Catalog) index(name string) int {
	return slices.IndexFunc(c.types, func(t Type) bool { return t.Name == name })
}

// IsOwn reports whether a type is in the catalog without being built in.
func (c *Catalog) IsOwn(name string) bool { return c.index(name) >= len(builtIn) }

// Digest identifies the declarations of some types. Their help does not count.
func (c *Catalog) Digest(names []string) string {
	hash := sha256.New()
	for _, name := range names {
		_, _ = fmt.Fprintln(hash, c.types[c.index(name)].declaration())
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// Shape returns that of one policy in a scenario.
func (c *Catalog) Shape() *format.Shape {
	var variants []format.Variant
	help := "What the policy does, such as fixed-retry or checkpoint."
	for _, t := range c.types {
		variants = append(variants, keys.When(t.Name, t.fields()...))
		if t.Help != "" {
			help += fmt.Sprintf(" %s: %s", t.Name, t.Help)
		}
	}
	return keys.Selected([]format.Field{
		keys.Required("type", nil, help),
		keys.Optional("name", keys.Name, "Its name in results and paths (its type)."),
	}, variants...)
}
