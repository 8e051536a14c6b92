package bias

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

const (
	// mishapShare is the most faults that are prolonged, or made to meet another mishap.
	mishapShare = 0.15
	// prolongation divides the hazard with which such a fault ends, which reaches lengths with a chance of about 1e-20.
	prolongation = 10
)

// mishapChance returns that for each of so many faults, such that most replications have none.
func mishapChance(met float64) float64 { return min(mishapShare, 1/(2*met)) }

// A prolonging lets some faults of one kind stay active for far longer, as one that outlasts a retry or a period may be all
// that a failure needs. The zero value prolongs none.
type prolonging struct {
	Law
	chance float64
}

// prolongings returns those of a group of which a replication meets so many faults.
func (g Group) prolongings(met float64) (all [Permanent]prolonging) {
	for kind, active := range g.Active {
		share := g.Shares[kind]
		if _, continuous := active.(dist.Continuous); continuous && share > 0 {
			all[kind] = prolonging{Law: LawOf(hazard.Of(active), 1), chance: mishapChance(share * met)}
		}
	}
	return all
}

// Prolongs reports that a fault's active time must be drawn by [Weigher.DrawActiveTime].
func (w *Weigher) Prolongs(f Fault) bool { return w.groups[f.Group].prolonged[f.Kind].chance > 0 }

// DrawActiveTime draws a new fault's by its hazard, and accounts for it.
func (w *Weigher) DrawActiveTime(f Fault, stream *sim.Stream) float64 {
	return w.drawProlonged(&w.groups[f.Group].prolonged[f.Kind], stream)
}

// DrawRecoveryTime is like DrawActiveTime for a time that one of a group's faults costs. It draws nothing unless it may prolong that.
func (w *Weigher) DrawRecoveryTime(group int, d dist.Dist, stream *sim.Stream) (time float64, drawn bool) {
	chance := w.groups[group].mishapChance
	if _, continuous := d.(dist.Continuous); !continuous || chance == 0 {
		return 0, false
	}
	return w.drawProlonged(&prolonging{Law: LawOf(hazard.Of(d), 1), chance: chance}, stream), true
}

func (w *Weigher) drawProlonged(p *prolonging, stream *sim.Stream) float64 {
	end := stream.Exp()
	if w.drawsMishaps && w.stream.Float64() < p.chance {
		end *= prolongation
	}
	w.logMishaps += math.Log(1 - p.chance + p.chance*math.Exp(end-end/prolongation)/prolongation)
	return max(0, p.Time(end))
}

// Befalls says whether a uniform draw lets some mishap befall a new fault of a group. A mission's bias raises a small chance.
func (w *Weigher) Befalls(group int, u, chance float64) bool {
	if chance >= w.groups[group].mishapChance {
		return u < chance
	}
	raised := w.groups[group].mishapChance
	drawnWith := chance
	if w.drawsMishaps {
		drawnWith = raised
	}
	if u < drawnWith {
		w.logMishaps += math.Log(raised / chance)
		return true
	}
	w.logMishaps += math.Log1p(-raised) - math.Log1p(-chance)
	return false
}
