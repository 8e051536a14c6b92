package fit

import (
	"cmp"
	"slices"
)

// merged sorts by time, failures first, and merges what is equal. It returns s itself if that is so already.
func (s Sample) merged() Sample {
	for i, o := range s {
		inPlace := o.Count > 0 && (i == 0 || byLife(s[i-1], o) < 0)
		if !inPlace {
			return slices.Clone(s).Compact()
		}
	}
	return s
}

func byLife(a, b Observation) int {
	if a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	if a.Failed == b.Failed {
		return cmp.Or(cmp.Compare(a.lastWorking(), b.lastWorking()), cmp.Compare(a.Entry, b.Entry),
			cmp.Compare(a.Truncation, b.Truncation), cmp.Compare(a.day, b.day), residualLast(a, b))
	}
	if a.Failed {
		return -1
	}
	return 1
}

// Compact sorts the sample by time and merges equal observations, overwriting s. [All] needs no copy of the result.
func (s Sample) Compact() Sample {
	slices.SortFunc(s, byLife)
	merged := s[:0]
	for _, o := range s {
		if last := len(merged) - 1; last >= 0 && merged[last].sameLife(o) {
			merged[last].Count += o.Count
		} else if o.Count > 0 {
			merged = append(merged, o)
		}
	}
	return merged
}

func (o Observation) sameLife(other Observation) bool {
	sameEnd := o.Time == other.Time && o.Failed == other.Failed && o.lastWorking() == other.lastWorking()
	sameKind := o.Residual == other.Residual && o.pooled == other.pooled && o.day == other.day
	return sameEnd && sameKind && o.Entry == other.Entry && o.Truncation == other.Truncation
}

// A Step is the share of units that survive beyond a time.
type Step struct{ Time, Survival float64 }

// kaplanMeier returns the estimate after each time with a failure. The sample must be merged.
func (s Sample) kaplanMeier() (steps []Step) {
	failures, censored := s.Counts()
	atRisk := failures + censored
	survival := 1.0
	for _, o := range s {
		if o.Failed {
			if steps == nil {
				steps = make([]Step, 0, len(s))
			}
			survival *= 1 - o.Count/atRisk
			steps = append(steps, Step{o.Time, survival})
		}
		atRisk -= o.Count
	}
	return steps
}
