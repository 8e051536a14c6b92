package houshin

import (
	"math"

	"github.com/faultsim/faultsim/internal/analytic/markov"
)

// dropTolerance bounds the relative error that comes of leaving out unlikely states.
const dropTolerance = 1e-10

// sweepsAllowed limits the work of a search, in steps for each state that it may list.
const sweepsAllowed = 400

// A search finds the states that a retry is likely to visit: among hundreds of modules, few are ever faulty at once.
// It passes the probability on from jump to jump, and opens a state only when enough of it waits there.
// What still waits bounds the chance of ever leaving the opened states.
type search struct {
	groups []Group
	doom   bool
	start  []float64 // the chance that the retry begins in each of the first states
	states []visit   // state 0 is fault-free
	index  map[string]int32
	key    []byte

	maxStates, workLeft int

	cleared float64 // the probability that has turned clear
	time    float64 // the mean time spent so far
}

// A visit is a state that the search has listed.
type visit struct {
	waiting      float64 // the probability that is yet to be passed on
	intermittent int     // faults, active or benign
	parent       *opened // most states are never opened, so each is kept as a change to another
	from, to     condition
	*opened
}

// An opened state has its ways out listed.
type opened struct {
	tally              tally
	edges              []edge
	clear, doom, leave float64 // the rates of turning clear, of permanent faults, and of all changes
}

func newSearch(groups []Group, doom bool, struck []float64, maxStates int) *search {
	s := &search{groups: groups, doom: doom, index: map[string]int32{}, maxStates: maxStates, workLeft: sweepsAllowed * maxStates}
	healthy := &opened{}
	for i, g := range groups {
		healthy.tally = append(healthy.tally, part{condition{groupAt: i}, g.Count})
	}
	s.states = []visit{{opened: healthy}}
	s.start = []float64{0}
	for i, g := range groups {
		for kind, share := range []float64{g.TransientShare, g.IntermittentShare} {
			if share > 0 {
				to := condition{groupAt: i}
				to[kind] = 1
				state := s.find(healthy, condition{groupAt: i}, to)
				s.states[state].waiting = struck[i] * share
				s.start = append(s.start, struck[i]*share)
			}
		}
	}
	return s
}

// find returns the state that a change leads to, which it lists if it is new.
func (s *search) find(parent *opened, from, to condition) int32 {
	t := parent.tally.moved(from, to)
	s.key = t.appendKey(s.key[:0])
	state, listed := s.index[string(s.key)]
	if !listed {
		state = int32(len(s.states))
		s.index[string(s.key)] = state
		_, intermittent := t.faults()
		s.states = append(s.states, visit{intermittent: intermittent, parent: parent, from: from, to: to})
	}
	return state
}

func (s *search) open(state int) {
	v := s.states[state]
	o := &opened{tally: v.parent.tally.moved(v.from, v.to)}
	active, _ := o.tally.faults()
	for _, p := range o.tally {
		changes, permanent := s.groups[p.condition[groupAt]].changes(p)
		if s.doom {
			o.doom += permanent
		}
		for _, c := range changes {
			o.leave += c.rate
			if active-p.active()+c.to.active() == 0 {
				o.clear += c.rate
			} else if c.rate > 0 {
				o.edges = append(o.edges, edge{int32(state), s.find(o, p.condition, c.to), c.rate})
			}
		}
	}
	o.leave += o.doom
	s.states[state].opened = o
}

// passOn moves the probability that waits in a state by one jump.
func (s *search) passOn(state int) {
	if s.states[state].opened == nil {
		s.open(state)
	}
	v := &s.states[state]
	time := v.waiting / v.leave
	v.waiting = 0
	s.time += time
	s.cleared += time * v.clear
	for _, e := range v.edges {
		s.states[e.to].waiting += time * e.rate
	}
	s.workLeft -= len(v.edges)
}

// A stake is the most that a result can be off, for each unit of probability left in a state with that many intermittent faults.
type stake func(intermittent int) float64

func unitStake(int) float64 { return 1 }

// atStake bounds the error of a result.
func (s *search) atStake(each stake) (total float64) {
	for i := range s.states {
		if v := &s.states[i]; v.waiting > 0 {
			total += v.waiting * each(v.intermittent)
		}
	}
	return total
}

// settle searches until little is at stake beside a result, which may grow meanwhile. It reports whether the limits allowed that.
func (s *search) settle(each stake, result func() float64) bool {
	share := 1.0 // of the error allowed, that one state may hold
	for {
		allowed := dropTolerance * result()
		total := s.atStake(each)
		if total <= allowed {
			return true
		}
		if s.workLeft < 0 || math.IsInf(total, 1) {
			return false
		}
		idle := true
		for state := range len(s.states) {
			if len(s.states) > s.maxStates {
				return false
			}
			if v := &s.states[state]; v.waiting*each(v.intermittent) > share*allowed {
				s.passOn(state)
				idle = false
			}
		}
		if idle {
			share /= 4
		}
		s.workLeft -= len(s.states)
	}
}

// passage returns the time to leave the opened states, in which the others count as clear.
// State 0 stands for holding a permanent fault.
func (s *search) passage() (*markov.Passage, error) {
	place := make([]int, len(s.states))
	var kept []float64 // the start, in the opened states
	for state, v := range s.states {
		place[state] = markov.Out
		if v.opened == nil {
			continue
		}
		place[state] = len(kept)
		kept = append(kept, 0)
		if state < len(s.start) {
			kept[place[state]] = s.start[state]
		}
	}
	var transitions []markov.Transition
	for state, v := range s.states {
		if v.opened == nil {
			continue
		}
		from := place[state]
		transitions = append(transitions,
			markov.Transition{From: from, To: markov.Out, Rate: v.clear},
			markov.Transition{From: from, To: 0, Rate: v.doom})
		for _, e := range v.edges {
			transitions = append(transitions, markov.Transition{From: from, To: place[e.to], Rate: e.rate})
		}
	}
	chain, err := markov.New(len(kept), transitions)
	if err != nil {
		return nil, err
	}
	return chain.Passage(kept), nil
}

// mostIntermittent returns the most intermittent faults in any opened state.
func (s *search) mostIntermittent() (most int) {
	for _, v := range s.states {
		if v.opened != nil {
			most = max(most, v.intermittent)
		}
	}
	return most
}
