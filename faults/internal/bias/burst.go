package bias

import (
	"cmp"
	"math"
	"slices"
)

const (
	// burstChance is the most with which a fault begins a burst.
	burstChance = 0.4
	// Each window is at least windowStep times shorter than the last, and the first than the span.
	windowStep = 4
	// finestWindow is the share of the span below which a float no longer resolves one.
	finestWindow = 1e-13
)

// A burstBias lets any fault begin a burst: faults come fast until the next has come, or a window of time has passed.
// As no burst outlasts one gap between arrivals, the likelihood of a path is a product over its gaps.
type burstBias struct {
	windows []float64 // from the longest
	rate    float64   // of all faults, on average
	groups  []groupBurst
}

type groupBurst struct {
	perCopy float64 // the faults that are added to a window
	kinds   kindBias
	// peers is about how many faults of a replication compete for a burst with one of each kind.
	peers [Permanent + 1]float64
}

// newBurstBias returns nil if no window is worth one.
func (b *Bias) newBurstBias(groups []Group, span float64, windows []float64) *burstBias {
	bursts := &burstBias{windows: distinctWindows(windows, span), groups: make([]groupBurst, len(groups))}
	var total, scaled, sorts float64
	for i, g := range groups {
		total += b.groups[i].expected
		if b.groups[i].scaled {
			scaled++
		}
		sorts += g.kindsPresent()
	}
	if len(bursts.windows) == 0 || scaled == 0 {
		return nil
	}
	bursts.rate = total / span
	for i, g := range groups {
		own := &bursts.groups[i]
		expected := b.groups[i].expected
		// Half goes to each group alike, and half by the rates.
		own.perCopy = gentle * (1/scaled + expected/total) / 2 / float64(g.Count)
		own.kinds = g.evenedKinds(mostEvened)
		for kind, share := range g.Shares {
			own.peers[kind] = sorts * expected * cmp.Or(share, 1) // recorded faults have no shares
		}
	}
	return bursts
}

func distinctWindows(windows []float64, span float64) (kept []float64) {
	last := span
	for _, window := range slices.Backward(slices.Sorted(slices.Values(windows))) {
		if window*windowStep <= last && window > span*finestWindow {
			kept = append(kept, window)
			last = window
		}
	}
	return kept
}

// An arrivalGap is the time since the latest arrival, in which there may be a burst.
type arrivalGap struct {
	since  float64
	chance float64 // of a burst, which each window shares alike
	peers  float64 // about how many gaps of a plain replication begin in such a crowd of faults
	window float64 // that of the burst which was drawn, or 0
	// added is the hazard that a burst of each window would have added to the waits that have ended.
	added []float64
}

// peersIfClose returns the peers of a fault that comes now, and whether it comes within any window.
func (w *Weigher) peersIfClose(now float64) (peers float64, isClose bool) {
	if w.gap.chance == 0 {
		return 0, false
	}
	for _, window := range slices.Backward(w.bursts.windows) {
		if now-w.gap.since < window {
			return w.gap.peers * min(1, w.bursts.rate*window), true
		}
	}
	return 0, false
}

// evensKinds reports that a fault which comes now is so seldom met that its kind can be biased at little cost.
func (w *Weigher) evensKinds(now float64) bool {
	peers, isClose := w.peersIfClose(now)
	return isClose && peers < 1
}

// burstOn returns the speed that a burst adds to a wait, and the true hazard that the wait builds up in it by some time.
// The speed suits the hazard at the wait's own age, so a burst serves new copies and old ones alike.
func (w *Weigher) burstOn(one *wait, window, by float64) (speed, hazard float64) {
	age := max(0, w.gap.since-one.since)
	ageAtEnd := min(by, w.gap.since+window) - one.since
	if ageAtEnd < age {
		return 0, 0
	}
	before := one.Hazard(age)
	inWindow := one.Hazard(age+window) - before
	if !(inWindow > leastChance && inWindow <= math.MaxFloat64) {
		return 0, 0
	}
	return w.bursts.groups[one.group].perCopy * one.copies / inWindow, one.Hazard(ageAtEnd) - before
}

// addBurstHazard adds what a burst of each window would have added to a wait by now.
func (w *Weigher) addBurstHazard(added []float64, one *wait, now float64) {
	if w.gap.chance == 0 {
		return
	}
	for i, window := range w.bursts.windows {
		speed, hazard := w.burstOn(one, window, now)
		added[i] += speed * hazard
	}
}

// gapRatio returns the likelihood with bursts over that without of the gap so far, in which nothing has come.
// If a wait ends now, it also returns the speed that bursts add to it, times that likelihood.
func (w *Weigher) gapRatio(now float64, ended *wait) (quiet, addedSpeed float64) {
	if w.gap.chance == 0 {
		return 1, 0
	}
	added := w.addedByNow
	copy(added, w.gap.added)
	for i := range w.waits {
		if one := &w.waits[i]; one.open {
			w.addBurstHazard(added, one, now)
		}
	}
	quiet = 1 - w.gap.chance
	for i, window := range w.bursts.windows {
		share := w.gap.chance / float64(len(added)) * math.Exp(-added[i])
		quiet += share
		if ended != nil && ended.open && now-w.gap.since < window {
			speed, _ := w.burstOn(ended, window, now)
			addedSpeed += share * speed
		}
	}
	return quiet, addedSpeed
}

// weighGap accounts for the gap that an arrival ends, in the components that have mishaps. The wait must not yet be closed.
func (w *Weigher) weighGap(now float64, group int, ended *wait, f *Fault) {
	quiet, addedSpeed := w.gapRatio(now, ended)
	atTrueSpeed := quiet + addedSpeed
	w.logMishaps += math.Log(atTrueSpeed)
	if f != nil && w.evensKinds(now) {
		w.logMishaps += w.bursts.groups[group].kinds.logRatio[f.Kind]
	}
	if addedSpeed == 0 {
		return
	}
	// A burst makes less of a difference to a component that has raised the speed already.
	for _, in := range w.groups[group].ways {
		way := &w.ways[in.way]
		p := &w.progress[in.way]
		for k := way.first; k < way.end; k++ {
			if c := &w.components[k]; c.mishaps && p.faults < c.length {
				speed := way.members[in.member].speed(ended.class, c.extra[p.stage()])
				w.logRatios[k] += math.Log((quiet + addedSpeed/speed) / atTrueSpeed)
			}
		}
	}
}

// beginGap draws whether a burst follows an arrival. The fault is nil if that was dropped.
// The chance falls as such faults get common, so that a replication has about one burst, and its weight stays bounded.
func (w *Weigher) beginGap(f *Fault) {
	peers, isClose := w.peersIfClose(w.clocks.Now())
	switch {
	case f != nil && isClose:
		peers = min(peers, w.bursts.groups[f.Group].peers[f.Kind])
	case f != nil:
		peers = w.bursts.groups[f.Group].peers[f.Kind]
	case !isClose:
		peers = math.Inf(1)
	}
	hadBurst := w.gap.window > 0
	clear(w.gap.added)
	w.gap = arrivalGap{since: w.clocks.Now(), chance: min(burstChance, 1/peers), peers: peers, added: w.gap.added}
	if !w.drawsMishaps {
		return
	}
	if u := w.stream.Float64(); u < w.gap.chance {
		windows := w.bursts.windows
		w.gap.window = windows[min(len(windows)-1, int(u/w.gap.chance*float64(len(windows))))]
	}
	if hadBurst || w.gap.window > 0 {
		w.redrawWaits()
	}
}

// redrawWaits draws anew what is left of each, which is free of memory when it is measured in hazard.
func (w *Weigher) redrawWaits() {
	for clock := range w.waits {
		one := &w.waits[clock]
		if !one.open {
			continue
		}
		one.end = w.endAfter(one, one.reached(w.clocks.Now()), w.clocks.Stream(clock).Exp())
		w.moveClock(clock, one)
	}
}

// endAfter returns the true hazard at which a wait ends, if so much biased hazard is left of it.
// A wait that the burst does not end runs on at its own speed, so the burst's lapse needs no event.
func (w *Weigher) endAfter(one *wait, reached, left float64) float64 {
	if w.gap.window == 0 {
		return reached + left/one.speed
	}
	added, hazard := w.burstOn(one, w.gap.window, math.Inf(1))
	inBurst := hazard * (one.speed + added)
	if left < inBurst {
		return reached + left/(one.speed+added)
	}
	return reached + hazard + (left-inBurst)/one.speed
}
