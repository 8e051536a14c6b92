package faults

import "math"

// kindEnds cut the draws of 53 bits into the kinds. Integers settle the branch that follows sooner than floats would.
type kindEnds struct{ transient, intermittent uint64 }

const kindBits = 53

// kindEndsOf takes faults without any shares, which are recorded ones, to be transient.
func kindEndsOf(transient, intermittent, permanent float64) kindEnds {
	total := transient + intermittent + permanent
	if total == 0 {
		return kindEndsOf(1, 0, 0)
	}
	end := func(share float64) uint64 { return uint64(math.Ceil(share / total * (1 << kindBits))) }
	return kindEnds{end(transient), end(transient + intermittent)}
}

func (s *System) drawKind(g *group, f *Fault) Kind {
	ends := g.kinds
	if ends.intermittent == 0 {
		return Permanent
	}
	drawn := f.Stream.Uint64() >> (64 - kindBits)
	if s.weigher != nil {
		if biased := s.weigher.biasedKinds(f.Module, s.Now()); biased != nil {
			ends = biased.ends
		}
	}
	switch {
	case drawn < ends.transient:
		return Transient
	case drawn < ends.intermittent:
		return Intermittent
	}
	return Permanent
}
