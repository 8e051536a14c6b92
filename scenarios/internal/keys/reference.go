package keys

import (
	"slices"
	"strings"

	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// An Entry documents one key of the scenario format.
type Entry struct {
	Path     string   // with NAME for an item of a list
	Only     []string // the studies, kinds, types or families that have it, if not all
	Required bool
	Doc      string
}

// Reference lists the keys of a shape, and then those of a distribution.
func Reference(s *format.Shape) []Entry {
	return slices.Concat(keysOf(s, ""), keysOf(Distribution, "DISTRIBUTION."))
}

func keysOf(s *format.Shape, prefix string) (all []Entry) {
	for _, v := range append([]format.Variant{{Fields: s.Fields}}, s.Variants...) {
		for _, f := range v.Fields {
			inner, suffix := f.Shape, "."
			if inner.Item != nil {
				inner, suffix = inner.Item, ".NAME."
			}
			key := Entry{Path: prefix + f.Name, Only: v.Words, Required: f.Required, Doc: f.Doc + valuesOf(inner)}
			twin := slices.IndexFunc(all, func(k Entry) bool { return k.Path == key.Path && k.Doc == key.Doc })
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

func isDistribution(s *format.Shape) bool { return s.Selector == Distribution.Selector }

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
