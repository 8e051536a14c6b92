package repairable

import "github.com/faultsim/faultsim/sim"

// A population is the units of a redundancy, or its domains. Those that have never failed cost nothing to reset.
type population struct {
	members []member
	touched []int32 // those that have failed
	inOrder bool    // they first fail in the order of their numbers
}

// A member's zero value is one that works, and has never failed.
type member struct {
	failure       sim.Handle // unless that is left to a cohort
	renewedAt     float64
	cause         *failure // of its outage, if a planter has noted that
	down, touched bool
}

func (p *population) reset() {
	for _, i := range p.touched {
		p.members[i] = member{}
	}
	p.touched = p.touched[:0]
}

func (p *population) touch(i int32) *member {
	m := &p.members[i]
	if !m.touched {
		m.touched = true
		p.touched = append(p.touched, i)
	}
	return m
}

func (p *population) untouched() int { return len(p.members) - len(p.touched) }

// anyUntouched picks one of those that have never failed. There must be some.
func (p *population) anyUntouched(stream *sim.Stream) int32 {
	if p.inOrder {
		return int32(len(p.touched))
	}
	for {
		if i := stream.IntN(len(p.members)); !p.members[i].touched {
			return int32(i)
		}
	}
}
