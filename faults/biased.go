package faults

// A biasedSource draws the waits of another source with their hazard scaled up, and tells the weigher of each.
type biasedSource struct {
	source
	bias *groupBias
}

func (b *biasedSource) start(s *System, clock int) { s.scheduleRare(clock, b.bias.first, b.bias.speed) }

func (b *biasedSource) schedule(s *System, clock int) {
	s.scheduleRare(clock, b.bias.later, b.bias.speed)
}

// scheduleRare draws a rare arrival, which comes so many times faster for as long as the bias lasts.
func (s *System) scheduleRare(clock int, by law, speed float64) {
	w := s.weigher
	one := &w.waits[clock]
	if one.open { // the copy was replaced
		w.logRatio += one.survived(s.Now())
	}
	*one = wait{law: by, open: true, since: s.Now(), hazard: s.clocks[clock].stream.Exp(), speed: speed}
	if w.biasing() {
		one.hazard /= speed
	}
	s.setRareClock(clock)
}

// setRareClock makes a clock fire when its open wait ends.
func (s *System) setRareClock(clock int) {
	one := &s.weigher.waits[clock]
	waited := s.Now() - one.since
	s.setClock(clock, max(0, one.time(one.hazard)-waited))
}
