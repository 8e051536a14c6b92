package scenarios

import (
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/catalog"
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
	name string
	keys []format.Field
	read func(*study.Reader, *format.Node) study.Study
	// settings are those that its policies may have.
	settings []study.Setting
}

var studies = []studyKind{
	{"task", task.Keys, task.Read, catalog.AllSettings},
	{"mission", mission.Keys, mission.Read, catalog.AllSettings},
	{"retry", retry.Keys, retry.Read, nil},
	{"lifetime", lifetime.Keys, lifetime.Read, nil},
}

func studyNamed(name string) studyKind {
	return studies[slices.IndexFunc(studies, func(k studyKind) bool { return k.name == name })]
}

func studyVariants() (variants []format.Variant) {
	for _, kind := range studies {
		variants = append(variants, keys.When(kind.name, kind.keys...))
	}
	return variants
}
