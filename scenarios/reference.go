package scenarios

import (
	"slices"
	"strings"
)

// A Key documents one key of the scenario format.
type Key struct {
	Path     string   // with NAME for an item of a list
	Only     []string // the studies, kinds, types or families that have it, if not all
	Required bool
	Doc      string
}

// Keys lists every key. Those of a distribution come last, under DISTRIBUTION.
func Keys() []Key {
	return slices.Concat(keysOf(aScenario, ""), keysOf(aDistribution, "DISTRIBUTION."))
}

func keysOf(s *shape, prefix string) (keys []Key) {
	for _, v := range append([]variant{{Fields: s.Fields}}, s.Variants...) {
		for _, f := range v.Fields {
			key := Key{prefix + f.Name, v.Words, f.Required, f.Doc}
			inner, suffix := f.Shape, "."
			if inner.Item != nil {
				inner, suffix = inner.Item, ".NAME."
			}
			if inner.Selector == "dist" {
				key.Doc += " A DISTRIBUTION."
			} else if inner.Words != nil && inner.Fields == nil {
				lead := " One of: "
				if inner.Number != nil {
					lead = " Or: "
				}
				key.Doc += lead + strings.Join(inner.Words, ", ") + "."
			}
			if i := slices.IndexFunc(keys, func(k Key) bool { return k.Path == key.Path && k.Doc == key.Doc }); i >= 0 {
				keys[i].Only = slices.Concat(keys[i].Only, key.Only)
				continue
			}
			if keys = append(keys, key); inner.Selector != "dist" {
				keys = append(keys, keysOf(inner, key.Path+suffix)...)
			}
		}
	}
	return keys
}
