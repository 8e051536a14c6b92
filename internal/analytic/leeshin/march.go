package leeshin

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// An outlook is the rest of one attempt at the task, which ends when the task
// does or a retry fails. The paper's V is worked + retried + failure K. Success
// is kept beside failure so that neither has to be found by subtraction.
type outlook struct {
	success, failure float64
	worked, retried  float64
	lost             float64 // all the work of the attempt, if it fails
}

func (o outlook) time(restart float64) float64 { return o.worked + o.retried + o.failure*restart }

// plus returns o + weight other.
func (o outlook) plus(weight float64, other *outlook) outlook {
	return outlook{o.success + weight*other.success, o.failure + weight*other.failure,
		o.worked + weight*other.worked, o.retried + weight*other.retried, o.lost + weight*other.lost}
}

func (o outlook) over(divisor float64) outlook { return outlook{}.plus(1/divisor, &o) }

// A kernel integrates an outlook against the time to the next error, taking the
// outlook as linear between nodes.
type kernel struct {
	clear, worked []float64 // at node i: P(no error in that much work), and the mean work until one
	near, far     []float64 // what cell j of the time gives to its two ends
	notNear       float64   // 1 - near[0]
	decay         float64   // of an exponential from cell to cell, else -1

	cutShort []float64 // at node i: P(the background ends the attempt first)
	stretch  float64   // the background's retrying per unit of work
}

const (
	leastMass        = 1e-6 // below this, the exact weight of a step is lost in rounding
	negligibleChance = 1e-300
)

func newKernel(d dist.Dist, work float64, cells int) kernel {
	step := work / float64(cells)
	k := kernel{clear: make([]float64, cells+1), worked: make([]float64, cells+1),
		near: make([]float64, cells), far: make([]float64, cells), decay: -1, cutShort: make([]float64, cells+1)}
	if rate, ok := dist.Rate(d); ok {
		k.decay = math.Exp(-rate * step)
	}
	k.clear[0] = 1
	var previous float64
	for j := range cells {
		// An error at the very end of the work is escaped, so an atom there counts as later.
		t := float64(j+1) * step
		logClear := d.LogSurvival(t * (1 - 1e-13))
		k.clear[j+1], k.worked[j+1] = math.Exp(logClear), d.LimitedMean(t)
		if k.clear[j] == 0 {
			continue
		}
		mass := k.clear[j] * -math.Expm1(logClear-previous)
		previous, k.far[j] = logClear, mass/2
		if mass > leastMass {
			k.far[j] = max(0, min(mass, (k.worked[j+1]-k.worked[j])/step-k.clear[j+1]))
		}
		k.near[j] = mass - k.far[j]
	}
	k.notNear = k.clear[1] + k.far[0]
	return k
}

// known returns the outlook at node i, less the term of the unknown atError[i].
// For an exponential, sum carries the integral from node to node.
func (k *kernel) known(i int, atError []outlook, sum *outlook) outlook {
	if k.decay >= 0 {
		carried := outlook{}.plus(k.decay, sum)
		if i > 1 {
			carried = carried.plus(k.decay*k.near[0], &atError[i-1])
		}
		*sum = carried.plus(k.far[0], &atError[i-1])
	} else {
		total := outlook{}.plus(k.far[i-1], &atError[0])
		success := total.success
		failure := total.failure
		worked := total.worked
		retried := total.retried
		lost := total.lost
		for j := 1; j < i && k.clear[j-1] > negligibleChance; j++ { // by hand: Go keeps no struct this large in registers
			weight, o := k.far[j-1]+k.near[j], &atError[i-j]
			success += weight * o.success
			failure += weight * o.failure
			worked += weight * o.worked
			retried += weight * o.retried
			lost += weight * o.lost
		}
		*sum = outlook{success, failure, worked, retried, lost}
	}
	return sum.plus(1, &outlook{success: k.clear[i], failure: k.cutShort[i], worked: k.worked[i], retried: k.stretch * k.worked[i]})
}

type grid struct {
	arrival, benign     kernel
	atFirst, atRepeated []outlook // V2 and V3
}

func (s *Solution) newGrid(cells int) *grid {
	s.nodes = make([]node, cells+1)
	m := s.model
	g := &grid{newKernel(m.Arrival, m.Work, cells), newKernel(m.Benign, m.Work, cells),
		make([]outlook, cells+1), make([]outlook, cells+1)}
	g.arrival.expose(m.Background, m.Work/float64(cells))
	g.benign.expose(m.Background, m.Work/float64(cells))
	return g
}

// march works from no work left up to all of it, and returns the outlook there.
// At each node the decision and the outlook depend on each other, so they are
// found in turn until the decision stands.
func (s *Solution) march(g *grid, shortcut bool) (healthy outlook) {
	const maxTurns = 20
	restart := s.RestartTime
	var arrivalSum, benignSum outlook
	var first, repeat int
	for i := range s.nodes {
		left := s.model.Work * float64(i) / float64(len(s.nodes)-1)
		knownHealthy := outlook{success: 1}
		knownBenign := outlook{success: 1}
		nearArrival := 0.0
		notNearArrival := 1.0
		nearBenign := 0.0
		notNearBenign := 1.0
		if i > 0 {
			knownHealthy = g.arrival.known(i, g.atFirst, &arrivalSum)
			knownBenign = g.benign.known(i, g.atRepeated, &benignSum)
			nearArrival = g.arrival.near[0]
			notNearArrival = g.arrival.notNear
			nearBenign = g.benign.near[0]
			notNearBenign = g.benign.notNear
		}
		var benign, resumed outlook
		for turn, tried := 0, -1; turn < maxTurns && tried != repeat; turn++ {
			c := &s.choices.repeat[repeat]
			direct := outlook{retried: c.repeatLength, failure: c.repeatFailure, lost: c.repeatFailure * (s.model.Work - left)}
			benign = knownBenign.plus(nearBenign, &direct).over(notNearBenign + nearBenign*c.repeatFailure)
			g.atRepeated[i] = direct.plus(c.repeatSuccess, &benign)
			s.nodes[i].repeat = c.limit
			tried = repeat
			repeat = s.choices.bestRepeat(restart - benign.time(restart))
		}
		for turn, tried := 0, -1; turn < maxTurns && tried != first; turn++ {
			c := &s.choices.first[first]
			direct := outlook{retried: c.firstLength, failure: c.firstFailure, lost: c.firstFailure * (s.model.Work - left)}
			direct = direct.plus(c.intermittent, &benign)
			resumed = knownHealthy.plus(nearArrival, &direct).over(notNearArrival + nearArrival*(c.firstFailure+c.intermittent))
			if shortcut {
				resumed = outlook{success: 1, worked: left}
			}
			g.atFirst[i] = direct.plus(c.transient, &resumed)
			s.nodes[i].first = c.limit
			tried = first
			first = s.choices.bestFirst(restart-resumed.time(restart), restart-benign.time(restart))
		}
		healthy = knownHealthy.plus(nearArrival, &g.atFirst[i])
		s.nodes[i].healthy, s.nodes[i].benign = resumed.time(restart), benign.time(restart)
	}
	return healthy
}
