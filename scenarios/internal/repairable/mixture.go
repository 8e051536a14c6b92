package repairable

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/sim"
	"github.com/faultsim/faultsim/sim/stats"
	"gonum.org/v1/gonum/floats"
)

// A Mixture gives the chances with which a planter draws each way, and each cell of a moment's period and phase.
type Mixture struct {
	Ways    []float64 `json:"ways"`
	Periods []float64 `json:"periods"`
	Phases  []float64 `json:"phases"`
}

const (
	// evenShare of the samples follow the even mixture, so that every way has some whether or not a trial saw it.
	evenShare = 0.25
	// plainShare of that mixture plants nothing.
	plainShare = 0.1
)

func (l *layout) fits(m Mixture) bool {
	return len(m.Ways) == len(l.ways) && len(m.Periods) == len(l.periodEdges)-1 && len(m.Phases) == len(l.phaseEdges)-1
}

func (l *layout) evenMixture() Mixture {
	ways := slices.Repeat([]float64{(1 - plainShare) / float64(len(l.ways)-1)}, len(l.ways))
	ways[0] = plainShare
	return Mixture{Ways: ways, Periods: evenCells(l.periodEdges), Phases: evenCells(l.phaseEdges)}
}

// evenCells gives most of the chance to the cells by their widths, and the rest to each alike.
func evenCells(edges []float64) (chances []float64) {
	const byWidth = 0.7
	cells := len(edges) - 1
	for i := range cells {
		chances = append(chances, byWidth*(edges[i+1]-edges[i])/edges[cells]+(1-byWidth)/float64(cells))
	}
	return chances
}

// pick returns an index in proportion to its share.
func pick(stream *sim.Stream, shares []float64) (picked int) {
	point := stream.Float64() * floats.Sum(shares)
	for i, share := range shares {
		if share > 0 {
			picked = i
			point -= share
		}
		if point < 0 {
			break
		}
	}
	return picked
}

// drawFrom draws from the histogram with some edges and chances.
func drawFrom(stream *sim.Stream, edges, chances []float64) (x, density float64, cell int) {
	cell = pick(stream, chances)
	width := edges[cell+1] - edges[cell]
	return edges[cell] + stream.Float64()*width, chances[cell] / width, cell
}

// A Trial is what some samples on fixed random numbers showed.
type Trial struct {
	Mixture Mixture
	// Even is the estimate under the even mixture, which owes nothing to what was learnt. Learnt is that of the last round.
	Even, Learnt stats.Mean
	EventsEach   float64
}

// Variance returns that of one sample under the mixture, over the square of the mean.
func (t Trial) Variance() float64 {
	return float64(t.Learnt.N) * math.Pow(t.Learnt.StdError/t.Learnt.Value, 2)
}

// Learn moves the mixture towards the ways and the moments that make up the target, in some rounds of samples.
// It reports false if so many events do not suffice, or no sample was above 0.
func (p *Planter) Learn(key sim.Key, mostEvents int64) (trial Trial, learnt bool) {
	const rounds = 3
	even := p.evenMixture()
	for round := range uint64(rounds) {
		seen := p.tryRound(key.Child(round), mostEvents/rounds)
		if seen.samples < fewestInRound || !(seen.total > 0) || math.IsInf(seen.total, 1) {
			return trial, false
		}
		trial.Learnt = seen.mean()
		if round == 0 {
			trial.Even = trial.Learnt
		}
		trial.EventsEach = float64(seen.events) / float64(seen.samples)
		p.mixture = Mixture{
			Ways:    blend(seen.shares.Ways, even.Ways),
			Periods: blend(seen.shares.Periods, even.Periods),
			Phases:  blend(seen.shares.Phases, even.Phases),
		}
	}
	trial.Mixture = p.mixture
	return trial, true
}

func blend(seen, even []float64) []float64 {
	blended := make([]float64, len(even))
	floats.ScaleTo(blended, evenShare, even)
	floats.AddScaled(blended, (1-evenShare)/floats.Sum(seen), seen)
	return blended
}

// A round is what its samples added to each part of the mixture.
type round struct {
	shares          Mixture
	values          []float64
	total           float64
	samples, events int64
}

const fewestInRound = 50

func (p *Planter) tryRound(key sim.Key, mostEvents int64) *round {
	const leastSamples, samplesToAWay = 1500, 30
	r := &round{shares: Mixture{
		Ways:    make([]float64, len(p.mixture.Ways)),
		Periods: make([]float64, len(p.mixture.Periods)),
		Phases:  make([]float64, len(p.mixture.Phases)),
	}}
	var stream sim.Stream
	for wanted := int64(max(leastSamples, samplesToAWay*len(p.ways))); r.samples < wanted && r.events < mostEvents; r.samples++ {
		stream.Open(key, uint64(r.samples))
		value, events := p.Sample(&stream, mostEvents)
		r.events += events
		r.values = append(r.values, value)
		if value > 0 {
			r.total += value
			floats.AddScaled(r.shares.Ways, value/floats.Sum(p.ratios), p.ratios)
			r.shares.Periods[p.drawn.period] += value
			r.shares.Phases[p.drawn.phase] += value
		}
	}
	return r
}

func (r *round) mean() stats.Mean {
	n := float64(r.samples)
	mean := r.total / n
	var second, third float64
	for _, value := range r.values {
		deviation := value/mean - 1 // in units of the mean, which may be too small to cube
		second += deviation * deviation / n
		third += deviation * deviation * deviation / n
	}
	return stats.FromMoments(r.samples, 1, second, third).Scaled(mean, 0)
}
