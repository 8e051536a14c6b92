package memory

import (
	"math"

	"github.com/faultsim/faultsim/sim"
)

// maxHeld is the most faults that an array can hold at once. A life that needs more ends as if its budget had run out.
const maxHeld = 1 << 20

// A walk is one life in progress. Its steps report whether it goes on: it stops when the array fails, or the budget is spent.
type walk struct {
	*Simulator
	stream         *sim.Stream
	now            moment
	events, budget int64
}

func (s *Simulator) newWalk(stream *sim.Stream, budget int64) walk {
	s.permanent.empty()
	s.transient.empty()
	return walk{Simulator: s, stream: stream, budget: min(budget, math.MaxInt64-1)}
}

func (w *walk) spent() bool { return w.events > w.budget }

// follow goes from fault to fault, until the rest of the moment reaches a limit.
func (w *walk) follow(faults *arrivals, limit float64) (arrived bool) {
	for {
		w.now.rest += w.stream.Exp() / faults.rate
		if !(w.now.rest < limit) {
			w.now.rest = limit
			return true
		}
		if !w.suffer(faults) {
			return false
		}
	}
}

// suffer lets one of the faults strike now.
func (w *walk) suffer(faults *arrivals) (survived bool) {
	w.events++
	if len(w.permanent.faults)+len(w.transient.faults) >= maxHeld {
		w.events = w.budget + 1
	}
	if w.spent() {
		return false
	}
	f := w.array.place(w.stream, faults.draw(w.stream), w.now.rest)
	return w.strike(&f)
}

// blame draws a fault that now meets a held one. It returns that one's share of the blame, among all that are met.
func (w *walk) blame(from source, held *Fault) float64 {
	w.scrubUntil(w.now.rest)
	fatal := w.array.placeAgainst(w.stream, from, held, w.now.rest)
	partners := w.permanent.countPartners(&fatal) + w.transient.countPartners(&fatal)
	return 1 / float64(max(1, partners)) // rounding may put the held fault before the scrub
}
