package houshin

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/faultsim/faultsim/internal/analytic/markov"
)

// A factor is the chain of some of the modules. In state 0 all are fault-free.
type factor struct {
	edges  []edge
	leave  []float64 // the rate of leaving each state, permanent faults included
	doom   []float64 // the rate of those
	clear  []bool    // no fault is active
	struck []float64 // the chance that the retry begins in each state, with a fault here
}

type edge struct {
	from, to int32
	rate     float64
}

// A condition counts one module's transient, active intermittent and benign faults.
// In a tally of several groups it ends with the number of the module's group.
type condition [4]int

const groupAt = 3

func (c condition) active() int { return c[0] + c[1] }

// A tally is the state of some modules: how many are in each condition, in order.
type tally []part

type part struct {
	condition
	modules int
}

func (t tally) faults() (active, intermittent int) {
	for _, p := range t {
		active += p.modules * p.active()
		intermittent += p.modules * (p.condition[1] + p.condition[2])
	}
	return active, intermittent
}

// A change takes one module to another condition.
type change struct {
	to   condition
	rate float64
}

// changes returns what can befall some modules of the group, and the rate of their permanent faults.
func (g Group) changes(p part) (changes [5]change, permanent float64) {
	c := p.condition
	modules := float64(p.modules)
	arrival := 0.0
	if c[0]+c[1]+c[2] < g.MaxFaults {
		arrival = g.ArrivalRate
	}
	return [...]change{
		{condition{c[0] + 1, c[1], c[2], c[groupAt]}, modules * (arrival * g.TransientShare)},
		{condition{c[0], c[1] + 1, c[2], c[groupAt]}, modules * (arrival * g.IntermittentShare)},
		{condition{c[0] - 1, c[1], c[2], c[groupAt]}, modules * (float64(c[0]) * g.VanishRate)},
		{condition{c[0], c[1] - 1, c[2] + 1, c[groupAt]}, modules * (float64(c[1]) * g.CalmRate)},
		{condition{c[0], c[1] + 1, c[2] - 1, c[groupAt]}, modules * (float64(c[2]) * g.ReappearRate)},
	}, modules * arrival * g.PermanentShare
}

func (t tally) moved(from, to condition) tally {
	moved := slices.Clone(t)
	for i, c := range []condition{from, to} {
		at := 0
		for at < len(moved) && slices.Compare(moved[at].condition[:], c[:]) < 0 {
			at++
		}
		if at == len(moved) || moved[at].condition != c {
			moved = slices.Insert(moved, at, tally{{condition: c}}...)
		}
		moved[at].modules += 2*i - 1
		if moved[at].modules == 0 {
			moved = slices.Delete(moved, at, at+1)
		}
	}
	return moved
}

func (t tally) appendKey(key []byte) []byte {
	for _, part := range t {
		for _, n := range [...]int{part.condition[0], part.condition[1], part.condition[2], part.condition[groupAt], part.modules} {
			key = binary.AppendUvarint(key, uint64(n))
		}
	}
	return key
}

// states bounds the number of the group's tallies.
func (g Group) states() float64 {
	kinds := 0.0
	if g.TransientShare > 0 {
		kinds++
	}
	if g.IntermittentShare > 0 {
		kinds += 2
	}
	conditions := math.Round(combin.GeneralizedBinomial(float64(g.MaxFaults)+kinds, kinds))
	return math.Round(combin.GeneralizedBinomial(conditions+float64(g.Count-1), float64(g.Count)))
}

// factor explores the group's tallies. It is struck first with the given chance.
func (g Group) factor(doom bool, chance float64) *factor {
	f := &factor{}
	var tallies []tally
	var key []byte
	index := map[string]int32{}
	find := func(t tally) int32 {
		key = t.appendKey(key[:0])
		if _, ok := index[string(key)]; !ok {
			index[string(key)] = int32(len(tallies))
			tallies = append(tallies, t)
			f.struck = append(f.struck, 0)
		}
		return index[string(key)]
	}
	healthy := tally{{modules: g.Count}}
	find(healthy)
	for kind, share := range []float64{g.TransientShare, g.IntermittentShare} {
		if share > 0 {
			var struck condition
			struck[kind] = 1
			state := find(healthy.moved(condition{}, struck))
			f.struck[state] = chance * share
		}
	}
	for state := 0; state < len(tallies); state++ {
		t, isClear := tallies[state], true
		var leave, doomed float64
		for _, part := range t {
			changes, permanent := g.changes(part)
			isClear = isClear && part.active() == 0
			if doom {
				doomed += permanent
			}
			for _, c := range changes {
				if c.rate > 0 {
					f.edges = append(f.edges, edge{int32(state), find(t.moved(part.condition, c.to)), c.rate})
					leave += c.rate
				}
			}
		}
		tallies[state] = nil
		f.leave = append(f.leave, leave+doomed)
		f.doom = append(f.doom, doomed)
		f.clear = append(f.clear, isClear)
	}
	return f
}

func (f *factor) size() int { return len(f.leave) }

// times returns the chain of both factors, stored.
func (f *factor) times(other *factor) *factor {
	n := int32(f.size())
	both := &factor{struck: make([]float64, f.size()*other.size())}
	for j := range int32(other.size()) {
		for i := range n {
			both.leave = append(both.leave, f.leave[i]+other.leave[j])
			both.doom = append(both.doom, f.doom[i]+other.doom[j])
			both.clear = append(both.clear, f.clear[i] && other.clear[j])
		}
		for _, e := range f.edges {
			both.edges = append(both.edges, edge{j*n + e.from, j*n + e.to, e.rate})
		}
		both.struck[j*n] = other.struck[j]
	}
	copy(both.struck, f.struck)
	for _, e := range other.edges {
		for i := range n {
			both.edges = append(both.edges, edge{e.from*n + i, e.to*n + i, e.rate})
		}
	}
	return both
}

// chain returns the chain that ends on turning clear, and where it starts. Its
// state 0, which would be clear, stands for holding a permanent fault.
func (f *factor) chain() (*markov.Chain, []float64, error) {
	var transitions []markov.Transition
	doomed := false
	for _, e := range f.edges {
		if t := (markov.Transition{From: int(e.from), To: int(e.to), Rate: e.rate}); !f.clear[e.from] {
			if f.clear[e.to] {
				t.To = markov.Out
			}
			transitions = append(transitions, t)
		}
	}
	for state, rate := range f.doom {
		transitions = append(transitions, markov.Transition{From: state, Rate: rate})
		doomed = doomed || rate > 0
	}
	// No path visits the clear states, but elimination wants a way out of each.
	for state, isClear := range f.clear {
		if isClear && !doomed {
			transitions = append(transitions, markov.Transition{From: state, To: markov.Out, Rate: slices.Max(f.leave)})
		}
	}
	chain, err := markov.New(f.size(), transitions)
	return chain, f.struck, err
}
