package fit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
)

// lastWorking is the greatest age that the units are known to have reached.
func (o Observation) lastWorking() float64 {
	if o.Failed && o.Inspected {
		return max(o.LastInspection, o.Entry)
	}
	return o.Time
}

// isPartial says whether some life was seen only in part: at inspections, from a later or unknown age, or only if short.
func (s Sample) isPartial() bool {
	return slices.ContainsFunc(s, func(o Observation) bool {
		return o.Residual || o.Entry != 0 || o.Truncation != 0 || o.day != 0 || o.lastWorking() != o.Time
	})
}

// inOrder says whether every unit entered, was last seen working and ended, in that order.
func (s Sample) inOrder() bool {
	for _, o := range s {
		ordered := 0 <= o.Entry && o.Entry <= o.lastWorking() && o.lastWorking() <= o.Time
		mixed := o.Residual && (o.Inspected || o.Entry > 0 || o.Truncation > 0)
		if !ordered || mixed || !o.withinTruncation() {
			return false
		}
	}
	return true
}

var (
	errOrder = errors.New("an entry, a last inspection, a time and a right truncation must come in that order, " +
		"and a residual time has none of the others")
	errNoExposure = errors.New("no unit was seen working after its watch began, so the lives may be as short as you like")
	errOneAge     = errors.New("every failure may have come at one age that no unit is known to have outlived, " +
		"so the data do not settle the spread")
)

// A term is a number of units at an age.
type term struct{ age, count float64 }

// partialTerms are the factors of a partial sample's likelihood.
type partialTerms struct {
	exact     []term
	inspected Sample
	residual  Sample
	truncated []window
	dated     Sample
	survived  []term // an entry divides by the survival, so it counts as negative
}

func (t *partialTerms) len() int {
	return len(t.exact) + len(t.inspected) + len(t.survived) + len(t.residual) + len(t.truncated) + len(t.dated)
}

func (t *partialTerms) logLikelihood(d dist.Continuous) (sum float64) {
	for _, e := range t.exact {
		sum += e.count * d.LogDensity(e.age)
	}
	for _, s := range t.survived {
		sum += s.count * d.LogSurvival(s.age)
	}
	for _, o := range t.inspected {
		before := d.LogSurvival(o.lastWorking())
		sum += o.Count * (before + math.Log(-math.Expm1(d.LogSurvival(o.Time)-before)))
	}
	for _, w := range t.truncated {
		sum -= w.count * math.Log(-math.Expm1(d.LogSurvival(w.to)-d.LogSurvival(w.from)))
	}
	sum += t.dated.datedLogLikelihood(d)
	sum += t.residual.residualLogLikelihood(d)
	if math.IsNaN(sum) || math.IsInf(sum, 1) {
		return math.Inf(-1)
	}
	return sum
}

// newPartialLikelihood also refuses the samples whose form alone rules out a maximum.
func newPartialLikelihood(family Family, sample Sample) (likelihood, error) {
	sample = sample.withCertainFailures()
	terms := &partialTerms{truncated: sample.windows()}
	l := likelihood{family: family, sample: sample, partial: terms, firstFailure: math.Inf(1)}
	survived := map[float64]float64{}
	var seenWorking, oldest float64
	for _, o := range sample {
		working := o.lastWorking()
		seenWorking += o.Count * (working - o.Entry)
		l.exposure += o.Count * ((working+o.Time)/2 - o.Entry)
		if working > o.Entry {
			oldest = max(oldest, working)
		}
		if o.Failed {
			l.failures += o.Count
			l.firstFailure = min(l.firstFailure, o.Time)
		}
		if o.Residual {
			terms.residual = append(terms.residual, o)
			continue
		}
		if o.day > 0 {
			terms.dated = append(terms.dated, o)
			continue
		}
		survived[o.Entry] -= o.Count
		if !o.Failed {
			survived[o.Time] += o.Count
			continue
		}
		if working < o.Time {
			terms.inspected = append(terms.inspected, o)
		} else {
			terms.exact = append(terms.exact, term{o.Time, o.Count})
		}
	}
	for _, age := range slices.Sorted(maps.Keys(survived)) {
		if age > 0 && survived[age] != 0 {
			terms.survived = append(terms.survived, term{age, survived[age]})
		}
	}
	switch {
	case l.failures == 0:
		return l, nothingFailed(l.exposure)
	case seenWorking == 0 && len(terms.dated) > 0:
		return l, errSameDay
	case seenWorking == 0:
		return l, errNoExposure
	case family == Exponential:
	case l.firstFailure == 0:
		return l, errZero
	case oldest <= l.firstFailure && len(terms.dated) > 0:
		return l, errTwoDates
	case oldest <= l.firstFailure:
		return l, errOneAge
	}
	return l, nil
}

func nothingFailed(exposure float64) error {
	return fmt.Errorf("nothing failed; at a constant rate the mean is above %.4g, with 95%% confidence", exposure/-math.Log(0.05))
}

// maximizePartial climbs from the best scale for a shape of 1, and again from any higher point of the crest.
func (l *likelihood) maximizePartial() (peak, error) {
	start := l.ridge(point{0, math.Log(l.exposure / l.failures)}, point{0, 1})
	if l.family == Exponential {
		top, ok := l.climb(start.point, &point{0, 1})
		if !ok || l.levelsOff(top) {
			return peak{}, l.noMaximum()
		}
		return top, nil
	}
	if len(l.partial.truncated) > 0 {
		start = l.untruncatedTop()
	}
	const mostClimbs = 3
	for range mostClimbs {
		top, ok := l.climb(start.point, nil)
		if !ok {
			top = start
		}
		l.crestOfTop = l.crest(top)
		if ok && standsOut(top, l.crestOfTop) && !l.levelsOff(top) {
			return top, nil
		}
		start = slices.MaxFunc(l.crestOfTop, byHeight)
		if start.point == top.point || start.nearEdge() {
			break
		}
	}
	return peak{}, l.noMaximum()
}

// standsOut tells the highest peak from a lower one and from a plateau, where a climb also
// stops: a partial sample's likelihood may level off as the shape goes to 0 or to infinity.
func standsOut(top peak, crest []peak) bool {
	rounding := 1e-6 + 1e-12*math.Abs(top.height)
	return !slices.ContainsFunc(crest, func(q peak) bool { return q.point != top.point && q.height > top.height-rounding })
}

// ridge returns the highest point on a line. Where Newton's method fails, as
// on a plateau, a search that only compares heights takes over.
func (l *likelihood) ridge(p, direction point) peak {
	climbed, ok := l.climb(p, &direction)
	if ok {
		return climbed
	}
	best := peak{point: p, height: l.at(p)}
	step := 1.0
	for tries := 0; tries < 200 && math.Abs(step) > 1e-6; tries++ {
		next := best.moved(step, direction)
		height := l.at(next)
		if height > best.height {
			best = peak{point: next, height: height}
			step *= 2
		} else {
			step *= -0.6
		}
	}
	return best
}

// nearEdge says that a point is about to leave the range in which the likelihood is computed.
func (p point) nearEdge() bool {
	const logShapeLimit, logScaleLimit = 13, 600
	return math.Abs(p[0]) > logShapeLimit || math.Abs(p[1]) > logScaleLimit
}
