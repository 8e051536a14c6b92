// Package periods is the arithmetic of a mission's periods: which of them overrun without any fault, and where a scrub falls in each.
package periods

import (
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// Work is that of a mission's tasks, cut in two: what fits before the deadline if no fault comes, and what overruns.
type Work struct {
	Overrun     float64 // the chance of it in each task
	MeanFitting float64

	law     dist.Dist
	sampler faults.Sampler
	most    float64 // that fits
}

// NewWork takes the fault-free time of an amount of work, which grows with it and is no less.
func NewWork(law dist.Dist, timeOf func(work float64) float64, deadline float64) Work {
	// Floats above 0 have the order of their bits, so this finds the very last one that fits.
	fits, overruns := uint64(0), math.Float64bits(deadline)+1
	for overruns-fits > 1 {
		middle := fits + (overruns-fits)/2
		if timeOf(math.Float64frombits(middle)) <= deadline {
			fits = middle
		} else {
			overruns = middle
		}
	}
	w := Work{law: law, sampler: faults.NewSampler(law), most: math.Float64frombits(fits)}
	w.Overrun = dist.Survival(law, w.most)
	if w.Overrun < 1 {
		w.MeanFitting = (law.LimitedMean(w.most) - w.most*w.Overrun) / (1 - w.Overrun)
	}
	return w
}

// DrawUntilOverrun returns the number of tasks before the first that overruns, which may be +Inf.
func (w *Work) DrawUntilOverrun(stream *sim.Stream) float64 {
	switch w.Overrun {
	case 0:
		return math.Inf(1)
	case 1:
		return 0
	}
	return math.Floor(stream.Exp() / -math.Log1p(-w.Overrun))
}

// DrawFitting returns the work of a task that does not overrun.
func (w *Work) DrawFitting(stream *sim.Stream) float64 {
	for {
		work := w.sampler.Draw(stream)
		if work <= w.most {
			return work
		}
	}
}

// DrawOverrunning returns the work of a task that overruns.
func (w *Work) DrawOverrunning(stream *sim.Stream) float64 {
	level := min(1-w.Overrun*stream.Float64(), math.Nextafter(1, 0))
	return max(w.law.Quantile(level), math.Nextafter(w.most, math.Inf(1)))
}
