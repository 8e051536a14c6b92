package task

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
)

// An experiment is a task study whose policies are built.
type experiment struct {
	*Study
	contenders []*contender
	// oracles know the true faults. Policies that learn are measured against them.
	oracles  []*contender
	columns  columns
	sampling Sampling
}

// A contender is a policy, and where its observations lie in a row.
type contender struct {
	name     string
	policy   modules.Policy // nil if its settings are still open
	spec     catalog.Spec
	choices  []result.Choice
	oracle   *contender
	isOracle bool
	measures []policies.Measure
	policyColumns
}

// Prepare implements [study.Study].
func (q *Study) Prepare(choices []result.Choice) (study.Experiment, error) {
	e := &experiment{Study: q}
	for _, spec := range q.policies {
		c, err := q.newContender(spec, choices)
		if err != nil {
			return nil, err
		}
		e.contenders = append(e.contenders, c)
		if apprentice, ok := c.policy.(policies.Apprentice); ok {
			c.oracle = e.oracleOf(apprentice)
		}
	}
	return e, nil
}

func (q *Study) newContender(spec catalog.Spec, choices []result.Choice) (*contender, error) {
	c := &contender{name: spec.Name, spec: spec}
	settings := slices.Clone(spec.Settings)
	for _, choice := range choices {
		i := slices.IndexFunc(spec.Open, func(k catalog.OpenKey) bool { return k.Key == choice.Key })
		if choice.Policy == spec.Name && i >= 0 {
			settings[spec.Open[i].Index] = choice.Value
			c.choices = append(c.choices, choice)
		}
	}
	if len(c.choices) < len(spec.Open) {
		return c, nil
	}
	policy, amendment, err := spec.Policy(q.known, settings)
	switch {
	case err != nil:
		return nil, spec.Blame(err)
	case policy == nil:
		return nil, fmt.Errorf("the policy %s is nil", spec.Name)
	}
	c.policy = policy
	if amendment != nil {
		c.amend(amendment)
	}
	if measurer, ok := policy.(policies.Measurer); ok {
		c.measures = measurer.Measures(q.machine)
	}
	return c, nil
}

// amend shows a changed setting among the choices, even one that the scenario gave as a number.
func (c *contender) amend(a *catalog.Amendment) {
	i := slices.IndexFunc(c.choices, func(choice result.Choice) bool { return choice.Key == a.Key })
	if i < 0 {
		c.choices = append(c.choices, result.Choice{Policy: c.name, Key: a.Key, Value: a.Value, How: a.Why})
		return
	}
	c.choices[i].Value = a.Value
	c.choices[i].How += "; " + a.Why
}

func (e *experiment) oracleOf(apprentice policies.Apprentice) *contender {
	name, policy := apprentice.Oracle(e.known)
	for _, oracle := range e.oracles {
		if oracle.name == name {
			return oracle
		}
	}
	oracle := &contender{name: name, policy: policy, isOracle: true}
	e.oracles = append(e.oracles, oracle)
	return oracle
}

// all returns everything that is simulated, in the order of their columns.
func (e *experiment) all() []*contender { return slices.Concat(e.oracles, e.contenders) }

func (e *experiment) names() (names []string) {
	for _, c := range e.contenders {
		names = append(names, c.name)
	}
	return names
}

func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	for _, c := range e.contenders {
		if err := e.trace(c, key, replication, log(c.name)); err != nil {
			return err
		}
	}
	return nil
}

func (e *experiment) trace(c *contender, key sim.Key, replication uint64, record func(modules.Event)) error {
	s, err := modules.NewSimulator(e.machine, c.policy, key)
	if err != nil {
		return err
	}
	events := 0
	s.MaxEvents = study.TraceBudget
	s.Trace(func(event modules.Event) {
		events++
		record(event)
	})
	s.Reset(replication)
	for task := 0; task < e.tasks() && err == nil && events < study.TraceBudget; task++ {
		_, err = s.RunTask()
	}
	return study.UnlessUnfinished(err)
}

func (e *experiment) allPolicies() (all []modules.Policy) {
	for _, c := range e.all() {
		all = append(all, c.policy)
	}
	return all
}

// settings returns the numbers that a contender runs with, whether given or chosen.
func (e *experiment) settings(c *contender) []result.Setting {
	settings := []result.Setting{}
	for _, key := range c.spec.Shown {
		setting := result.Setting{Key: key.Key, Value: result.Number(c.spec.Settings[key.Index])}
		if key.Time {
			setting.Unit = result.Label(e.unit)
		}
		chosen := slices.IndexFunc(c.choices, func(choice result.Choice) bool { return choice.Key == key.Key })
		if chosen >= 0 {
			setting.Value = result.Number(c.choices[chosen].Value)
			setting.Profile = c.choices[chosen].Profile
		}
		if chosen >= 0 || !c.spec.IsOpen(key.Index) {
			settings = append(settings, setting)
		}
	}
	return settings
}
