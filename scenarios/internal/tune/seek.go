package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/internal/analytic/optimum"
)

// An Axis is the range of one setting.
type Axis struct {
	search.Axis
	// Whole is the fixed work that an interval cuts into pieces, and 0 for any other setting.
	Whole float64
	// Unlimited says that Max stands for no limit.
	Unlimited bool
}

// A Space is where the best settings are sought.
type Space struct {
	Axes []Axis
	// Stepped marks an objective with many narrow dips, such as a deadline's, which needs a finer scan.
	Stepped bool
	// Rivals are tried as they stand, even outside the axes.
	Rivals []Rival
}

// A Rival holds values by their axes. On the other axes it takes the best that were found.
type Rival map[int]float64

// challenge returns the values of the rival that scores least, if that beats the best so far.
func (s Space) challenge(best []float64, score func([]float64) float64) []float64 {
	if len(s.Rivals) == 0 {
		return best
	}
	least := score(best)
	for _, rival := range s.Rivals {
		values := slices.Clone(best)
		for i, x := range rival {
			values[i] = x
		}
		if own := score(values); own < least {
			best = values
			least = own
		}
	}
	return best
}

// A seeker walks a space. An interval's cost is a sawtooth with its dips at equal
// pieces, so a point holds the number of pieces where the values hold the interval.
type seeker struct {
	Space
	ranges     []search.Axis // of a point
	resolution float64
	score      func(values []float64) float64
	known      map[string]float64
}

func newSeeker(space Space, resolution float64, score func([]float64) float64) *seeker {
	s := &seeker{Space: space, resolution: resolution, score: score, known: map[string]float64{}}
	for _, axis := range space.Axes {
		along := axis.Axis
		if axis.Whole > 0 {
			along = search.Axis{Min: 1, Max: math.Ceil(axis.Whole / axis.Min), Start: axis.Whole / axis.Start, Integer: true}
		}
		s.ranges = append(s.ranges, along)
	}
	return s
}

func (s *seeker) values(point []float64) []float64 {
	values := slices.Clone(point)
	for i, axis := range s.Axes {
		if axis.Whole > 0 {
			values[i] = axis.interval(point[i])
		}
	}
	return values
}

// interval rounds up, so that no sliver of work is left over.
func (a Axis) interval(pieces float64) float64 {
	if a.Integer {
		return math.Ceil(a.Whole / pieces)
	}
	return a.Whole / pieces
}

func (s *seeker) cost(values []float64) float64 {
	key := fmt.Sprint(values)
	if _, ok := s.known[key]; !ok {
		s.known[key] = s.score(values)
	}
	return s.known[key]
}

func (s *seeker) costAt(point []float64) float64 { return s.cost(s.values(point)) }

// better returns the point with the lower cost, or the first of equals.
func (s *seeker) better(point, other []float64) []float64 {
	if s.costAt(point) > s.costAt(other) {
		return other
	}
	return point
}

func with(point []float64, i int, x float64) []float64 {
	changed := slices.Clone(point)
	changed[i] = x
	return changed
}

func within(a search.Axis, x float64) float64 {
	x = max(a.Min, min(a.Max, x))
	if a.Integer {
		return math.Round(x)
	}
	return x
}

// explore returns the best point that it can find.
func (s *seeker) explore() []float64 {
	best, _ := optimum.Minimize(s.ranges, s.resolution, s.costAt)
	best = s.enumerate(best)
	if s.Stepped {
		best = s.comb(best)
	}
	if len(best) == 1 {
		return best
	}
	moved := s.followValley(s.better(best, s.descend(s.scatter(), noAxis, 2)))
	if slices.Equal(moved, best) {
		return best
	}
	if s.Stepped {
		moved = s.comb(moved)
	}
	ranges := slices.Clone(s.ranges)
	for i := range ranges {
		ranges[i].Start = moved[i]
	}
	best, _ = optimum.Minimize(ranges, s.resolution, s.costAt)
	return best
}

// enumerate tries every value of each key that has only a few.
func (s *seeker) enumerate(best []float64) []float64 {
	const few = 16
	for i, along := range s.ranges {
		if !along.Integer || along.Max-along.Min > few {
			continue
		}
		for x := math.Ceil(along.Min); x <= along.Max; x++ {
			best = s.better(best, with(best, i, x))
		}
	}
	return best
}

// comb scans each axis finely, to a factor of 4 on either side.
func (s *seeker) comb(best []float64) []float64 {
	const steps, perDoubling = 24, 12.0
	for i, along := range s.ranges {
		centre := best[i]
		for step := -steps; step <= steps; step++ {
			best = s.better(best, with(best, i, within(along, centre*math.Exp2(float64(step)/perDoubling))))
		}
	}
	return best
}

// scatter returns the best of a Latin hypercube, which finds dips that lie on no line through the start.
func (s *seeker) scatter() []float64 {
	const perAxis = 16
	count := perAxis * len(s.ranges)
	shuffler := rand.New(rand.NewPCG(1, 1))
	points := make([][]float64, count)
	for _, along := range s.ranges {
		for i, stratum := range shuffler.Perm(count) {
			share := (float64(stratum) + 0.5) / float64(count)
			points[i] = append(points[i], within(along, along.Min*math.Pow(along.Max/along.Min, share)))
		}
	}
	best := points[0]
	for _, point := range points {
		best = s.better(best, point)
	}
	return best
}

// step scales one coordinate. A whole number moves by at least 1.
func (s *seeker) step(point []float64, i int, factor float64) []float64 {
	along := s.ranges[i]
	x := point[i] * factor
	if along.Integer && math.Round(x) == point[i] {
		x = point[i] + math.Copysign(1, factor-1)
	}
	if along.Zero && factor < 1 && x < along.Min {
		return with(point, i, 0)
	}
	return with(point, i, within(along, x))
}

const (
	noAxis    = -1
	mostMoves = 20 // in one direction
)

// descend goes downhill in steps that shrink from the given factor, with one axis held.
func (s *seeker) descend(point []float64, held int, factor float64) []float64 {
	for _, size := range []float64{factor, math.Pow(factor, 1.0/3), math.Pow(factor, 1.0/9)} {
		for i := range point {
			if i != held && size > 1+s.resolution {
				point = s.walk(point, size, func(from []float64, by float64) []float64 { return s.step(from, i, by) })
			}
		}
	}
	return point
}

// walk repeats a move, up and then down, for as long as it pays.
func (s *seeker) walk(point []float64, factor float64, move func(from []float64, by float64) []float64) []float64 {
	for _, by := range []float64{factor, 1 / factor} {
		for range mostMoves {
			next := move(point, by)
			if s.costAt(next) >= s.costAt(point) {
				break
			}
			point = next
		}
	}
	return point
}

// followValley moves each key in turn, and lets the others adjust before it judges the move.
func (s *seeker) followValley(point []float64) []float64 {
	for _, factor := range []float64{2, 1.2, 1 + max(0.02, 2*s.resolution)} {
		for i := range point {
			point = s.walk(point, factor, func(from []float64, by float64) []float64 {
				return s.descend(s.step(from, i, by), i, factor)
			})
		}
	}
	return point
}

// unequal tries intervals that leave a shorter last piece, and takes one that gains more than the margin.
func (s *seeker) unequal(values []float64, margin float64) []float64 {
	best := values
	for i, axis := range s.Axes {
		if axis.Whole > 0 {
			best = s.unequalAlong(best, i)
		}
	}
	if s.cost(best) < s.cost(values)-margin {
		return best
	}
	return values
}

func (s *seeker) unequalAlong(best []float64, i int) []float64 {
	axis := s.Axes[i]
	pieces := axis.Whole / best[i]
	try := func(n float64) {
		trial := with(best, i, axis.interval(max(1, n)))
		if s.cost(trial) < s.cost(best) {
			best = trial
			pieces = n
		}
	}
	step, reach := 1.0/4, 1.0 // in pieces
	if s.Stepped {
		step = 1.0 / 8
		reach = 3
	}
	centre := math.Round(pieces)
	for offset := -reach; offset <= reach; offset += step {
		try(centre + offset)
	}
	const finerThanAPiece = 64
	for step > s.resolution*min(pieces, finerThanAPiece)/2 {
		step /= 2
		centre = pieces
		try(centre - step)
		try(centre + step)
	}
	return best
}

// smooth returns the values for a noisy score, whose least may lie wherever the noise dipped.
func (s *seeker) smooth(point []float64, noise float64, fullScore func([]float64) float64) []float64 {
	smoothed := optimum.Smooth(s.ranges, point, noise, func(p []float64) float64 { return fullScore(s.values(p)) })
	if !slices.Equal(smoothed, point) {
		return s.values(smoothed)
	}
	return s.unequal(s.values(point), noise)
}
