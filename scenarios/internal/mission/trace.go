package mission

import (
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

// Trace implements [study.Experiment].
func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	for _, c := range e.contenders {
		s, err := modules.NewSimulator(e.machine, c.Policy, key)
		if err != nil {
			return err
		}
		s.MaxEvents = study.TraceBudget
		s.Trace(log(c.Name))
		s.Reset(replication)
		_, err = s.RunMission(e.tasks(e.length()))
		if study.UnlessUnfinished(err) != nil {
			return err
		}
	}
	return nil
}
