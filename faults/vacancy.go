package faults

// Vacate empties the place of a copy that holds no fault. Until it is filled, or the system is reset, its arrivals are dropped.
func (s *System) Vacate(module, copyIndex int) {
	g := &s.groups[module]
	if g.vacant[copyIndex] {
		return
	}
	if g.vacant == nil {
		g.vacant = map[int]bool{}
		s.resetters = append(s.resetters, vacancies{g})
	}
	g.vacant[copyIndex] = true
	g.held[copyIndex] += g.capacity // so that every source finds no room there
	s.SetLemon(module, copyIndex, false)
}

// Fill puts a new copy in a place, if that is empty.
func (s *System) Fill(module, copyIndex int) {
	g := &s.groups[module]
	if !g.vacant[copyIndex] {
		return
	}
	delete(g.vacant, copyIndex)
	g.held[copyIndex] -= g.capacity
	if g.ages {
		g.source.renew(s, copyIndex)
	}
}

// vacancies fills a group's empty places before each replication.
type vacancies struct{ *group }

func (v vacancies) reset(*System, uint64) {
	for copyIndex := range v.vacant {
		v.held[copyIndex] = 0
	}
	clear(v.vacant)
}

// miss drops an arrival that found no room. At an empty place it uses up the draw that its fault would have taken,
// so that the later arrivals are the same whichever places a policy leaves empty.
func (c *clock) miss(copyIndex int) {
	if c.group.vacant[copyIndex] {
		c.stream.Uint64()
	}
}
