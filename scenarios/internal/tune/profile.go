package tune

import (
	"maps"
	"math"
	"slices"
)

// tolerance is how far above the best a score may be, for its settings to be in a profile's range.
const tolerance = 1.01

// A Profile is the score along one axis, with the other settings at their best.
type Profile struct {
	Low, High      float64   // between which the score stays within 1% of the best
	Values, Scores []float64 // all that were tried and are finite, in rising order
	// Noisy says that the trials cannot tell to 1% whether some value is in the range.
	Noisy bool
}

// A pace says how finely a profile is taken.
type pace struct {
	firstStep  float64 // a factor
	resolution float64 // of the range's ends
	context    int     // steps beyond them, for a plot
}

// ProfilesBySolver returns a profile for each axis, or nil if the best settings have no finite score.
// A score that is not known is +Inf, and ends the range.
func ProfilesBySolver(space Space, best []float64, score func(values []float64) float64) []Profile {
	exactly := func(values []float64) estimate { return estimate{score: score(values)} }
	return profiles(space, best, pace{firstStep: 1.15, resolution: 0.004, context: 2}, exactly)
}

// ProfilesBySimulation is like ProfilesBySolver, with every setting on the same faults. The offset is added to each score.
func ProfilesBySimulation(
	space Space, best []float64, rules Rules, offset float64, propose func(values []float64) Candidate,
) ([]Profile, error) {
	r := &race{Rules: rules, propose: propose}
	lead := r.score(best)
	if r.leader == nil {
		return nil, r.err
	}
	score := func(values []float64) estimate {
		if slices.Equal(values, best) {
			return estimate{score: offset + lead}
		}
		found := r.measure(values)
		found.score += offset
		return found
	}
	found := profiles(space, best, pace{firstStep: 1.45, resolution: 0.1}, score)
	// A mean that rests on a handful of events has gaps of 0, with no error, to all that meet the same ones.
	const mostNoise = 0.25
	fewEvents := r.Level == 0 && r.noise() > mostNoise*(offset+lead)
	for i := range found {
		found[i].Noisy = found[i].Noisy || fewEvents
	}
	return found, r.err
}

func profiles(space Space, best []float64, p pace, score func([]float64) estimate) (all []Profile) {
	least := score(best).score
	if math.IsInf(least, 1) {
		return nil
	}
	for i, axis := range space.Axes {
		s := &sounding{Axis: axis, pace: p, least: least, scores: map[float64]float64{best[i]: least}}
		s.score = func(x float64) estimate { return score(with(best, i, x)) }
		all = append(all, s.profile(best[i]))
	}
	return all
}

// A sounding follows one axis outwards from its best value.
type sounding struct {
	Axis
	pace
	least  float64
	score  func(float64) estimate
	scores map[float64]float64
	noisy  bool
}

func (s *sounding) profile(best float64) Profile {
	p := Profile{Low: s.reach(best, s.below(best)), High: s.reach(best, s.above(best))}
	p.Noisy = s.noisy
	if s.Unlimited && p.High >= s.Max {
		p.High = math.Inf(1)
	}
	for _, x := range slices.Sorted(maps.Keys(s.scores)) {
		if !math.IsInf(x, 1) && !math.IsInf(s.scores[x], 1) {
			p.Values = append(p.Values, x)
			p.Scores = append(p.Scores, s.scores[x])
		}
	}
	return p
}

func (s *sounding) fits(x float64) bool {
	if _, known := s.scores[x]; !known {
		found := s.score(x)
		s.scores[x] = found.score
		s.noisy = s.noisy || s.inDoubt(found)
	}
	return s.scores[x] <= tolerance*s.least
}

// inDoubt reports an estimate that may lie on either side of the range's ceiling, by more than the range allows in all.
func (s *sounding) inDoubt(e estimate) bool {
	const standardErrors = 2
	margin := standardErrors * e.stdError
	return margin > (tolerance-1)*s.least && margin > math.Abs(e.score-tolerance*s.least)
}

// below returns the values to try under the best, the nearest first.
func (s *sounding) below(best float64) []float64 {
	values := s.stops(best, s.Min)
	if s.Zero {
		values = append(values, 0)
	}
	values = slices.DeleteFunc(values, func(x float64) bool { return x >= best })
	slices.Sort(values)
	slices.Reverse(values)
	return slices.Compact(values)
}

// above returns the values to try over the best, the nearest first.
func (s *sounding) above(best float64) []float64 {
	values := slices.DeleteFunc(s.stops(best, s.Max), func(x float64) bool { return x <= best })
	slices.Sort(values)
	return slices.Compact(values)
}

// stops returns steps that lengthen on the way to an end, and the peaks of an interval's sawtooth.
func (s *sounding) stops(from, end float64) []float64 {
	const lengthening, longestStep = 1.25, 8
	from = within(s.Axis.Axis, from) // 0 and no limit lie endlessly many steps away
	stops := append(s.peaks(), from, end)
	distance := math.Abs(math.Log(end / from))
	step := math.Log(s.firstStep)
	for gone := step; gone < distance; gone += step {
		stops = append(stops, within(s.Axis.Axis, from*math.Exp(math.Copysign(gone, end-from))))
		step = min(math.Log(longestStep), step*lengthening)
	}
	return stops
}

// peaks returns the intervals that just fail to cut the work into equal pieces, and so pay for one checkpoint more.
// With more pieces than these, one checkpoint hardly counts.
func (s *sounding) peaks() (peaks []float64) {
	const fewPieces, sliver = 12, 1e-6
	for pieces := 1.0; pieces <= fewPieces && s.Whole > 0; pieces++ {
		peak := s.interval(pieces) * (1 - sliver)
		if s.Integer {
			peak = math.Floor(peak)
		}
		if peak >= s.Min {
			peaks = append(peaks, peak)
		}
	}
	return peaks
}

// reach returns how far along some stops the score stays in range.
func (s *sounding) reach(best float64, stops []float64) float64 {
	inside := best
	for i, x := range stops {
		if s.fits(x) {
			inside = x
			continue
		}
		for _, further := range stops[i+1 : min(len(stops), i+1+s.context)] {
			s.fits(further)
		}
		return s.edge(inside, x)
	}
	return inside
}

// edge bisects between a value in range and one beyond it.
func (s *sounding) edge(inside, outside float64) float64 {
	for {
		ratio := max(inside, outside) / min(inside, outside)
		if ratio <= 1+s.resolution || math.IsInf(ratio, 1) {
			return inside
		}
		middle := math.Sqrt(inside * outside)
		if s.Integer {
			middle = math.Round(middle)
		}
		switch {
		case middle == inside || middle == outside:
			return inside
		case s.fits(middle):
			inside = middle
		default:
			outside = middle
		}
	}
}
