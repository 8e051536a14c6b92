package scenarios

import (
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/lifetime"
	"github.com/faultsim/faultsim/scenarios/internal/mission"
	"github.com/faultsim/faultsim/scenarios/internal/retry"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/internal/task"
)

// A studyKind is a word that the key study takes.
type studyKind struct {
	name        string
	keys        []format.Field
	read        func(*study.Reader, *format.Node) study.Study
	hasPolicies bool
}

func studiesOf(types *catalog.Catalog) []studyKind {
	readTask := func(r *study.Reader, root *format.Node) study.Study { return task.Read(r, root, types) }
	readMission := func(r *study.Reader, root *format.Node) study.Study { return mission.Read(r, root, types) }
	return []studyKind{
		{"task", task.Keys(types), readTask, true},
		{"mission", mission.Keys(types), readMission, true},
		{"retry", retry.Keys, retry.Read, false},
		{"lifetime", lifetime.Keys, lifetime.Read, false},
	}
}

func (c *Catalog) studyNamed(name string) studyKind {
	return c.studies[slices.IndexFunc(c.studies, func(k studyKind) bool { return k.name == name })]
}

// scenarioShape takes the keys that every scenario has, and those of its study.
func scenarioShape(studies []studyKind) *format.Shape {
	var variants []format.Variant
	for _, kind := range studies {
		variants = append(variants, keys.When(kind.name, kind.keys...))
	}
	return keys.Selected(slices.Concat(commonKeys, design.Keys), variants...)
}
