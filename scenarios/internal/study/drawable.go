package study

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/budget"
)

const (
	maxEmpiricalTimes = 5e7
	// timesInBlock keeps the blocks small, so that none is copied as the times come.
	timesInBlock = 1 << 12
	bytesPerTime = 8
	// copiesOfTimes are held at the end: the list, its sorted copy, and its running sums.
	copiesOfTimes = 3
)

// These follow the name of the file.
var (
	errManyTimes = errors.New("has over 5e7 times; fit a distribution to them with `faultsim fit`")
	errCensored  = errors.New("has censored times or late entries, which cannot be drawn as they stand; " +
		"fit a distribution to them with `faultsim fit`")
	errPooled    = errors.New("has exposures, which are no times to draw; get their rate with `faultsim fit`")
	errTruncated = errors.New("has truncated times, which cannot be drawn as they stand; fit a distribution to them with `faultsim fit`")
	errWeights   = errors.New("has weights that are not whole; fit a distribution to them with `faultsim fit`")
)

// drawable gathers the times of an empirical distribution.
type drawable struct {
	failures float64
	blocks   [][]float64
	problem  error // with the first observation that cannot be drawn
}

func (d *drawable) add(o fit.Observation) {
	if o.Failed {
		d.failures += o.Count
	}
	switch {
	case d.problem != nil || d.failures > maxEmpiricalTimes:
	case (fit.Sample{o}).IsPooled():
		d.problem = errPooled
	case o.Truncation > 0:
		d.problem = errTruncated
	case !o.Failed || o.Inspected || o.Entry > 0:
		d.problem = errCensored
	case o.Count != math.Trunc(o.Count):
		d.problem = errWeights
	default:
		for range int(o.Count) {
			d.keep(o.Time)
		}
	}
}

func (d *drawable) keep(time float64) {
	last := len(d.blocks) - 1
	if last < 0 || len(d.blocks[last]) == timesInBlock {
		d.blocks = append(d.blocks, make([]float64, 0, timesInBlock))
		last++
	}
	d.blocks[last] = append(d.blocks[last], time)
}

func (d *drawable) distribution() (*dist.Empirical, error) {
	if d.failures > maxEmpiricalTimes {
		return nil, errManyTimes
	}
	if d.problem != nil {
		return nil, d.problem
	}
	shortage := budget.Check("drawing from them", int64(d.failures)*copiesOfTimes*bytesPerTime)
	if shortage != nil {
		return nil, fmt.Errorf("has %.0f times, and %w", d.failures, shortage)
	}
	times := slices.Concat(d.blocks...)
	d.blocks = nil
	return dist.NewEmpirical(times), nil
}
