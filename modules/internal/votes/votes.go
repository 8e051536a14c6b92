// Package votes finds which of a task's votes the faults of its replicas make fail.
package votes

import (
	"math"
	"math/bits"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
)

// Replicas are those of a module that votes.
type Replicas struct {
	Faults *faults.System
	Voters int
	Clock  *float64 // the task's time
}

// A Culprits value has a bit for each replica that is wrong. A voter fault or a common one sets them all.
type Culprits uint8

func culpritOf(f *faults.Fault) Culprits {
	if f.Module > 0 {
		return math.MaxUint8
	}
	return 1 << f.Copy
}

// Outvote reports whether they leave no majority right.
func (c Culprits) Outvote(voters int) bool { return 2*bits.OnesCount8(uint8(c)) >= voters }

// Active returns the replicas that are wrong now.
func (r *Replicas) Active() (active Culprits) {
	if r.Faults.Active() > 0 {
		for f := range r.Faults.ActiveFaults {
			active |= culpritOf(f)
		}
	}
	return active
}

// Held returns the replicas that may turn wrong before another fault arrives.
func (r *Replicas) Held() (held Culprits) {
	for f := range r.Faults.HeldFaults {
		held |= culpritOf(f)
	}
	return held
}

// Attempt runs so many pieces, and returns the one whose vote failed, from 1, or else 0. Each is exposed to faults up to the end
// of its vote, and all but the last are then saved. It goes from fault to fault; the votes between them are never visited.
func (r *Replicas) Attempt(votes int, exposed, save float64) (failed int) {
	var at float64
	stride := exposed + save
	// The pieces in a unit of time, rounded either way.
	justUnder := (1 - course.Rounding) / stride
	justOver := (1 + course.Rounding) / stride
	vote := 1           // the next one
	wrong := r.Active() // at that vote
	for !wrong.Outvote(r.Voters) {
		before := r.Active()
		f, elapsed := r.next(course.AtLeast0(float64(votes)*stride - save - at))
		if f == nil {
			return 0
		}
		at += elapsed
		// A fault that begins at a vote does not touch it; one that ends as a piece begins does not reach that.
		current := int(math.Ceil(at * justUnder))
		if f.Active {
			current = int(at*justOver) + 1
		}
		current = min(current, votes)
		untilNextPiece := float64(current)*stride - at
		beingSaved := save > 0 && current < votes && untilNextPiece <= save+course.Rounding*at
		if beingSaved && current >= vote {
			r.pass(course.AtLeast0(untilNextPiece))
			at = float64(current) * stride
			vote = current + 1
			wrong = r.Active()
			continue
		}
		if current > vote {
			vote = current
			wrong = before
		}
		if f.Active {
			wrong |= culpritOf(f)
		}
	}
	for {
		f, elapsed := r.next(course.AtLeast0(float64(vote)*stride - save - at))
		at += elapsed
		if f == nil {
			return vote
		}
	}
}

func (r *Replicas) next(within float64) (*faults.Fault, float64) {
	f, elapsed := r.Faults.Next(within)
	*r.Clock += elapsed
	return f, elapsed
}

// pass lets time go by, whatever the faults do.
func (r *Replicas) pass(duration float64) {
	for {
		f, elapsed := r.next(duration)
		if f == nil {
			return
		}
		duration -= elapsed
	}
}
