// Package sim is the simulation kernel: a clock with its queue of events, and
// keyed random streams. It knows nothing of faults or machines.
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
	agenda    agenda
	slots     []slot[T]
	firstFree uint32 // 1 + the index of a free slot, or 0
	cancelled int    // entries whose slot has been given up
	sequence  uint64

	// The time is epoch + now, and entries count from epoch. Moving the epoch
	// when needed is cheaper than two floats for each event, and still resolves
	// a nanosecond ten years into a run.
	epoch, now float64
}

type slot[T any] struct {
	order    uint64 // 0 when free
	event    T
	nextFree uint32
}

// Reset drops all events and sets the clock to 0. Earlier handles must not be used again.
func (q *Queue[T]) Reset() {
	q.agenda.clear()
	if q.slots = q.slots[:0]; q.slots == nil {
		q.slots = Unshared[slot[T]](0)
	}
	q.firstFree, q.cancelled, q.sequence, q.epoch, q.now = 0, 0, 0, 0, 0
}

// Now returns the time since the last Reset.
func (q *Queue[T]) Now() float64 { return q.epoch + q.now }

// Len returns the number of events that are still to come.
func (q *Queue[T]) Len() int { return q.agenda.len() - q.cancelled }

// Schedule makes event happen after delay, or never if that is +Inf. A negative
// or NaN delay is a bug in the model, and panics.
func (q *Queue[T]) Schedule(delay float64, phase Phase, event T) Handle {
	if !(delay > q.now*finestDelay) {
		q.resolve(delay)
	}
	if delay > math.MaxFloat64 {
		return Handle{}
	}
	index := uint32(len(q.slots))
	if q.firstFree != 0 {
		index = q.firstFree - 1
		q.firstFree = q.slots[index].nextFree
	} else if q.slots = append(q.slots, slot[T]{}); index == MaxPending {
		panic("sim: too many pending events")
	}
	q.sequence++
	order := uint64(phase)<<phaseShift | q.sequence<<slotBits | uint64(index)
	s := &q.slots[index]
	s.order, s.event = order, event
	q.agenda.add(entry{math.Float64bits(q.now + delay), order})
	return Handle{order}
}

// Cancel withdraws an event. It does nothing if the event has happened or is
// already cancelled.
func (q *Queue[T]) Cancel(h Handle) {
	if h.order == 0 || !q.pending(h.order) {
		return
	}
	q.release(h.order)
	// The entry stays behind, so that the agenda need not track positions.
	if q.cancelled++; q.cancelled > 4+q.agenda.len()/2 {
		q.rebuild(0)
	}
}

// Next moves the clock to the next event and returns it, unless that takes
// longer than within; then the clock moves by within and ok is false. Waiting
// for ever on an empty queue leaves the clock where it is.
func (q *Queue[T]) Next(within float64) (event T, elapsed float64, ok bool) {
	if !(within > q.now*finestDelay) {
		q.resolve(within)
	}
	if q.cancelled > 0 {
		q.skipCancelled()
	}
	first, end := q.agenda.first(), q.now+within
	if first.at+2*tieSteps*(first.order>>phaseShift) > math.Float64bits(end)+tieSteps {
		if first.at < math.Float64bits(end) {
			q.now = math.Float64frombits(first.at)
		} else if end <= math.MaxFloat64 {
			q.now = end
		}
		return event, within, false
	}
	q.agenda.remove(first)
	event = q.release(first.order) // after the heap, so that their cache misses overlap
	at := math.Float64frombits(first.at)
	if elapsed = at - q.now; elapsed > within {
		elapsed = within // rounding
	}
	q.now = at
	return event, elapsed, true
}

// Due reports whether an event of either phase is set for this very instant.
func (q *Queue[T]) Due() bool {
	if q.cancelled > 0 {
		q.skipCancelled()
	}
	return q.agenda.first().at == math.Float64bits(q.now)
}

func (q *Queue[T]) pending(order uint64) bool { return q.slots[order&slotMask].order == order }

func (q *Queue[T]) release(order uint64) T {
	s := &q.slots[order&slotMask]
	s.order, s.nextFree = 0, q.firstFree
	q.firstFree = uint32(order&slotMask) + 1
	return s.event
}

func (q *Queue[T]) skipCancelled() {
	for q.cancelled > 0 && !q.pending(q.agenda.first().order) {
		q.agenda.remove(q.agenda.first())
		q.cancelled--
	}
}

// resolve prepares the clock for a delay that is too small for it, or not a delay at all.
func (q *Queue[T]) resolve(delay float64) {
	if !(delay >= 0) {
		panic(fmt.Sprintf("sim: a delay of %g would turn time back", delay))
	}
	if delay > 0 {
		q.rebuild(q.now)
	}
}

// rebuild drops cancelled entries and moves the epoch forward by shift.
func (q *Queue[T]) rebuild(shift float64) {
	q.cancelled = 0
	q.agenda.rewrite(func(e entry) (entry, bool) {
		return entry{math.Float64bits(math.Float64frombits(e.at) - shift), e.order}, q.pending(e.order)
	})
	q.epoch += shift
	q.now -= shift
}
