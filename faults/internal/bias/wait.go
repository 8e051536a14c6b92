package bias

// A wait is one for an arrival whose hazard can be scaled.
type wait struct {
	Law
	open         bool
	group, class int
	since        float64
	end          float64 // the true hazard at which it ends
	speed        float64
}

// reached returns the true hazard that has built up.
func (one *wait) reached(now float64) float64 { return min(one.end, one.Hazard(now-one.since)) }

// Wait draws the delay of a clock's next arrival, at the speed that its class has now.
func (w *Weigher) Wait(clock, group, class int, by *Law) float64 {
	one := &w.waits[clock]
	if one.open { // the copy was replaced
		w.closed[one.group][one.class] += one.reached(w.clocks.Now())
		w.addBurstHazard(w.gap.added, one, w.clocks.Now())
	}
	one.Law = *by
	one.open = true
	one.group = group
	one.class = class
	one.since = w.clocks.Now()
	one.speed = w.speed(one.group, class)
	one.end = w.endAfter(one, 0, w.clocks.Stream(clock).Exp())
	return max(0, one.Time(one.end))
}

// changeSpeeds lets what is left of each open wait pass at the speed that its class has now.
func (w *Weigher) changeSpeeds() {
	for clock := range w.waits {
		one := &w.waits[clock]
		if !one.open {
			continue
		}
		speed := w.speed(one.group, one.class)
		if speed == one.speed {
			continue
		}
		reached := one.reached(w.clocks.Now())
		one.end = reached + (one.end-reached)*one.speed/speed
		one.speed = speed
		w.moveClock(clock, one)
	}
}

// moveClock makes it fire at the new end of its wait.
func (w *Weigher) moveClock(clock int, one *wait) {
	waited := w.clocks.Now() - one.since
	w.clocks.Move(clock, max(0, one.Time(one.end)-waited))
}
