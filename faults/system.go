package faults

import (
	"math"

	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/sim"
)

// A Fault is one fault in a [System].
type Fault struct {
	Module int // the index of its group
	Copy   int
	Kind   Kind
	Active bool
	Onsets int // how often it has turned active
	// Stream decides all about this fault, so that a module's nth fault is the
	// same under every policy, however the earlier ones were dealt with.
	Stream sim.Stream

	next  sim.Handle
	held  bool
	clock int // which times the arrivals of its copy
	group *group
}

// An event changes the fault in a slot or, if negative, fires the arrival clock ^event.
type event int32

// A System is the fault processes of some modules, on one clock.
//
// At one instant, faults end first, then the caller's wait ends, then faults
// begin. So a retry that lasts just as long as the fault succeeds, and a task or
// checkpoint that is complete at the instant of a fault has escaped it.
type System struct {
	_ sim.Pad
	// Budget is the number of events that may still be handled. Once it is
	// negative, Next returns nil at once.
	Budget int64
	// Observer, if set, is shown each fault that has changed.
	Observer func(*Fault)

	queue     sim.Queue[event]
	groups    []group
	resetters []resetter
	clocks    []clock
	slots     []Fault
	free      []event
	// The clocks beyond fixedClocks are those that copies in cohorts have got in this replication.
	fixedClocks   int
	active        int
	ties          bool // two events may fall on one instant
	replay        replay
	stopPools     []*pool // nil unless every fault is permanent, at a constant rate
	onlyPermanent bool
	stop          Stop
	weigher       *bias.Weigher // nil unless there is a bias
	_             sim.Pad
}

// NewSystem returns a system for the groups, whose processes must be valid.
// Call Reset before use.
func NewSystem(key sim.Key, groups []Group) *System {
	s := &System{
		groups: make([]group, len(groups)),
		clocks: sim.Unshared[clock](0),
		slots:  sim.Unshared[Fault](0),
		free:   sim.Unshared[event](0),
		replay: replay{key: key.Child(math.MaxUint64)},
	}
	for module, spec := range groups {
		s.addGroup(module, spec, key.Child(uint64(module)))
	}
	s.fixedClocks = len(s.clocks)
	s.stopPools = s.poolsOfStops(groups)
	s.onlyPermanent = s.allStop(groups)
	return s
}

// Reset starts a replication on hardware that holds no fault.
func (s *System) Reset(replication uint64) {
	if s.weigher != nil {
		s.weigher.Begin(s.fixedClocks)
	}
	s.ResetStruck(replication, noModule, 0)
}

// noModule is struck at the start of a replication on faultless hardware.
const noModule = -1

// ResetStruck starts a replication in which a fault has just struck one copy of
// a module, and returns that fault. The others are new, or in service.
func (s *System) ResetStruck(replication uint64, module, copyIndex int) (struck *Fault) {
	for i := range s.slots {
		f := &s.slots[i]
		f.group.held[f.Copy] = 0
	}
	s.queue.Reset()
	s.emptySlots()
	for _, r := range s.resetters {
		r.reset(s, replication)
	}
	s.clocks = s.clocks[:s.fixedClocks]
	clocks := s.clocks
	for i := range clocks {
		c := &clocks[i]
		c.stream.Open(c.key, replication)
		c.room = c.empty
		c.next = sim.Handle{}
	}
	if s.replay.logs != nil {
		s.startReplay(replication)
	}
	if module >= 0 {
		g := &s.groups[module]
		clock := g.source.clockOf(s, copyIndex)
		struck = s.strike(clock, copyIndex, s.anyRecordedLength(g))
		clocks = s.clocks
	}
	for i := range clocks {
		if c := &clocks[i]; c.room > 0 {
			c.group.source.start(s, i)
		}
	}
	return struck
}

func (s *System) emptySlots() {
	s.slots = s.slots[:0]
	s.free = s.free[:0]
	s.active = 0
}

// Now returns the time since Reset, less the time spent in Down.
func (s *System) Now() float64 { return s.queue.Now() }

// UntilNext returns the time in which nothing can change, which may be +Inf.
func (s *System) UntilNext() float64 { return s.queue.UntilNext() }

// Active returns the number of active faults.
func (s *System) Active() int { return s.active }

// ActiveFaults yields the faults that are active.
func (s *System) ActiveFaults(yield func(*Fault) bool) {
	for i := range s.slots {
		if f := &s.slots[i]; f.Active && !yield(f) {
			return
		}
	}
}

// HeldFaults yields the faults that are active or benign.
func (s *System) HeldFaults(yield func(*Fault) bool) {
	for i := range s.slots {
		if f := &s.slots[i]; f.held && !yield(f) {
			return
		}
	}
}

// Next waits until a fault turns active or ceases to be, and returns it. It
// returns nil if that does not happen within the given time. The fault is valid
// until the system next changes.
func (s *System) Next(within float64) (changed *Fault, elapsed float64) {
	for s.Budget >= 0 {
		e, step, ok := s.queue.Next(within - elapsed)
		if !ok {
			break
		}
		elapsed += step
		if elapsed > within {
			elapsed = within // rounding
		}
		changed = s.handle(e)
		if changed != nil {
			return changed, elapsed
		}
	}
	return nil, within
}

// NextAtOnce is like Next for the changes of this very instant, onsets included.
func (s *System) NextAtOnce() *Fault {
	if !s.ties {
		return nil
	}
	return s.nextTied()
}

func (s *System) nextTied() (changed *Fault) {
	for changed == nil && s.queue.Due() && s.Budget >= 0 {
		e, _, _ := s.queue.Next(math.Inf(1))
		changed = s.handle(e)
	}
	return changed
}

func (s *System) handle(e event) *Fault {
	s.Budget--
	if e < 0 {
		return s.arrive(int(^e))
	}
	f := &s.slots[e]
	f.Active = !f.Active
	switch {
	case f.Active:
		s.active++
		f.Onsets++
		f.next = s.queue.Schedule(f.group.active[Intermittent].Draw(&f.Stream), sim.Early, e)
	case f.Kind == Intermittent:
		s.active--
		f.next = s.queue.Schedule(f.group.benign.Draw(&f.Stream), sim.Late, e)
	default:
		s.active--
		s.remove(e)
	}
	if s.Observer != nil {
		s.Observer(f)
	}
	return f
}

func (s *System) arrive(clock int) *Fault {
	source := s.clocks[clock].group.source
	f := source.fire(s, clock)
	if s.weigher != nil {
		s.weigh(clock, f)
	}
	if s.clocks[clock].room > 0 {
		source.schedule(s, clock)
	}
	return f
}

func (s *System) strike(clock, copyIndex int, recordedLength float64) *Fault {
	c := &s.clocks[clock]
	slot := event(len(s.slots))
	if last := len(s.free) - 1; last >= 0 {
		slot = s.free[last]
		s.free = s.free[:last]
	} else {
		s.slots = append(s.slots, Fault{})
	}
	f := &s.slots[slot]
	g := c.group
	f.Module = g.module
	f.Copy = copyIndex
	f.Active = true
	f.Onsets = 1
	f.held = true
	f.clock = clock
	f.group = g
	f.Stream.Fork(&c.stream)
	g.held[copyIndex]++
	c.room--
	s.active++

	f.Kind = s.drawKind(g, f)
	switch {
	case f.Kind == Permanent:
		f.next = sim.Handle{}
	case g.recorded:
		f.next = s.queue.Schedule(recordedLength, sim.Early, slot)
	case s.weigher != nil && s.weigher.Prolongs(f.weighed()):
		f.next = s.queue.Schedule(s.weigher.DrawActiveTime(f.weighed(), &f.Stream), sim.Early, slot)
	default:
		f.next = s.queue.Schedule(g.active[f.Kind].Draw(&f.Stream), sim.Early, slot)
	}
	if s.Observer != nil {
		s.Observer(f)
	}
	return f
}

// remove frees a fault's slot, and restarts the arrivals that it held up.
func (s *System) remove(slot event) {
	f := &s.slots[slot]
	s.free = append(s.free, slot)
	wasFull := s.release(f)
	if wasFull {
		f.group.source.schedule(s, f.clock)
	}
}

// release gives back the room that a fault took, and reports whether its clock had none left.
func (s *System) release(f *Fault) (wasFull bool) {
	c := &s.clocks[f.clock]
	f.held = false
	f.group.held[f.Copy]--
	c.room++
	return c.room == 1
}
