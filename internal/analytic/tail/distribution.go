package tail

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/faultsim/faultsim/analytic"
)

const (
	// instant is the relative gap within which two times are one.
	instant = 1e-13

	// The solver declines past so many checkpoints, or faults at their full rate in the time asked about.
	maxPieces = 1e15
	maxEvents = 1e9

	// Terms are doubled until a chance settles to fineTolerance, or past manyTerms to coarseTolerance.
	// Past maxTerms the solver declines. Rounding hides chances below about 1e-12 of that of any error.
	fewTerms        = 64
	manyTerms       = 1 << 13
	maxTerms        = 1 << 18
	leastGrowth     = 4 // two doublings come before any verdict
	fineTolerance   = 1e-6
	coarseTolerance = 1e-3
	// aliasing bounds the relative error from later periods, exp(-damping), and from the share of benign starts.
	aliasing = 2e-8

	quantileTolerance = 1e-8
)

var (
	errTooManyPieces = fmt.Errorf("the task has over %g checkpoints, too many for the solver of its distribution", maxPieces)
	errTooManyEvents = fmt.Errorf("over %g faults can come in that time, too many for the solver of its distribution", maxEvents)
	errTooFine       = fmt.Errorf("the distribution has steps too fine for %d terms of its series", maxTerms)
	errTooRare       = errors.New("the quantile lies where the solver's rounding hides the chance")
)

// distribution implements [analytic.Distribution]. Its only atom is the fault-free time.
type distribution struct {
	model     Model
	faultFree float64
	start     vector
	anyDelay  float64 // the chance of an error

	lock   sync.Mutex
	series map[float64]*series // by period
}

// New returns the distribution of the completion time. It is safe for concurrent
// use, and keeps its work, so that later answers come quicker.
func New(m Model) (analytic.Distribution, error) {
	f := m.Module
	if m.Interval > 0 && m.Work/m.Interval > maxPieces {
		return nil, errTooManyPieces
	}
	if math.IsInf(m.Retry, 1) && f.PermanentShare*f.ArrivalRate > 0 {
		return nil, analytic.ErrHopeless
	}
	d := &distribution{model: m, faultFree: m.course().length(), series: map[float64]*series{}}
	if !(d.events(0) <= maxEvents) {
		return nil, errTooManyEvents
	}
	inherited, err := m.benignAtStart()
	if err != nil {
		return nil, err
	}
	d.start = vector{complex(1-inherited, 0), complex(inherited, 0)}
	d.anyDelay = -(1-inherited)*math.Expm1(-f.ArrivalRate*d.faultFree) - inherited*math.Expm1(-f.ReappearRate*d.faultFree)
	return d, nil
}

// Survival implements [analytic.Distribution].
func (d *distribution) Survival(t float64) (analytic.Value, error) {
	delay := t - d.faultFree
	rounding := instant * d.faultFree
	switch {
	case delay < -rounding:
		return analytic.Value{Value: 1}, nil
	case delay <= d.leastDelay()+rounding || d.anyDelay == 0:
		return analytic.Rounded(d.anyDelay), nil
	case math.IsInf(t, 1):
		return analytic.Value{}, nil
	}
	return d.exceeds(delay, func(float64) float64 { return 0 })
}

// Quantile implements [analytic.Distribution].
func (d *distribution) Quantile(level float64) (analytic.Value, error) {
	if !(level >= 0 && level < 1) {
		return analytic.Value{}, fmt.Errorf("the level %g must be at least 0 and below 1", level)
	}
	chance := 1 - level
	if chance >= d.anyDelay {
		return analytic.Rounded(d.faultFree), nil
	}
	delay, err := d.bisect(chance)
	if err != nil {
		return analytic.Value{}, err
	}
	// The error is how far to go on each side until the chance is surely different.
	for margin := quantileTolerance * delay; margin < delay; margin *= 2 {
		before, errBefore := d.compare(delay-margin, chance)
		after, errAfter := d.compare(delay+margin, chance)
		err := errors.Join(errBefore, errAfter)
		if err != nil {
			return analytic.Value{}, err
		}
		if before.Value-before.Error >= chance && after.Value+after.Error <= chance {
			return analytic.Value{Value: d.faultFree + delay, Error: margin + instant*d.faultFree}, nil
		}
	}
	return analytic.Value{}, errTooRare
}

// Effort implements [analytic.Distribution].
func (d *distribution) Effort() float64 {
	const perTerm, perSquaring = 500, 100
	squarings := math.Log2(1 + float64(d.model.course().checkpoints))
	terms := min(max(manyTerms, leastGrowth*d.firstTerms(d.typicalDelay())), maxTerms)
	return float64(terms) * (perTerm + perSquaring*squarings)
}

// typicalDelay is a rough guess at the delay of a task that meets an error.
func (d *distribution) typicalDelay() float64 {
	fixed, spread := d.costOfGivingUp()
	return (fixed + spread) * max(1, d.model.Module.ArrivalRate*d.faultFree)
}

// bisect returns the delay that is exceeded with the given chance.
func (d *distribution) bisect(chance float64) (float64, error) {
	low, high := d.leastDelay(), math.Inf(1)
	delay := d.typicalDelay()
	for high-low > quantileTolerance*delay {
		later, err := d.compare(delay, chance)
		if err != nil {
			return 0, err
		}
		if later.Value > chance {
			low = delay
		} else {
			high = delay
		}
		delay = min(2*delay, (low+high)/2)
	}
	return delay, nil
}

// compare returns the chance of exceeding a delay, only as closely as it takes to tell it from another.
func (d *distribution) compare(delay, other float64) (analytic.Value, error) {
	const shareOfGap = 0.01
	return d.exceeds(delay, func(chance float64) float64 { return shareOfGap * math.Abs(chance-other) })
}

// exceeds returns the chance of a longer delay. The caller may allow more error than usual.
func (d *distribution) exceeds(delay float64, allowed func(chance float64) float64) (analytic.Value, error) {
	if delay <= d.leastDelay() {
		return analytic.Rounded(d.anyDelay), nil
	}
	if !(d.events(delay) <= maxEvents) {
		return analytic.Value{}, errTooManyEvents
	}
	count := d.firstTerms(delay)
	if leastGrowth*count > maxTerms {
		return analytic.Value{}, errTooFine
	}
	d.lock.Lock()
	defer d.lock.Unlock()
	f := d.seriesFor(delay)
	sum := f.at(delay, count)
	lastMove := math.Inf(1)
	for {
		count *= 2
		previous := sum
		sum = f.at(delay, count)
		move := math.Abs(sum.Value - previous.Value)
		truncation := max(move, lastMove) // one move alone can be small by chance
		lastMove = move
		tolerance := fineTolerance
		if count >= manyTerms {
			tolerance = coarseTolerance
		}
		if truncation <= max(tolerance*sum.Value, sum.Error, allowed(sum.Value)) || count == maxTerms {
			chance := min(max(sum.Value, 0), d.anyDelay)
			return analytic.Value{Value: chance, Error: truncation + sum.Error + aliasing*chance}, nil
		}
	}
}

func (d *distribution) seriesFor(delay float64) *series {
	period := periodFor(delay)
	if d.series[period] == nil {
		d.series[period] = &series{
			period: period, delayed: d.delayed, events: d.events(period / periodsPerDelay), filtered: map[int]partialSum{},
		}
	}
	return d.series[period]
}

// delayed returns 1 less the transform of the delay.
func (d *distribution) delayed(s complex128) complex128 {
	task := d.model.transform(s)
	return -d.start.dot(vector{task[clean][clean] + task[clean][benign], task[benign][clean] + task[benign][benign]})
}

// events bounds the mean number of errors in a task with the given delay.
func (d *distribution) events(delay float64) float64 {
	f := d.model.Module
	exposed := d.faultFree
	losesWork := !math.IsInf(d.model.Retry, 1) || d.model.Unretryable > 0
	if losesWork {
		exposed += delay
	}
	return (f.ArrivalRate + f.ReappearRate) * exposed
}

// leastDelay returns what an error costs at the least.
func (d *distribution) leastDelay() float64 {
	if d.model.Retry > 0 {
		return 0
	}
	least := math.Inf(1)
	for _, p := range d.model.Pauses {
		least = min(least, p.Time)
	}
	return least + d.model.Restore
}

// costOfGivingUp returns the fixed part of that cost at its greatest, and about how widely the lost work varies.
func (d *distribution) costOfGivingUp() (fixed, spread float64) {
	m := d.model
	for _, p := range m.Pauses {
		fixed = max(fixed, p.Time)
	}
	if !math.IsInf(m.Retry, 1) {
		fixed += m.Retry
	}
	return fixed + m.Restore, min(m.course().piece, 1/m.Module.ArrivalRate)
}

// firstTerms returns how many terms to start from. Where lost work does not blur the fixed costs,
// the distribution is a staircase, and a series too short to see the stairs would seem to have settled.
func (d *distribution) firstTerms(delay float64) int {
	const blurringSpreads, termsPerStair = 5, 2
	fixed, spread := d.costOfGivingUp()
	stairs := delay / (fixed + spread)
	blurred := spread*math.Sqrt(stairs) > blurringSpreads*fixed
	count := fewTerms
	for !blurred && count < maxTerms && float64(count)*(fixed+spread) < termsPerStair*periodFor(delay) {
		count *= 2
	}
	return count
}
