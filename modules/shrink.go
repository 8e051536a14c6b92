package modules

import (
	"errors"
	"fmt"

	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/modules/internal/places"
	"github.com/faultsim/faultsim/modules/internal/spares"
)

// shrinking is the state of a job that may run on with fewer copies.
type shrinking struct {
	stock   *spares.Stock // nil for a job that needs all its copies
	counted float64       // the task's work, useful or lost, whose slowdown has been counted
}

// pooled returns the indexes of the modules that have spares.
func (m Machine) pooled() (indexes []int) {
	for i, module := range m.Modules {
		if module.Spares != nil {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (p Plan) validateShrinking(m Machine) error {
	pooled := m.pooled()
	switch {
	case p.MinCopies < 0 || p.Rejoin < 0:
		return errors.New("min_copies and rejoin must not be negative")
	case p.MinCopies == 0:
		return nil
	case len(pooled) != 1:
		return fmt.Errorf("min_copies needs just one module with spares, not %d", len(pooled))
	}
	module := m.Modules[pooled[0]]
	switch {
	case p.MinCopies > module.Copies():
		return fmt.Errorf("min_copies is %d, but module %q has only %d", p.MinCopies, module.Name, module.Copies())
	case p.MinCopies < module.Copies() && m.Workload.Period > 0:
		return errors.New("a mission's tasks cannot shrink; remove min_copies")
	}
	return nil
}

// prepareShrinking gives places to a job whose plan lets it shrink.
func (s *Simulator) prepareShrinking() {
	if s.plan.MinCopies == 0 {
		return
	}
	module := s.machine.pooled()[0]
	layout := places.Layout{Count: s.machine.Modules[module].Copies(), Group: module}
	if s.plan.MinCopies == layout.Count {
		return
	}
	for group, from := range detection.Sources(s.machine.Modules) {
		if from.Common && from.Module == module {
			layout.DomainGroup = group
			layout.DomainSize = from.Size
		}
	}
	s.shrinking.stock = &s.reconfigurer.Stocks[module]
	s.shrinking.stock.Vacancies = places.New(layout, s.faults)
}

func (s *Simulator) shrinks() bool { return s.shrinking.stock != nil }

// countSlowdown accounts for what the speed in force has added since it was last counted.
func (s *Simulator) countSlowdown() {
	position := &s.simplex.Position
	worked := position.WorkDone() + s.task.Spent[LostWork]
	s.task.Spent[Slowdown] += max(0, worked-s.shrinking.counted) * (position.Pace() - 1)
	s.shrinking.counted = worked
}

// beginShrunk starts a task on the places as the last one left them.
func (s *Simulator) beginShrunk() {
	s.shrinking.counted = 0
	s.setSpeed()
}

// setSpeed makes work run at the share of the places that is filled.
func (s *Simulator) setSpeed() {
	p := s.shrinking.stock.Vacancies
	s.simplex.Position.SetSpeed(float64(p.Filled()) / float64(p.Count))
}

// fillPlaces fills all that the pool allows, and puts the new speed in force.
func (s *Simulator) fillPlaces() {
	p := s.shrinking.stock.Vacancies
	pool := s.shrinking.stock.Pool
	pool.Collect(s.sinceRelease())
	for range min(p.Empty(), pool.Ready) {
		s.shrinking.stock.Install(p.Fill(), s.faults)
	}
	s.countSlowdown()
	pace := s.simplex.Position.Pace()
	s.setSpeed()
	if s.trace != nil && s.simplex.Position.Pace() != pace {
		detail := fmt.Sprintf("%d of %d copies at work; %d spares ready", p.Filled(), p.Count, pool.Ready)
		s.trace(Event{Time: s.now(), Kind: EventResized, Module: s.machine.Modules[p.Group].Name, Detail: detail})
	}
}

// nextRejoin brings the horizon forward to the first checkpoint at which enough spares may be ready, if that comes
// sooner. It looks one repair ahead, so the cost follows repairs and not checkpoints.
func (s *Simulator) nextRejoin(next detection.Horizon) detection.Horizon {
	wanted := max(1, s.plan.Rejoin)
	if s.shrinking.stock.Vacancies.Empty() < wanted {
		return next
	}
	pool := s.shrinking.stock.Pool
	pool.Collect(s.sinceRelease())
	var wait float64
	if pool.Ready < wanted {
		wait = pool.UntilRepaired()
	}
	checkpoint, until := s.simplex.Position.CheckpointAfter(wait)
	neverTaken := next.Verified != detection.NoPiece && checkpoint > next.Verified
	if neverTaken || until >= next.Wait {
		return next
	}
	return detection.Horizon{Wait: until, Surfacing: detection.NoError, Verified: detection.NoPiece, Rejoin: checkpoint}
}

// tryRejoin grows the job at a checkpoint, if enough spares are ready.
func (s *Simulator) tryRejoin() {
	pool := s.shrinking.stock.Pool
	pool.Collect(s.sinceRelease())
	if pool.Ready < max(1, s.plan.Rejoin) {
		return
	}
	s.fillPlaces()
	s.standStill(s.machine.Costs.Rejoin)
	s.task.Spent[Reconfiguring] += s.machine.Costs.Rejoin
	if s.trace != nil {
		s.trace(Event{Time: s.now(), Kind: EventRejoined, Detail: fmt.Sprintf("at checkpoint %.0f", s.simplex.Position.Piece)})
	}
}
