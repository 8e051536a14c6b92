package mission

import (
	"math"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

// Trace implements [study.Experiment].
func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	for _, c := range e.contenders {
		if err := e.trace(c, key, replication, log(c.Name)); err != nil {
			return err
		}
	}
	return nil
}

// trace shows a replication's biased twin where failures are rare and the plain mission meets no fault.
func (e *experiment) trace(c *contender, key sim.Key, replication uint64, record func(modules.Event)) (err error) {
	suspect := blame.Suspect{Name: c.Name}
	defer suspect.Catch(&err)
	policy := c.Policy
	s, err := modules.NewSimulator(e.machine, policy, key)
	if err != nil {
		return err
	}
	suspect.Simulator = s
	tasks := e.tasks(e.length())
	s.MaxEvents = study.TraceBudget
	start := s.Reset
	bias := e.machine.MissionBias(modules.PlanOf(policy), tasks)
	if bias != nil && isUneventful(s, replication, tasks) && e.rareLengths(policy) == len(e.at) {
		record(modules.Event{Kind: modules.EventStart, Detail: "this mission meets no fault, so here is its twin, whose faults are biased"})
		s.SetBias(bias, key.Child(math.MaxUint64))
		start = s.ResetBiased
	}
	s.Trace(record)
	start(replication)
	_, err = s.RunMission(tasks)
	return study.UnlessUnfinished(err)
}

// isUneventful reports that a plain mission has nothing to show but its success.
func isUneventful(s *modules.Simulator, replication uint64, tasks float64) bool {
	uneventful := true
	s.Trace(func(event modules.Event) { uneventful = uneventful && event.Kind == modules.EventSuccess })
	s.Reset(replication)
	_, err := s.RunMission(tasks)
	return uneventful && err == nil
}
