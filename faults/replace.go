package faults

// Renew replaces the given copy of a module, and every copy that holds a fault.
func (s *System) Renew(module, copyIndex int) {
	g := &s.groups[module]
	due := g.ages
	slots := s.slots
	for i := range slots {
		if f := &slots[i]; f.held {
			s.discard(f)
			due = due && (f.Module != module || f.Copy != copyIndex)
		}
	}
	s.emptySlots()
	if due {
		g.source.renew(s, copyIndex)
	}
}

// discard ends a fault by replacing its copy. It leaves the slot to the caller.
func (s *System) discard(f *Fault) {
	if f.Kind != Permanent {
		s.queue.Cancel(f.next)
	}
	f.Active = false
	wasFull := s.release(f)
	g := f.group
	if wasFull && g.shared {
		g.source.schedule(s, f.clock)
	}
	if g.ages {
		g.source.renew(s, f.Copy)
	}
}

// Rejuvenate replaces a run of copies that hold no fault. Where their age
// matters, each counts as an event.
func (s *System) Rejuvenate(module, first, count int) {
	g := &s.groups[module]
	if !g.ages {
		return
	}
	s.Budget -= int64(count)
	for i := range count {
		g.source.renew(s, first+i)
	}
}
