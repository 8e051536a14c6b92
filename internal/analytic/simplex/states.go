package simplex

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A shape is what a policy turns out to need. The solver begins with the least, and begins again when it finds more.
type shape struct {
	exits       int  // ways to give up: restarting, then rolling back by 0, 1, ... checkpoints
	keepsFaults bool // it gives up without reconfiguring
	oldestAge   int  // a latent error this old spoils the deepest replay
	tellsApart  bool // the causes of latent errors
}

const restartExit, rollbackExit = 0, 1

var errWiden = errors.New("the shape must grow")

// A state is that of a task at work.
type state struct {
	condition int
	pending   int // the number of its set of latent errors; 0 for none
	age       int // checkpoints completed since the oldest of them
}

// A solver solves a model with at most so many faults and latent errors at once.
type solver struct {
	*job
	hardware    *hardware
	drift, calm *flow // of the hardware, and of it while it stays quiet
	waits       map[float64]*flow
	incidents   map[incidentKey]*incident

	causes      []cause
	beginnings  map[cause][]int // the conditions in which each can raise an error, sorted
	latentTypes []cause         // one for all that are detected and answered alike; the fastest first
	pendings    [][]int         // sets of those, each sorted
	pendingAt   map[string]int
	mostPending int
	corrections []dense.Matrix // for the latent types whose latency is geometric

	states  []state
	stateAt map[state]int
	entries []int // the conditions in which work may begin afresh
	// A segment has a column for each state, for each exit and entry, and for each reward.
	exits, width int

	reversed bool // how to guess which fault is blamed
	guessed  bool
	err      error
}

func (s *solver) fail(err error) { s.err = cmp.Or(s.err, err) }

func (s *solver) healthy() bool {
	if s.exhausted() {
		s.fail(ErrEffort)
	}
	return s.err == nil
}

func (j *job) newSolver(level int) (*solver, error) {
	h := newHardware(j.Model, level, maxStates)
	if h == nil {
		return nil, ErrTooLarge
	}
	s := &solver{job: j, hardware: h, mostPending: level, waits: map[float64]*flow{}, incidents: map[incidentKey]*incident{}}
	s.listCauses()
	if !s.listPendings() || !s.listStates() {
		return nil, ErrTooLarge
	}
	s.listEntries()
	s.listBeginnings()
	s.exits = s.shape.exits * len(s.entries)
	s.width = len(s.states) + s.exits + int(rewards)
	s.drift = newFlow(s.meter, h.generator(func(condition, transition) bool { return true }))
	quietRows := h.quietPart(h.generator(func(from condition, _ transition) bool { return from.quiet }))
	s.calm = newFlow(s.meter, quietRows)
	for _, c := range s.latentTypes {
		s.corrections = append(s.corrections, s.correction(s.Modules[c.module]))
	}
	return s, nil
}

func (s *solver) truncated() bool { return s.hardware.truncated || s.latentTypes != nil }

func (s *solver) listCauses() {
	for i, module := range s.Modules {
		for _, c := range []cause{{i, false}, {i, true}} {
			if module.ArrivalRate == 0 || c.returning && module.IntermittentShare == 0 {
				continue
			}
			s.causes = append(s.causes, c)
			if module.Latent > 0 && s.latentTypeOf(c) < 0 {
				s.latentTypes = append(s.latentTypes, c)
			}
		}
	}
	slices.SortStableFunc(s.latentTypes, func(a, b cause) int {
		return cmp.Compare(s.Modules[b.module].LatencyRate, s.Modules[a.module].LatencyRate)
	})
}

// latentTypeOf returns the type that stands for a cause, or -1.
func (s *solver) latentTypeOf(c cause) int {
	return slices.IndexFunc(s.latentTypes, func(other cause) bool {
		a, b := s.Modules[c.module], s.Modules[other.module]
		return c == other || !s.shape.tellsApart && a.LatencyRate == b.LatencyRate && a.Geometric == b.Geometric
	})
}

func (s *solver) latencyRate(latentType int) float64 {
	return s.Modules[s.latentTypes[latentType].module].LatencyRate
}

// withError returns a set of latent errors with one more. Where there is no room, the slowest is dropped.
func (s *solver) withError(pending []int, latentType int) []int {
	more := append(slices.Clone(pending), latentType)
	slices.Sort(more)
	return more[:min(len(more), s.mostPending)]
}

func (s *solver) listPendings() (fit bool) {
	s.pendings = [][]int{nil}
	s.pendingAt = map[string]int{}
	for i := 0; i < len(s.pendings); i++ {
		for latentType := range s.latentTypes {
			more := s.withError(s.pendings[i], latentType)
			if _, known := s.pendingAt[fmt.Sprint(more)]; !known {
				s.pendingAt[fmt.Sprint(more)] = len(s.pendings)
				s.pendings = append(s.pendings, more)
			}
		}
		if len(s.pendings) > maxStates {
			return false
		}
	}
	return true
}

// afterLatent returns the state in which a latent error leaves the task, with the hardware in a new condition.
func (s *solver) afterLatent(from state, c cause, condition int) state {
	more := s.withError(s.pendings[from.pending], s.latentTypeOf(c))
	return state{condition, s.pendingAt[fmt.Sprint(more)], from.age}
}

func (s *solver) listStates() (fit bool) {
	s.stateAt = map[state]int{}
	add := func(one state) {
		s.stateAt[one] = len(s.states)
		s.states = append(s.states, one)
	}
	for i, c := range s.hardware.conditions {
		if c.quiet {
			add(state{condition: i})
		}
		for pending := 1; pending < len(s.pendings); pending++ {
			for age := 0; age <= s.shape.oldestAge && s.explains(s.pendings[pending], c); age++ {
				add(state{i, pending, age})
			}
		}
		if len(s.states) > maxStates {
			return false
		}
	}
	return true
}

// explains reports that work could go on in a condition: each active fault must have left a latent error.
func (s *solver) explains(pending []int, c condition) bool {
	active := 0
	for _, h := range c.holdings {
		if h.faults() > h.benign && s.Modules[h.module].Latent == 0 {
			return false
		}
		active += h.faults() - h.benign
	}
	return active <= len(pending)
}

func (s *solver) listEntries() {
	s.entries = []int{0}
	for _, one := range s.states {
		if s.Tasks > 1 && !slices.Contains(s.entries, one.condition) {
			s.entries = append(s.entries, one.condition)
		}
	}
	if s.shape.keepsFaults {
		s.entries = upTo(s.hardware.size())
	}
}

func (s *solver) listBeginnings() {
	s.beginnings = map[cause][]int{}
	for _, one := range s.states {
		for _, t := range s.hardware.conditions[one.condition].transitions {
			if t.onset {
				s.beginnings[t.cause] = append(s.beginnings[t.cause], t.to)
			}
		}
	}
	for _, c := range s.causes {
		if s.latentTypes != nil || s.shape.keepsFaults {
			s.beginnings[c] = upTo(s.hardware.size())
		}
		slices.Sort(s.beginnings[c])
		s.beginnings[c] = slices.Compact(s.beginnings[c])
	}
}

// correction turns the hardware as it is after an exponential latency X into what it is after a geometric one, L,
// of the same mean. It is E[exp(QL)] over E[exp(QX)], with no further arrivals in Q, or empty if none is needed.
func (s *solver) correction(m Module) dense.Matrix {
	if !m.Geometric || m.LatencyRate == 0 {
		return dense.Matrix{}
	}
	n := s.hardware.size()
	q := s.hardware.generator(func(_ condition, t transition) bool { return !t.arrival })
	identity := dense.Identity(n, n)
	instruction := newFlow(s.meter, q).over(identity, s.Instruction)
	detected := math.Min(1, s.Instruction*m.LatencyRate)

	divisor := identity.Clone()
	divisor.AddScaled(detected-1, instruction)
	inverseOfX := identity.Clone()
	inverseOfX.AddScaled(-1/m.LatencyRate, q)
	return s.divide(divisor, s.product(instruction.Scaled(detected), inverseOfX))
}

// divide returns the x for which divisor x = dividend.
func (s *solver) divide(divisor, dividend dense.Matrix) dense.Matrix {
	s.spent += float64(divisor.Rows) * float64(divisor.Rows) * float64(divisor.Rows+dividend.Cols)
	quotient, ok := dense.Solve(divisor, dividend)
	if !ok {
		s.fail(analytic.ErrHopeless)
	}
	return quotient
}
