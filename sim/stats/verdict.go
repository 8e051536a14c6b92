package stats

import "math"

// A Verdict says how an estimate stands to the exact value.
type Verdict string

// The verdicts.
const (
	Agrees       Verdict = "agrees"
	Disagrees    Verdict = "disagrees"
	Inconclusive Verdict = "inconclusive" // too few events to tell
	Unchecked    Verdict = "unchecked"    // no exact solver applies
)

// A Reference is a solver's answer.
type Reference struct {
	Value float64
	// Error bounds the solver's numerical error.
	Error float64
	// Jump is how far one rare event can move an observation. An event of
	// probability ln(1/alpha)/n may well not occur in n replications, and then no
	// standard error shows it; a gap that such an event explains is inconclusive.
	Jump float64
}

// Below negligibleSkew, the correction for skewness is lost in rounding.
const negligibleSkew = 1e-6

// Judge returns Disagrees with probability at most alpha if the reference is right.
func (m Mean) Judge(exact Reference, alpha float64) Verdict {
	unseen := -exact.Jump * math.Log(alpha) / float64(m.N)
	if m.StdError == 0 && m.N >= fewObservations {
		switch gap := math.Abs(exact.Value - m.Value); {
		case gap <= 10*roundingNoise*math.Abs(exact.Value):
			return Agrees // nothing is left to chance
		case gap > exact.Error+unseen:
			return Disagrees
		}
	}
	if m.Sparse() {
		return Inconclusive
	}
	// So far out, skewness may only widen the test: on the long side by Hall's
	// transformation (1992), which errs towards caution.
	limit, gap := m.critical(alpha), exact.Value-m.Value
	if a := math.Abs(m.Skew) / 3; gap*m.Skew > 0 && a > negligibleSkew {
		limit = (1 - math.Cbrt(1-3*a*(limit+a/2))) / a
	}
	switch excess := math.Abs(gap) - limit*m.StdError - exact.Error; {
	case excess <= 0:
		return Agrees
	case excess <= unseen:
		return Inconclusive
	}
	return Disagrees
}

// Judge returns Disagrees with probability at most alpha if the reference is right.
func (p Proportion) Judge(exact Reference, alpha float64) Verdict {
	switch low, high := p.Interval(alpha); {
	case exact.Value < low-exact.Error || exact.Value > high+exact.Error:
		return Disagrees
	case min(p.Hits, p.N-p.Hits) < 10 && exact.Value != 0 && exact.Value != 1:
		return Inconclusive
	}
	return Agrees
}

// MarshalJSON writes the lack of a verdict as null.
func (v Verdict) MarshalJSON() ([]byte, error) {
	if v == "" {
		return []byte("null"), nil
	}
	return []byte(`"` + v + `"`), nil
}
