package batch

import (
	"cmp"
	"slices"
)

// A Span is the replications from From up to, but not including, To.
type Span struct {
	From int64 `json:"from"`
	To   int64 `json:"to"`
}

// Spans is a set of replications, as spans that are sorted and do not touch.
type Spans []Span

// Count returns the number of replications in the set.
func (s Spans) Count() int64 {
	var count int64
	for _, span := range s {
		count += span.To - span.From
	}
	return count
}

// Missing returns the parts of span that are not in the set.
func (s Spans) Missing(span Span) Spans {
	var missing Spans
	for _, have := range s {
		if end := min(have.From, span.To); span.From < end {
			missing = append(missing, Span{span.From, end})
		}
		span.From = max(span.From, have.To)
	}
	if span.From < span.To {
		missing = append(missing, span)
	}
	return missing
}

// Add puts span into the set. It reports false, and does nothing, if some of
// its replications are there already.
func (s *Spans) Add(span Span) bool {
	if span.From >= span.To {
		return span.From == span.To
	}
	i, _ := slices.BinarySearchFunc(*s, span, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	if i > 0 && (*s)[i-1].To > span.From || i < len(*s) && (*s)[i].From < span.To {
		return false
	}
	first, end := i, i
	if i > 0 && (*s)[i-1].To == span.From {
		first, span.From = i-1, (*s)[i-1].From
	}
	if i < len(*s) && (*s)[i].From == span.To {
		end, span.To = i+1, (*s)[i].To
	}
	*s = slices.Replace(*s, first, end, span)
	return true
}
