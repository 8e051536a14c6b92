package scenarios

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

// A Key documents one key of the scenario format.
type Key struct {
	Path     string   // with NAME for an item of a list
	Only     []string // the studies, kinds, types or families that have it, if not all
	Required bool
	Doc      string
}

// Keys lists every key. Those of a distribution come last, under DISTRIBUTION.
func (c *Catalog) Keys() []Key {
	return slices.Concat(keysOf(c.shape, ""), keysOf(keys.Distribution, "DISTRIBUTION."))
}

func keysOf(s *format.Shape, prefix string) (all []Key) {
	for _, v := range append([]format.Variant{{Fields: s.Fields}}, s.Variants...) {
		for _, f := range v.Fields {
			inner, suffix := f.Shape, "."
			if inner.Item != nil {
				inner, suffix = inner.Item, ".NAME."
			}
			key := Key{Path: prefix + f.Name, Only: v.Words, Required: f.Required, Doc: f.Doc + valuesOf(inner)}
			twin := slices.IndexFunc(all, func(k Key) bool { return k.Path == key.Path && k.Doc == key.Doc })
			if twin >= 0 {
				all[twin].Only = slices.Concat(all[twin].Only, key.Only)
				continue
			}
			all = append(all, key)
			if !isDistribution(inner) {
				all = append(all, keysOf(inner, key.Path+suffix)...)
			}
		}
	}
	return all
}

func isDistribution(s *format.Shape) bool { return s.Selector == keys.Distribution.Selector }

// valuesOf says what a key takes, where its description does not.
func valuesOf(s *format.Shape) string {
	switch {
	case isDistribution(s):
		return " A DISTRIBUTION."
	case s.Words == nil || s.Fields != nil:
		return ""
	case s.Number != nil:
		return " Or: " + strings.Join(s.Words, ", ") + "."
	}
	return " One of: " + strings.Join(s.Words, ", ") + "."
}
