package detection

import (
	"github.com/faultsim/faultsim/modules/internal/course"
)

// State is that of a task on a machine without voting.
type State struct {
	Detectors []Detector
	Position  course.Position
	Store     *course.Store // nil unless the position has a schedule
	Latent    LatentErrors
	Current   Report // the error in hand
}

// A Horizon is how long work goes on unless a fault comes, and why it then stops.
type Horizon struct {
	Wait      float64
	Surfacing int     // the latent error that shows, or NoError at the task's end
	Verified  float64 // the piece whose verification finds it, or NoPiece
	Rejoin    float64 // the checkpoint at which a job that has shrunk may grow, or 0
}

// NoPiece stands for the number of none.
const NoPiece = -1

// NextToSurface brings the horizon forward to the first latent error that shows, if one does.
func (x *State) NextToSurface(now float64, next Horizon) Horizon {
	p := &x.Position
	due := x.Latent.nextDue()
	if detected := x.Latent.lastDetected(); detected != NoError {
		// It returns when the spoiled checkpoint has been restored.
		next = Horizon{Wait: course.AtLeast0(-p.Offset), Surfacing: detected, Verified: NoPiece}
	} else if p.Verifies() {
		piece := p.NextVerified()
		next = Horizon{Wait: p.UntilVerified(piece), Surfacing: due, Verified: piece}
	}
	if due == NoError {
		return next
	}
	if untilDue := x.Latent[due].Due - now; untilDue < next.Wait-course.Rounding*(now+next.Wait) {
		return Horizon{Wait: course.AtLeast0(untilDue), Surfacing: due, Verified: NoPiece}
	}
	return next
}

// Surface makes a latent error the one in hand.
func (x *State) Surface(at Horizon) {
	x.Current = x.Latent[at.Surfacing].Report
	x.Current.Verified = at.Verified != NoPiece
	if x.Current.Detected {
		// The error has come back with the state, so this checkpoint never counted.
		x.Position.DiscardCheckpoint()
		if x.Store != nil {
			x.Store.DiscardAfter(x.Position.Piece)
		}
	}
	if x.Current.Verified {
		x.Latent.detectAll()
		return
	}
	x.Latent.detect(at.Surfacing)
}
