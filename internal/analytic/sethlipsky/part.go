package sethlipsky

import "github.com/faultsim/faultsim/internal/analytic/markov"

// A part is some of a system's states, numbered anew.
type part struct {
	index []int // for each state of the system, or markov.Out
	size  int
}

func newPart(member []bool) part {
	p := part{index: make([]int, len(member))}
	for state, in := range member {
		p.index[state] = markov.Out
		if in {
			p.index[state] = p.size
			p.size++
		}
	}
	return p
}

func (p part) unit(state int) []float64 {
	v := make([]float64, p.size)
	v[p.index[state]] = 1
	return v
}

// within returns the chain that ends when the system leaves the part.
func (s System) within(p part) (*markov.Chain, error) {
	return markov.Collect(p.size, func(yield func(markov.Transition) bool) {
		for _, t := range s.Transitions {
			inside := markov.Transition{From: p.index[t.From], To: p.index[t.To], Rate: t.Rate}
			if inside.From != markov.Out && !yield(inside) {
				return
			}
		}
	})
}

// occupancy returns the mean time in each state until the system first leaves the members.
func (s System) occupancy(member []bool) ([]float64, *markov.Factors, part, error) {
	start := make([]float64, len(member))
	start[s.Start] = 1
	return s.occupancyFrom(member, start)
}

func (s System) occupancyFrom(member []bool, start []float64) (time []float64, f *markov.Factors, p part, err error) {
	p = newPart(member)
	chain, err := s.within(p)
	if err == nil {
		f, err = chain.Factor()
	}
	if err != nil {
		return nil, nil, p, err
	}
	inside := make([]float64, p.size)
	for state, i := range p.index {
		if i != markov.Out {
			inside[i] = start[state]
		}
	}
	if inside, err = f.Occupancy(inside); err != nil {
		return nil, nil, p, err
	}
	time = make([]float64, len(member))
	for state, i := range p.index {
		if i != markov.Out {
			time[state] = inside[i]
		}
	}
	return time, f, p, nil
}

// flow returns the mean number of the chosen transitions, given the time in each state.
func (s System) flow(time []float64, chosen func(markov.Transition) bool) (total float64) {
	for _, t := range s.Transitions {
		if chosen(t) {
			total += time[t.From] * t.Rate
		}
	}
	return total
}

func (s System) reachable(stopAtFailure bool) []bool {
	start := make([]bool, len(s.Failed))
	start[s.Start] = true
	return s.closure(start, func(t markov.Transition) (from, to int, ok bool) {
		return t.From, t.To, !stopAtFailure || !s.Failed[t.From]
	})
}

// closure adds to set all that its members lead to, along the arcs that follow makes of transitions.
func (s System) closure(set []bool, follow func(markov.Transition) (from, to int, ok bool)) []bool {
	next := make([][]int32, len(set))
	for _, t := range s.Transitions {
		if from, to, ok := follow(t); ok && t.Rate > 0 {
			next[from] = append(next[from], int32(to))
		}
	}
	var todo []int32
	for state, in := range set {
		if in {
			todo = append(todo, int32(state))
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, to := range next[todo[0]] {
			if !set[to] {
				set[to], todo = true, append(todo, to)
			}
		}
	}
	return set
}
