// Package lineup has what the studies that compare policies on one machine share: their keys, and the way from those to built policies.
package lineup

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/decide"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A Study is one in which policies compete.
type Study interface {
	study.Study
	// Objective returns what makes a policy the best.
	Objective() decide.Objective
	// Follow makes the study a draw, which keeps the nominal settings and beliefs, and finds only some measures and quantiles.
	Follow(n *Nominal, kept study.Measures, quantiles []float64)

	AddPolicy(catalog.Spec) error
	PolicyNames() []string
	HasLatentErrors() bool
	AsNominal() *Nominal
}

// A Lineup is the policies of a study, as they were read.
type Lineup struct {
	Specs []catalog.Spec
	// Known is the machine as the policies take it to be.
	Known modules.Machine
	// Indifference is the share of the objective within which policies are equally good.
	Indifference float64
}

// AddPolicy adds a policy that the scenario's file does not have.
func (l *Lineup) AddPolicy(spec catalog.Spec) error {
	taken := slices.ContainsFunc(l.Specs, func(p catalog.Spec) bool { return strings.EqualFold(p.Name, spec.Name) })
	if spec.Name == "" || taken {
		return fmt.Errorf("the policy needs a name of its own, not %q", spec.Name)
	}
	l.Specs = append(l.Specs, spec)
	return nil
}

// PolicyNames returns the names of the policies, in their order.
func (l *Lineup) PolicyNames() (names []string) {
	for _, spec := range l.Specs {
		names = append(names, spec.Name)
	}
	return names
}

// HasLatentErrors reports that some error can go undetected for a time.
func (l *Lineup) HasLatentErrors() bool {
	return slices.ContainsFunc(l.Known.Modules, func(m modules.Module) bool { return m.Latent > 0 })
}

// A Nominal is what the draws of a study's uncertain inputs take over from it. It serves one set of choices.
type Nominal struct{ policies []catalog.Spec }

// AsNominal returns the policies, each of which is built at most once, for the machine as it is known here.
func (l *Lineup) AsNominal() *Nominal {
	n := &Nominal{policies: slices.Clone(l.Specs)}
	for i, spec := range l.Specs {
		var once sync.Once
		var policy modules.Policy
		var err error
		n.policies[i].Build = func(_ modules.Machine, settings catalog.Settings) (modules.Policy, error) {
			once.Do(func() { policy, err = spec.Build(l.Known, settings) })
			return policy, err
		}
	}
	return n
}

// Adopt gives the policies their nominal settings and beliefs.
func (l *Lineup) Adopt(n *Nominal) {
	for i, nominal := range n.policies {
		if nominal.Checkpoints {
			l.Specs[i].Settings = nominal.Settings
		} else {
			l.Specs[i] = nominal
		}
	}
}
