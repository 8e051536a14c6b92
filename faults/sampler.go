package faults

import (
	"math"
	"math/rand/v2"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

// A Sampler draws from one distribution with whichever stream it is handed,
// without allocating. It is not safe for concurrent use.
type Sampler struct {
	// Exponentials and constants are common enough to skip the interfaces.
	mean, constant float64
	general        *generalSampler
}

type generalSampler struct {
	_           sim.Pad
	*sim.Stream // the one in use
	dist        drawable
	rand        *rand.Rand
	_           sim.Pad
}

type drawable interface{ Sample(*rand.Rand) float64 }

// A residual is what is left of a duration met at a random moment.
type residual struct{ of dist.Dist }

func (d residual) Sample(r *rand.Rand) float64 { return dist.SampleResidual(d.of, r) }

// NewSampler returns a sampler of d. A nil d never happens.
func NewSampler(d dist.Dist) Sampler {
	switch rate, exponential := dist.Rate(d); {
	case d == nil || exponential && rate == 0:
		return Sampler{constant: math.Inf(1)}
	case exponential && rate > 1/math.MaxFloat64:
		return Sampler{mean: 1 / rate}
	}
	if c, ok := d.(dist.Constant); ok {
		return Sampler{constant: c.Value}
	}
	return newGeneralSampler(d)
}

// NewResidualSampler returns a sampler of what is left of a d that is met at a random moment. Its mean must be finite and above 0.
func NewResidualSampler(d dist.Dist) Sampler {
	if _, exponential := dist.Rate(d); exponential {
		return NewSampler(d)
	}
	return newGeneralSampler(residual{d})
}

func newGeneralSampler(d drawable) Sampler {
	general := &generalSampler{dist: d}
	general.rand = rand.New(general)
	return Sampler{general: general}
}

// Draw returns one duration.
func (s *Sampler) Draw(stream *sim.Stream) float64 {
	if s.mean > 0 {
		return s.mean * stream.Exp()
	}
	if s.general == nil {
		return s.constant
	}
	s.general.Stream = stream
	return s.general.dist.Sample(s.general.rand)
}
