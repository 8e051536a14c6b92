package modules

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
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
	d := spares.NewReconfigurer(len(m.Modules), m.sources())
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

// PoolInService reports that the module starts with some of its spares in repair.
func (m Module) PoolInService() bool {
	return m.Faults.InService && m.Spares != nil && m.Spares.Repair != nil
}

// RemovalRate returns the rate at which a pool in service is taken to have received copies: one for each arrival, and a domain
// for each common one.
func (m Module) RemovalRate() float64 {
	rate := arrivalRate(m.Faults)
	if m.Common != nil {
		rate += arrivalRate(m.Common.Faults)
	}
	return float64(m.Copies()) * rate
}

// arrivalRate returns that of one copy or domain in the long run.
func arrivalRate(p faults.Process) float64 {
	switch {
	case p.Log != nil:
		return float64(len(p.Log.Faults)) / float64(max(1, p.Log.Modules)) / p.Log.Until
	case p.Arrival == nil:
		return 0
	}
	return 1 / p.Arrival.Mean()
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

func (m Module) validateReplacement() error {
	if m.Kind.Votes() && m.Reconfigure != nil {
		return errors.New("a module that votes has no reconfiguration time of its own")
	}
	if m.Reconfigure != nil {
		if err := validateEnding(m.Reconfigure); err != nil {
			return fmt.Errorf("the reconfiguration time: %w", err)
		}
	}
	if m.Spares == nil {
		return nil
	}
	if m.Spares.Count < 0 {
		return errors.New("spares need a count of 0 or more")
	}
	if m.Spares.Repair == nil {
		return nil
	}
	if err := validateEnding(m.Spares.Repair); err != nil {
		return fmt.Errorf("the repair time: %w", err)
	}
	return nil
}

func validateEnding(d dist.Dist) error {
	if err := d.Validate(); err != nil {
		return err
	}
	if !duration(d.Mean()) {
		return errors.New("its mean must be finite")
	}
	return nil
}
