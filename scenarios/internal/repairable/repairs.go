package repairable

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
)

// repairs draws a planter's repair times, and keeps what their likelihood under each pattern depends on.
type repairs struct {
	law   *hazard.Law
	table *hazard.Table
	// For each cell of ages, of the repairs that began in it: those that ended by the moment, and the hazard that all met.
	ended, hazard []float64
}

func newRepairs(time dist.Dist, cells int) *repairs {
	law := hazard.Of(time)
	return &repairs{law: law, table: hazard.NewTable(law), ended: make([]float64, cells), hazard: make([]float64, cells)}
}

func (r *repairs) reset() {
	clear(r.ended)
	clear(r.hazard)
}

// slowedRatio returns the likelihood of the repairs if a pattern slows those within its shape, over their true one.
func (r *repairs) slowedRatio(plan pattern, within shape) float64 {
	var logRatio float64
	for cell, cover := range within {
		if cover > 0 {
			logRatio += r.ended[cell]*math.Log(plan.slowing) + (1-plan.slowing)*r.hazard[cell]
		}
	}
	return math.Exp(logRatio)
}

// repairTime draws that of a unit whose repair begins now. The cause of its outage is nil unless it was noted.
func (p *Planter) repairTime(cause *failure) float64 {
	r := p.repairs
	left := max(0, p.moment-p.simulator.queue.Now())
	if left >= p.ageEdges[len(p.ageEdges)-1] { // no way has anything to do with it
		return r.table.Draw(p.stream)
	}
	cell := segment(p.ageEdges, left) - 1
	needed := r.law.By(left) // the hazard that it must bear to outlast the moment
	canOutlast := math.Exp(-needed) > 0
	borne := p.stream.Exp()
	drawn := p.patterns[p.ways[p.drawn.way].pattern]
	switch {
	case cause != nil && canOutlast && p.stream.Float64() < cause.outlast:
		borne += needed
	case drawn.slowing > 0 && p.shapes[drawn.shape][cell] > 0:
		borne /= drawn.slowing
	}
	outlasts := borne > needed
	r.hazard[cell] += min(borne, needed)
	if cause != nil && canOutlast {
		cause.noteRepair(outlasts, needed)
	}
	if outlasts {
		return math.Inf(1) // nothing after the moment counts
	}
	r.ended[cell]++
	return min(left, r.table.AgeAt(borne))
}

func (f *failure) noteRepair(outlasts bool, needed float64) {
	var ratio float64
	if outlasts {
		ratio = math.Exp(needed)
	}
	f.byAll *= ratio
	f.byHalf *= (1 + ratio) / 2
}
