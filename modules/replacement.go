package modules

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/modules/internal/spares"
	"github.com/faultsim/faultsim/sim"
)

func needsReconfigurer(m Machine, plan Plan) bool {
	if m.Redundant() {
		return m.Modules[0].Spares != nil
	}
	special := func(module Module) bool {
		return module.Reconfigure != nil || module.Spares != nil || module.Common != nil
	}
	return plan.Levels != nil || slices.ContainsFunc(m.Modules, special)
}

func newReconfigurer(m Machine, plan Plan, key sim.Key) *spares.Reconfigurer {
	d := spares.NewReconfigurer(len(m.Modules), detection.Sources(m.Modules))
	for i, module := range m.Modules {
		time := module.Reconfigure
		if time == nil {
			time = dist.Constant{Value: m.Costs.Reconfigure}
		}
		d.Stocks[i].Time = faults.NewSampler(time)
		d.Stocks[i].Key = key.Child(forReconfiguring).Child(uint64(i))
		if module.Spares != nil {
			d.Stocks[i].Pool = spares.NewPool(module.Spares.Count, module.Spares.Repair, key.Child(forRepairs).Child(uint64(i)))
		}
		if module.PoolInService() {
			d.Stocks[i].Pool.PutInService(module.RemovalRate(), module.Spares.Repair)
		}
		if module.Spares != nil && !m.Redundant() {
			d.Stocks[i].Distinguish(module.Faults.Lemons, plan.RetireAfter)
		}
	}
	if plan.Levels != nil {
		for i, level := range *plan.Levels {
			for _, loss := range level.LostWith {
				d.LoseLevelWith(i, spares.Loss(loss))
			}
		}
	}
	return d
}

// replace is a reconfiguration that goes through the reconfigurer.
func (s *Simulator) replace() error {
	s.reconfigurer.TakeOut(s.simplex.Current.Site, s.faults)
	return s.bringInSpares()
}

// bringInSpares waits for what takes the place of the losses, and spends the time of the slowest replacement.
func (s *Simulator) bringInSpares() error {
	var wait, cost float64
	for _, loss := range s.reconfigurer.Replaced {
		stock := &s.reconfigurer.Stocks[loss.Module]
		time, drawn := s.faults.DrawRecovery(loss.Module, s.machine.Modules[loss.Module].Reconfigure, &stock.Stream)
		if !drawn {
			time = stock.Time.Draw(&stock.Stream)
		}
		cost = max(cost, time)
		if stock.Pool != nil {
			wait = max(wait, s.exchange(loss.Module))
		}
		if stock.Vacancies == nil && !math.IsInf(wait, 1) {
			stock.InstallWanted(s.faults)
		}
		stock.Wanted = 0
	}
	if math.IsInf(wait, 1) {
		return errNoSpare
	}
	if wait > 0 {
		s.task.Spent[Waiting] += wait
		s.standStill(wait)
		s.recordWait(wait)
	}
	if s.shrinks() {
		s.fillPlaces()
	}
	s.finishReconfiguration(cost)
	return nil
}

// exchange sends a module's copies to repair, and returns the wait for their spares.
func (s *Simulator) exchange(module int) (wait float64) {
	stock := &s.reconfigurer.Stocks[module]
	s.faults.Budget -= int64(stock.Wanted) // each repair is an event
	stock.Pool.Collect(s.sinceRelease())
	longest, retired := stock.Send()
	s.task.Retirements += retired
	if s.trace != nil {
		s.recordRepair(module, longest, retired)
	}
	if stock.Vacancies == nil {
		return stock.Pool.Await(stock.Wanted)
	}
	for _, place := range stock.Places {
		stock.Vacancies.Vacate(place)
	}
	return stock.Pool.Await(s.plan.MinCopies - stock.Vacancies.Filled())
}
