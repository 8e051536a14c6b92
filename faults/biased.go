package faults

// A biasedSource draws the waits of another source by their hazard, which the bias may scale, and tells the weigher of each.
type biasedSource struct {
	source
	bias *groupBias
}

func (b *biasedSource) start(s *System, clock int) {
	s.scheduleBiased(clock, firstWait, &b.bias.laws[firstWait])
}

func (b *biasedSource) schedule(s *System, clock int) {
	s.scheduleBiased(clock, laterWait, &b.bias.laws[laterWait])
}

// A wait is one for an arrival whose hazard can be scaled.
type wait struct {
	law
	open         bool
	group, class int
	since        float64
	end          float64 // the true hazard at which it ends
	speed        float64
}

// reached returns the true hazard that has built up.
func (one *wait) reached(now float64) float64 { return min(one.end, one.hazard(now-one.since)) }

// scheduleBiased draws an arrival at the speed that its class has now.
func (s *System) scheduleBiased(clock, class int, by *law) {
	w := s.weigher
	one := &w.waits[clock]
	if one.open { // the copy was replaced
		w.closed[one.group][one.class] += one.reached(s.Now())
		w.addBurstHazard(w.gap.added, one, s.Now())
	}
	c := &s.clocks[clock]
	one.law = *by
	one.open = true
	one.group = c.group.module
	one.class = class
	one.since = s.Now()
	one.speed = w.speed(one.group, class)
	one.end = w.endAfter(one, 0, c.stream.Exp())
	s.setClock(clock, max(0, one.time(one.end)))
}

// changeSpeeds lets what is left of each open wait pass at the speed that its class has now.
func (s *System) changeSpeeds() {
	w := s.weigher
	for clock := range w.waits {
		one := &w.waits[clock]
		if !one.open {
			continue
		}
		speed := w.speed(one.group, one.class)
		if speed == one.speed {
			continue
		}
		reached := one.reached(s.Now())
		one.end = reached + (one.end-reached)*one.speed/speed
		one.speed = speed
		s.moveClock(clock, one)
	}
}

// moveClock makes it fire at the new end of its wait.
func (s *System) moveClock(clock int, one *wait) {
	waited := s.Now() - one.since
	s.queue.Cancel(s.clocks[clock].next)
	s.setClock(clock, max(0, one.time(one.end)-waited))
}
