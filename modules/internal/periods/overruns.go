package periods

import "math"

// Overruns holds the chance that a task overruns, through a mission in which that changes.
type Overruns struct{ spans []span }

// A span lasts from one task, counted from 0, up to the next span.
type span struct{ from, chance float64 }

// Set gives the chance from a task on. At task 0 it begins a mission.
func (o *Overruns) Set(from, chance float64) {
	if from == 0 {
		o.spans = o.spans[:0]
	}
	o.spans = append(o.spans, span{from, chance})
}

// LogFits returns the logarithm of the chance that none of the first so many tasks overruns.
func (o *Overruns) LogFits(tasks float64) (sum float64) {
	for i, s := range o.spans {
		end := tasks
		if i+1 < len(o.spans) {
			end = min(end, o.spans[i+1].from)
		}
		sum += max(0, end-s.from) * math.Log1p(-s.chance)
	}
	return sum
}
