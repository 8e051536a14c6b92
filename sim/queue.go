package sim

import (
	"fmt"
	"math"
)

// A Phase orders the events of one instant: Early ones, then the end of the
// caller's wait in [Queue.Next], then Late ones. Within a phase, events come in
// the order in which they were scheduled.
type Phase uint8

// The phases of an instant.
const (
	Early Phase = iota
	Late
)

// A Handle names a scheduled event. The zero Handle names none.
type Handle struct{ order uint64 }

// An event's order packs its phase, its sequence number and its slot.
const (
	phaseShift = 63
	slotBits   = 24
	slotMask   = 1<<slotBits - 1
)

// MaxPending is the most events that a Queue holds at once.
const MaxPending = 1 << slotBits

// A delay below this share of the clock's reading would keep under seven digits.
const finestDelay = 1.0 / (1 << 30)

// An event this few floats from the end of a wait ties with it, so that 0.1 + 0.2 meets 0.3.
const tieSteps = 32

// A Queue is a clock and the events that lie ahead of it. The zero Queue is
// empty, at time 0. Once it has grown to its working size it does not allocate.
type Queue[T any] struct {
	near       near
	nearEvents [nearPlaces]T
	far        far[T]
	sequence   uint64

	// The time is epoch + now, and entries count from epoch. Moving the epoch
	// when needed is cheaper than two floats for each event, and still resolves
	// a nanosecond ten years into a run.
	epoch, now float64
	mark       float64 // the time of the latest Mark, from which the epoch counts
}

// Reset drops all events and sets the clock to 0. Earlier handles must not be used again.
func (q *Queue[T]) Reset() {
	q.near = near{}
	if len(q.far.slots) > 0 {
		q.far.clear()
	}
	q.sequence = 0
	q.mark = 0
	q.epoch = 0
	q.now = 0
}

// Now returns the time since the last Reset.
func (q *Queue[T]) Now() float64 { return q.mark + q.SinceMark() }

// Mark makes the times that follow as precise as those just after a Reset.
func (q *Queue[T]) Mark() {
	q.moveEpoch()
	q.mark += q.epoch
	q.epoch = 0
}

// SinceMark returns the time since the last Mark or Reset.
func (q *Queue[T]) SinceMark() float64 { return q.epoch + q.now }

// Pending yields the events that are still to come, in no order, each with the time until it.
func (q *Queue[T]) Pending(yield func(T, float64) bool) {
	until := func(e entry) float64 { return math.Float64frombits(e.at) - q.now }
	for place := range uint64(nearPlaces) {
		if q.near.taken>>place&1 != 0 && !yield(q.nearEvents[place], until(q.near.get(place))) {
			return
		}
	}
	for _, e := range q.far.heap {
		if q.far.pending(e.order) && !yield(q.far.slotOf(e.order).event, until(e)) {
			return
		}
	}
}

// Len returns the number of events that are still to come.
func (q *Queue[T]) Len() int { return q.near.len() + q.far.len() }

// Schedule makes event happen after delay, or never if that is +Inf. A negative
// or NaN delay is a bug in the model, and panics.
func (q *Queue[T]) Schedule(delay float64, phase Phase, event T) Handle {
	if !(delay > q.now*finestDelay) {
		q.resolve(delay)
	}
	if delay > math.MaxFloat64 {
		return Handle{}
	}
	q.sequence++
	e := entry{math.Float64bits(q.now + delay), uint64(phase)<<phaseShift | q.sequence<<slotBits}
	place := q.near.freePlace()
	if place >= nearPlaces {
		return Handle{q.far.add(e, event)}
	}
	e.order |= place
	q.near.put(place, e)
	q.nearEvents[place] = event
	return Handle{e.order}
}

// Cancel withdraws an event. It does nothing if the event has happened or is
// already cancelled.
func (q *Queue[T]) Cancel(h Handle) {
	switch place := h.order & slotMask; {
	case h.order == 0:
	case place >= nearPlaces:
		q.far.cancel(h.order)
	case q.near.get(place).order == h.order:
		q.near.remove(place)
	}
}

// Next moves the clock to the next event and returns it, unless that takes
// longer than within; then the clock moves by within and ok is false. Waiting
// for ever on an empty queue leaves the clock where it is.
func (q *Queue[T]) Next(within float64) (event T, elapsed float64, ok bool) {
	if !(within > q.now*finestDelay) {
		q.resolve(within)
	}
	first, end := q.first(), q.now+within
	if first.at+2*tieSteps*(first.order>>phaseShift) > math.Float64bits(end)+tieSteps {
		if first.at < math.Float64bits(end) {
			q.now = math.Float64frombits(first.at)
		} else if end <= math.MaxFloat64 {
			q.now = end
		}
		return event, within, false
	}
	if place := first.order & slotMask; place < nearPlaces {
		q.near.remove(place)
		event = q.nearEvents[place]
	} else {
		event = q.far.take(first.order)
	}
	at := math.Float64frombits(first.at)
	elapsed = at - q.now
	if elapsed > within {
		elapsed = within // rounding
	}
	q.now = at
	return event, elapsed, true
}

// UntilNext returns the time to the next event, or +Inf if there is none.
func (q *Queue[T]) UntilNext() float64 {
	if q.Len() == 0 {
		return math.Inf(1)
	}
	return math.Float64frombits(q.first().at) - q.now
}

// Due reports whether an event of either phase is set for this very instant.
func (q *Queue[T]) Due() bool { return q.first().at == math.Float64bits(q.now) }

func (q *Queue[T]) first() entry {
	first := q.near.first()
	if len(q.far.heap) > 0 {
		return q.far.firstOr(first)
	}
	return first
}

// resolve prepares the clock for a delay that is too small for it, or not a delay at all.
func (q *Queue[T]) resolve(delay float64) {
	if !(delay >= 0) {
		panic(fmt.Sprintf("sim: a delay of %g would turn time back", delay))
	}
	if delay > 0 {
		q.moveEpoch()
	}
}

// moveEpoch brings it up to the present.
func (q *Queue[T]) moveEpoch() {
	for place := range uint64(nearPlaces) {
		if q.near.taken>>place&1 != 0 {
			q.near.put(place, q.near.get(place).sooner(q.now))
		}
	}
	q.far.rebuild(q.now)
	q.epoch += q.now
	q.now = 0
}
