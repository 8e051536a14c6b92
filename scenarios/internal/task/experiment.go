package task

import (
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
	"github.com/faultsim/faultsim/scenarios/internal/pilot"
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
	lineup.Contender
	oracle   *contender
	isOracle bool
	measures []policies.Measure
	policyColumns
}

// Prepare implements [study.Study].
func (q *Study) Prepare(choices []result.Choice) (_ study.Experiment, err error) {
	var suspect blame.Suspect
	defer suspect.Catch(&err)
	e := &experiment{Study: q}
	for _, spec := range q.Specs {
		suspect.Name = spec.Name
		built, err := q.Build(spec, choices)
		if err != nil {
			return nil, err
		}
		c := &contender{Contender: built}
		if measurer, ok := c.Policy.(policies.Measurer); ok {
			c.measures = measurer.Measures(q.machine)
		}
		e.contenders = append(e.contenders, c)
		if apprentice, ok := c.Policy.(policies.Apprentice); ok {
			c.oracle = e.oracleOf(apprentice)
		}
	}
	return e, nil
}

func (e *experiment) oracleOf(apprentice policies.Apprentice) *contender {
	name, policy := apprentice.Oracle(e.Known)
	for _, oracle := range e.oracles {
		if oracle.Name == name {
			return oracle
		}
	}
	oracle := &contender{Contender: lineup.Contender{Name: name, Policy: policy}, isOracle: true}
	e.oracles = append(e.oracles, oracle)
	return oracle
}

// all returns everything that is simulated, in the order of their columns.
func (e *experiment) all() []*contender { return slices.Concat(e.oracles, e.contenders) }

func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	for _, c := range e.contenders {
		if err := e.trace(c, key, replication, log(c.Name)); err != nil {
			return err
		}
	}
	return nil
}

func (e *experiment) trace(c *contender, key sim.Key, replication uint64, record func(modules.Event)) (err error) {
	suspect := blame.Suspect{Name: c.Name}
	defer suspect.Catch(&err)
	s, err := modules.NewSimulator(e.machine, c.Policy, key)
	if err != nil {
		return err
	}
	suspect.Simulator = s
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

// slowest returns how many times its work a task runs under the slowest policy.
func (e *experiment) slowest() (stretch float64) {
	var suspect blame.Suspect
	defer suspect.Mark()
	for _, c := range e.all() {
		suspect.Name = c.Name
		stretch = max(stretch, pilot.Stretch(e.machine, c.Policy))
	}
	return stretch
}

// Policies serves [study.PoliciesOf].
func (e *experiment) Policies() (all []study.Policy) {
	for _, c := range e.contenders {
		all = append(all, c.Describe(e.Known))
	}
	return all
}
