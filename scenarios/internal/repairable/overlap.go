package repairable

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// An overlap samples the likeliest way to lose a system with a crew for every spare: all spares fail,
// and one unit more, before any repair ends. Forcing one failure at a time finds that poorly, since the
// repairs in hand must be long together. So this draws how long each has lasted at the fatal moment.
type overlap struct {
	repair  dist.Dist
	elapsed *hazard.Law // of a repair that is in hand at a random moment
	ages    []float64   // one for each spare
	walk    walk
}

// newOverlap returns nil where repairs queue, are found late, or leave nothing to chance.
func newOverlap(x *Excursions) *overlap {
	spares := x.system.Units - x.system.Needed
	randomRepair := x.repair != nil && !x.fixedRepair && !math.IsInf(x.system.Repair.Mean(), 1)
	if !randomRepair || x.hides() || spares < 2 || x.system.Crews < spares {
		return nil
	}
	return &overlap{repair: x.system.Repair, elapsed: x.repair.Residual(), ages: make([]float64, spares)}
}

// drawAges draws the ages, each up to a longest, in falling order. It returns their weight: the
// chance that all the repairs last so long, over the density of the draw.
func (o *overlap) drawAges(stream *sim.Stream, longest float64) float64 {
	mean := o.repair.Mean()
	within := mean
	if !math.IsInf(longest, 1) {
		within = min(mean, o.repair.LimitedMean(longest))
	}
	weight := 1.0
	for i := range o.ages {
		o.ages[i] = o.elapsed.AgeAt(-math.Log1p(-stream.Float64() * within / mean))
		weight *= within / float64(i+1)
	}
	slices.Sort(o.ages)
	slices.Reverse(o.ages)
	return weight
}

// sampleOverlap samples the chance that the branch, from its first failure, is lost in that way: in time, and
// before a rival event of the given rate. It leaves the branch as it is.
func (x *Excursions) sampleOverlap(stream *sim.Stream, limit, rival float64) float64 {
	o, w := x.overlap, &x.overlap.walk
	w.copyFrom(&x.branch)
	weight := o.drawAges(stream, max(0, limit-w.now))
	for i, age := range o.ages {
		var nextAge float64
		if i+1 < len(o.ages) {
			nextAge = o.ages[i+1]
		}
		weight *= x.survival(w)
		w.waiting++
		weight *= w.failAfter(stream, age-nextAge)
		if weight == 0 {
			return 0
		}
	}
	return weight * math.Exp(-rival*w.now)
}
