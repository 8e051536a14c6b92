package spares

import (
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/sim"
)

// A Reconfigurer works out what a reconfiguration replaces. A simulator has none where all reconfigurations are alike.
type Reconfigurer struct {
	_      sim.Pad
	Stocks []Stock // one for each module
	// Replaced is what the latest reconfiguration took out.
	Replaced []Loss
	sources  []detection.Source // of each group of faults
	struck   []detection.Site   // what the reconfiguration in hand takes out, in order
	roster   roster
	_        sim.Pad
}

// A Loss is the replacement of some copies of a module, or if Common is set of a whole domain.
type Loss struct {
	Module int
	Common bool
}

// NewReconfigurer returns one whose stocks are still to be filled in.
func NewReconfigurer(modules int, sources []detection.Source) *Reconfigurer {
	r := &Reconfigurer{
		Stocks:   sim.Unshared[Stock](modules),
		Replaced: sim.Unshared[Loss](0),
		sources:  sources,
		struck:   sim.Unshared[detection.Site](0),
		roster:   sim.Unshared[*Pool](0),
	}
	for group, from := range sources {
		r.Stocks[from.Module].module = from.Module
		if from.Common {
			r.Stocks[from.Module].commonGroup = group
		}
	}
	return r
}

// Reset begins a replication, which may be a biased one.
func (r *Reconfigurer) Reset(replication uint64, biased bool) {
	r.roster = r.roster[:0]
	for i := range r.Stocks {
		if pool := r.Stocks[i].Pool; pool != nil {
			pool.roster = &r.roster
		}
		r.Stocks[i].reset(replication, biased)
	}
}

// Mark starts the pools' clocks anew after some time.
func (r *Reconfigurer) Mark(time float64) { r.roster.mark(time) }

// TakeOut renews the culprit and all that hold a fault, and says how many copies each stock must give.
func (r *Reconfigurer) TakeOut(culprit detection.Site, system *faults.System) {
	r.findStruck(culprit, system)
	r.countReplaced()
	for _, loss := range r.Replaced {
		stock := &r.Stocks[loss.Module]
		slices.Sort(stock.Places)
		stock.noteLeaving(system)
	}
	system.Renew(culprit.Group, culprit.Member)
	// The faultless copies of a domain that is replaced are new too.
	for _, at := range r.struck {
		if from := r.sources[at.Group]; from.Common {
			system.Rejuvenate(from.Module, at.Member*from.Size, from.Size)
		}
	}
}

// TakeOutAlone is TakeOut for the only fault there is, in a group whose copies are all alike and need no renewal.
func (r *Reconfigurer) TakeOutAlone(group int) {
	from := &r.sources[group]
	r.Replaced = append(r.Replaced[:0], Loss{Module: from.Module, Common: from.Common})
	r.Stocks[from.Module].Wanted += from.Size
}

// LoseLevelWith makes a loss empty a level of checkpoints, and all the faster ones.
func (r *Reconfigurer) LoseLevelWith(level int, loss Loss) {
	stock := &r.Stocks[loss.Module]
	stock.lostWithDomain = max(stock.lostWithDomain, level+1)
	if !loss.Common {
		stock.lostWithCopy = max(stock.lostWithCopy, level+1)
	}
}

// LevelsLost returns how many levels, from the fastest, the latest reconfiguration emptied.
func (r *Reconfigurer) LevelsLost() (levels int) {
	for _, loss := range r.Replaced {
		stock := &r.Stocks[loss.Module]
		levels = max(levels, stock.lostWithCopy)
		if loss.Common {
			levels = max(levels, stock.lostWithDomain)
		}
	}
	return levels
}

// findStruck lists, once each, the culprit and all that hold a fault.
func (r *Reconfigurer) findStruck(culprit detection.Site, system *faults.System) {
	r.struck = append(r.struck[:0], culprit)
	for f := range system.HeldFaults {
		if at := (detection.Site{Group: f.Module, Member: f.Copy}); at != culprit {
			r.struck = append(r.struck, at)
		}
	}
	if len(r.struck) == 1 { // as it mostly is, and sorting is slow even then
		return
	}
	slices.SortFunc(r.struck, detection.Site.Compare)
	r.struck = slices.Compact(r.struck)
}

func (r *Reconfigurer) countReplaced() {
	r.Replaced = r.Replaced[:0]
	// Domains come first, so that a module's loss is common if any is.
	for _, at := range slices.Backward(r.struck) {
		from := r.sources[at.Group]
		if !from.Common && r.inStruckDomain(at) {
			continue
		}
		stock := &r.Stocks[from.Module]
		// A module may be listed with no copy wanted, if the culprit's place has been emptied since its error arose.
		listed := stock.Wanted > 0 || slices.ContainsFunc(r.Replaced, func(loss Loss) bool { return loss.Module == from.Module })
		if !listed {
			r.Replaced = append(r.Replaced, Loss{Module: from.Module, Common: from.Common})
			stock.Places = stock.Places[:0]
		}
		stock.want(at.Member*from.Size, from.Size)
	}
}

func (r *Reconfigurer) inStruckDomain(at detection.Site) bool {
	group := r.Stocks[at.Group].commonGroup
	if group == 0 || len(r.struck) == 1 {
		return false
	}
	domain := detection.Site{Group: group, Member: at.Member / r.sources[group].Size}
	_, found := slices.BinarySearchFunc(r.struck, domain, detection.Site.Compare)
	return found
}
