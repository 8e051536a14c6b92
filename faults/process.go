package faults

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/internal/bias"
	"github.com/faultsim/faultsim/faults/memory"
)

// A Kind is the way in which a fault lives.
type Kind uint8

// The kinds of fault.
const (
	Transient    = Kind(bias.Transient)    // active once, then gone
	Intermittent = Kind(bias.Intermittent) // active and benign in turn, until the module is replaced
	Permanent    = Kind(bias.Permanent)    // active until the module is replaced
)

func (k Kind) String() string { return [...]string{"transient", "intermittent", "permanent"}[k] }

// A Process describes the faults of one module.
type Process struct {
	// Arrival is the time to the next fault while the module has room for one.
	// It is drawn anew when the module has room again, or is replaced.
	Arrival dist.Dist
	// InService makes a copy's first arrival that of one met at a random moment of a long service.
	// It changes nothing where arrivals are exponential or replayed.
	InService bool
	// Log, if set, replays recorded faults in place of Arrival. If all shares are
	// 0, each is transient and lasts as long as it did in the record.
	Log *Log
	// MaxFaults is how many faults the module can hold; 0 means 1.
	MaxFaults int
	// Harmless is the share of arrivals that are dropped at once.
	Harmless float64

	// The shares of the kinds sum to 1. A kind without a share needs no times.
	TransientShare, IntermittentShare, PermanentShare float64
	TransientActive, IntermittentActive, Benign       dist.Dist

	// Array, if set, takes the place of Arrival: each copy is one array, and a fault
	// arrives when that fails. PermanentShare must be 1.
	Array *memory.Array
	// Lemons, if set, makes some copies fail more often than Arrival says, which must be exponential.
	Lemons *Lemons
}

// Lemons are the copies that fail far more often than the sound ones.
type Lemons struct {
	Share  float64 // of new copies
	Factor float64 // on a sound copy's rate; at least 1
	Cure   float64 // the chance that a repair makes one sound
}

// Capacity returns the number of faults that the module can hold.
func (p Process) Capacity() int { return max(1, p.MaxFaults) }

// Rate returns the rate of the arrivals that are not harmless, and whether they are exponential.
func (p Process) Rate() (rate float64, ok bool) {
	rate, ok = dist.Rate(p.Arrival)
	if p.Array != nil {
		rate, ok = p.Array.ConstantRate()
	}
	return rate * (1 - p.Harmless), ok && p.Log == nil
}

// Never reports that no fault can arrive.
func (p Process) Never() bool {
	rate, exponential := p.Rate()
	return p.Harmless == 1 || exponential && rate == 0 || p.Log != nil && len(p.Log.Faults) == 0
}

// Recorded reports that faults last as long as the log says.
func (p Process) Recorded() bool {
	return p.Log != nil && p.TransientShare+p.IntermittentShare+p.PermanentShare == 0
}

// hasAtoms reports that some of its times take one value with a chance above 0.
func (p Process) hasAtoms() bool {
	hasAtom := func(d dist.Dist) bool {
		_, continuous := d.(dist.Continuous)
		return d != nil && !continuous
	}
	times := []dist.Dist{p.Arrival, p.TransientActive, p.IntermittentActive, p.Benign}
	return p.Log != nil || slices.ContainsFunc(times, hasAtom)
}

// shareTolerance is how far from 1 the shares of the kinds may sum.
const shareTolerance = 1e-9

// Validate reports the first thing that keeps the process from being simulated.
func (p Process) Validate() error {
	if p.Lemons != nil {
		if err := p.validateLemons(); err != nil {
			return err
		}
	}
	total := p.TransientShare + p.IntermittentShare + p.PermanentShare
	switch {
	case !(p.Harmless >= 0 && p.Harmless <= 1):
		return errors.New("the harmless share must lie between 0 and 1")
	case min(p.TransientShare, p.IntermittentShare, p.PermanentShare) < 0 || !p.Recorded() && !(math.Abs(total-1) <= shareTolerance):
		return fmt.Errorf("the shares of transient, intermittent and permanent faults sum to %.10g; make them sum to 1", total)
	case p.Array != nil:
		return p.validateArray()
	}
	for _, time := range []struct {
		name              string
		dist              dist.Dist
		needed, mayBeZero bool
	}{
		{"arrival", p.Arrival, p.Log == nil, false},
		{"transient active", p.TransientActive, p.TransientShare > 0, true},
		{"intermittent active", p.IntermittentActive, p.IntermittentShare > 0, true},
		{"benign", p.Benign, p.IntermittentShare > 0, false},
	} {
		switch {
		case !time.needed:
		case time.dist == nil:
			return fmt.Errorf("the %s time is missing", time.name)
		case time.dist.Validate() != nil:
			return fmt.Errorf("the %s time: %w", time.name, time.dist.Validate())
		case !time.mayBeZero && time.dist.Mean() == 0:
			return fmt.Errorf("the %s time is always 0, so no time would pass; make it longer", time.name)
		}
	}
	if p.Log != nil {
		return p.Log.validate()
	}
	if p.InService && !p.Never() && math.IsInf(p.Arrival.Mean(), 1) {
		return errors.New("a module in service needs an arrival time with a finite mean")
	}
	return nil
}

// A Group is some independent copies of a module.
type Group struct {
	Process
	Count int
}
