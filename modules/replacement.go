package modules

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/spares"
	"github.com/faultsim/faultsim/sim"
)

// A reconfigurer works out what a reconfiguration replaces, and how long that takes. A
// simulator has none where all reconfigurations are alike.
type reconfigurer struct {
	_      sim.Pad
	stocks []stock // one for each module
	struck []site  // what the reconfiguration in hand takes out, in order
	_      sim.Pad
}

// A stock is what the reconfigurer keeps for one module. Each has streams of its own,
// so that its nth replacement and repair take as long under every policy.
type stock struct {
	time        faults.Sampler
	key         sim.Key
	stream      sim.Stream
	pool        *spares.Pool // nil for unlimited spares
	commonGroup int          // of its domains, if it has any
	wanted      int          // copies, in the reconfiguration in hand
}

// A site is a member of a group of faults: a copy or a domain.
type site struct{ group, member int }

func (a site) compare(b site) int {
	return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.member, b.member))
}

func needsReconfigurer(m Machine, plan Plan) bool {
	if m.Redundant() {
		return m.Modules[0].Spares != nil
	}
	special := func(module Module) bool {
		return module.Reconfigure != nil || module.Spares != nil || module.Common != nil
	}
	return plan.Levels != nil || slices.ContainsFunc(m.Modules, special)
}

func newReconfigurer(m Machine, key sim.Key) *reconfigurer {
	d := &reconfigurer{stocks: sim.Unshared[stock](len(m.Modules)), struck: sim.Unshared[site](0)}
	for i, module := range m.Modules {
		time := module.Reconfigure
		if time == nil {
			time = dist.Constant{Value: m.Costs.Reconfigure}
		}
		d.stocks[i] = stock{
			time: faults.NewSampler(time),
			key:  key.Child(forReconfiguring).Child(uint64(i)),
		}
		if module.Spares != nil {
			d.stocks[i].pool = spares.NewPool(module.Spares.Count, module.Spares.Repair, key.Child(forRepairs).Child(uint64(i)))
		}
	}
	for group, from := range m.sources() {
		if from.common {
			d.stocks[from.module].commonGroup = group
		}
	}
	return d
}

func (d *reconfigurer) reset(replication uint64) {
	for i := range d.stocks {
		stock := &d.stocks[i]
		stock.stream.Open(stock.key, replication)
		if stock.pool != nil {
			stock.pool.Reset(replication)
		}
	}
}

// replace is a reconfiguration that goes through the reconfigurer.
func (s *Simulator) replace() error {
	culprit := s.simplex.current.site
	s.findStruck(culprit)
	s.countReplaced()
	s.faults.Renew(culprit.group, culprit.member)
	s.renewDomains()
	return s.bringInSpares()
}

// bringInSpares waits for what takes the place of the losses, and spends the time of the slowest replacement.
func (s *Simulator) bringInSpares() error {
	var wait, cost float64
	for _, loss := range s.replaced {
		stock := &s.reconfigurer.stocks[loss.Module]
		cost = max(cost, stock.time.Draw(&stock.stream))
		if stock.pool != nil {
			wait = max(wait, s.exchange(loss.Module))
		}
		stock.wanted = 0
	}
	if math.IsInf(wait, 1) {
		return errNoSpare
	}
	if wait > 0 {
		s.task.Spent[Waiting] += wait
		s.standStill(wait)
		s.recordWait(wait)
	}
	s.finishReconfiguration(cost)
	return nil
}

// findStruck lists, once each, the culprit and all that hold a fault.
func (s *Simulator) findStruck(culprit site) {
	d := s.reconfigurer
	d.struck = append(d.struck[:0], culprit)
	for f := range s.faults.HeldFaults {
		d.struck = append(d.struck, site{f.Module, f.Copy})
	}
	slices.SortFunc(d.struck, site.compare)
	d.struck = slices.Compact(d.struck)
}

// countReplaced fills s.replaced, and says how many copies each stock must give.
func (s *Simulator) countReplaced() {
	s.replaced = s.replaced[:0]
	// Domains come first, so that a module's loss is common if any is.
	for _, at := range slices.Backward(s.reconfigurer.struck) {
		from := s.simplex.detectors[at.group].source
		if !from.common && s.inStruckDomain(at) {
			continue
		}
		stock := &s.reconfigurer.stocks[from.module]
		if stock.wanted == 0 {
			s.replaced = append(s.replaced, Loss{Module: from.module, Common: from.common})
		}
		stock.wanted += from.size
	}
}

func (s *Simulator) inStruckDomain(at site) bool {
	module := &s.machine.Modules[at.group]
	if module.Common == nil {
		return false
	}
	domain := site{s.reconfigurer.stocks[at.group].commonGroup, at.member / module.domainSize()}
	_, found := slices.BinarySearchFunc(s.reconfigurer.struck, domain, site.compare)
	return found
}

// renewDomains makes new the faultless copies of the domains that are replaced.
func (s *Simulator) renewDomains() {
	for _, at := range s.reconfigurer.struck {
		if from := s.simplex.detectors[at.group].source; from.common {
			s.faults.Rejuvenate(from.module, at.member*from.size, from.size)
		}
	}
}

// exchange sends a module's copies to repair, and returns the wait for their spares.
func (s *Simulator) exchange(module int) (wait float64) {
	stock := &s.reconfigurer.stocks[module]
	s.faults.Budget -= int64(stock.wanted) // each repair is an event
	stock.pool.Collect(s.sinceRelease())
	longest := stock.pool.Send(stock.wanted)
	if s.trace != nil {
		s.recordRepair(module, longest)
	}
	return stock.pool.Take(stock.wanted)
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
