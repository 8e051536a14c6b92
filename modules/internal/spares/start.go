package spares

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/sim"
)

const (
	negligible = 1e-20 // beside the chance of the likeliest number in repair
	// A small pool that is seldom empty is made so more often in biased replications: a rare fault matters most when it finds no spare.
	mostToBias  = 64
	seldomEmpty = 0.1
	evenShare   = 0.5    // of the biased starts, which take each number alike
	leastChance = 1e-150 // keeps the ratios finite
)

// A start draws the copies that a pool in service has in repair at first. Their number is Poisson, given that it is at most the size.
type start struct {
	fewest     int
	chances    []float64 // of each number from the fewest on
	cumulative []float64
	biases     bool
	ratio      float64 // of the latest start's chance under the bias to its true one
	remaining  faults.Sampler
	key        sim.Key
	stream     sim.Stream
	_          sim.Pad
}

// PutInService makes the pool start as one that has long taken in copies at a rate. It needs the repair time, with a finite mean.
func (p *Pool) PutInService(rate float64, repair dist.Dist) {
	load := rate * repair.Mean()
	if !(load > 0) || p.Size == 0 {
		return
	}
	s := &start{remaining: faults.NewResidualSampler(repair), key: p.key.Child(0)}
	s.fewest, s.chances = truncatedPoisson(load, p.Size)
	s.cumulative = floats.CumSum(make([]float64, len(s.chances)), s.chances)
	s.biases = p.Size <= mostToBias && s.chances[p.Size] < seldomEmpty
	p.start = s
}

// truncatedPoisson works outwards from the likeliest number, so that nothing overflows. A small pool gets all its numbers.
func truncatedPoisson(mean float64, most int) (fewest int, chances []float64) {
	matters := func(weight float64) bool { return most <= mostToBias || weight > negligible }
	mode := int(math.Min(mean, float64(most)))
	chances = []float64{1}
	fewest = mode
	for weight := 1.0; fewest > 0 && matters(weight); fewest-- {
		weight *= float64(fewest) / mean
		chances = append(chances, weight)
	}
	slices.Reverse(chances)
	weight := 1.0
	for n := mode; n < most && matters(weight); n++ {
		weight *= mean / float64(n+1)
		chances = append(chances, weight)
	}
	floats.Scale(1/floats.Sum(chances), chances)
	return fewest, chances
}

// draw begins a replication, and returns the number in repair.
func (s *start) draw(replication uint64, biased bool) int {
	s.stream.Open(s.key, replication)
	level := s.stream.Float64()
	i := sort.Search(len(s.chances)-1, func(i int) bool { return s.cumulative[i] > level })
	s.ratio = 1
	if s.biases {
		if biased && s.stream.Float64() < evenShare {
			i = s.stream.IntN(len(s.chances))
		}
		s.ratio = 1 - evenShare + evenShare/float64(len(s.chances))/max(s.chances[i], leastChance)
	}
	return s.fewest + i
}

// residual draws what is left of one of those repairs.
func (s *start) residual() float64 { return s.remaining.Draw(&s.stream) }

// BiasRatio returns the chance of the pools' latest start in a biased replication, over that in a plain one.
func (r *Reconfigurer) BiasRatio() float64 {
	ratio := 1.0
	for i := range r.Stocks {
		if pool := r.Stocks[i].Pool; pool != nil && pool.start != nil {
			ratio = min(ratio*pool.start.ratio, 1/leastChance)
		}
	}
	return ratio
}
