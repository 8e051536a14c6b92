package repairable

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// The places of the two sources, in a planter's list and in a way's counts.
const (
	ofUnits = iota
	ofDomains
)

// A source is the units or the domains, as a planter sees them.
type source struct {
	*population
	first, later *hazard.Rates
	guess        curve // of the failures of one member by each time

	// The sample in hand.
	masses   []float64 // the failures of one member in each stretch, by the guess
	failures []*failure
	// The working members and their rough rates, when they were last added up.
	working, roughRate float64
}

// A failure is one that some way could have planted.
type failure struct {
	stretch int
	rarity  float64 // the guessed rate of one member, over the true rate of all
	outlast float64 // as for its seed; 0 if it came by itself
	// The likelihood ratios of its repairs, if all of them or half of them are made to outlast the moment.
	byAll, byHalf float64
}

func newSource(members *population, life dist.Dist, target Target, renews bool) *source {
	later := hazard.Of(life)
	first := later
	if target.InService {
		first = later.Residual()
	}
	return &source{
		population: members,
		first:      hazard.NewRates(first),
		later:      hazard.NewRates(later),
		guess:      guessFailures(first, life.Mean(), renews, target.To),
	}
}

// newFailure uses the room of an earlier sample again.
func (s *source) newFailure() *failure {
	n := len(s.failures)
	s.failures = slices.Grow(s.failures, 1)[:n+1]
	if s.failures[n] == nil {
		s.failures[n] = new(failure)
	}
	return s.failures[n]
}

func (s *source) lawAndAge(member int32, now float64) (law *hazard.Rates, age float64) {
	if m := &s.members[member]; m.touched {
		return s.later, max(0, now-m.renewedAt)
	}
	return s.first, now
}

func (s *source) addUpRates(now float64) {
	s.working = float64(s.untouched())
	s.roughRate = s.working * s.first.Roughly(now)
	for _, i := range s.touched {
		if m := &s.members[i]; !m.down {
			s.working++
			s.roughRate += s.later.Roughly(max(0, now-m.renewedAt))
		}
	}
}

// chanceOf returns that of picking a working member with some rough rate. Among few members it is partly alike
// for all, or else the likeliest to fail would hardly ever be left to fail last. The rates must have been added up.
func (s *source) chanceOf(roughRate float64) float64 {
	const mostAlike, fewMembers = 0.4, 2
	alike := min(mostAlike, fewMembers/s.working)
	return alike/s.working + (1-alike)*(roughRate/s.roughRate)
}

func (s *source) pickMember(stream *sim.Stream, now float64) (member int32, found bool) {
	if s.working == 0 {
		return 0, false
	}
	left := stream.Float64() - float64(s.untouched())*s.chanceOf(s.first.Roughly(now))
	if left < 0 {
		return s.anyUntouched(stream), true
	}
	for _, i := range s.touched {
		if m := &s.members[i]; !m.down && left >= 0 {
			left -= s.chanceOf(s.later.Roughly(max(0, now-m.renewedAt)))
			member, found = i, true
		}
	}
	return member, found
}

// rateSeenFrom returns a member's true rate, over its chance of being picked.
func (s *source) rateSeenFrom(member int32, now float64) float64 {
	law, age := s.lawAndAge(member, now)
	rate := law.RateAt(age)
	if !(rate < math.Inf(1)) { // at the very edge of what a life can be, which has no chance
		return 0
	}
	return rate / s.chanceOf(law.Roughly(age))
}

// total returns how many outages of one member would be in progress at the moment, by the guess and a cover.
func (s *source) total(stretches []stretch, cover shape) (total float64) {
	for i, in := range stretches {
		total += s.masses[i] * cover.of(in)
	}
	return total
}

// seedsFor returns how many failures to plant, so that with those that come by themselves there are as many as wanted.
func (s *source) seedsFor(wanted, total float64) int {
	const mostlyDown = 0.9
	if total == 0 {
		return 0
	}
	missing := (wanted - float64(len(s.members))*total) / (1 - min(total, mostlyDown))
	return int(max(0, min(wanted, math.Ceil(missing))))
}

// pickStretch lays the stretches' shares of a total end to end, and returns the one at a point.
func (s *source) pickStretch(point float64, stretches []stretch, cover shape) (picked int) {
	for i, in := range stretches {
		if share := s.masses[i] * cover.of(in); share > 0 && point >= 0 {
			picked = i
			point -= share
		}
	}
	return picked
}

// pickAnywhere picks a stretch for a failure that need not last: half the time by its mass, and else each alike.
func (s *source) pickAnywhere(stream *sim.Stream) int {
	if stream.Float64() < 0.5 {
		return stream.IntN(len(s.masses))
	}
	return pick(stream, s.masses)
}

// anywhere returns the chance that pickAnywhere picks a stretch, over the stretch's mass.
func (s *source) anywhere(stretch int, allMasses float64) float64 {
	return (1/allMasses + 1/(float64(len(s.masses))*s.masses[stretch])) / 2
}

func (s *source) drawTime(stream *sim.Stream, in stretch) float64 {
	low, high := s.guess.at(in.from), s.guess.at(in.to)
	return max(in.from, min(in.to, s.guess.inverse(low+stream.Float64()*(high-low))))
}

// A curve rises from the origin, along straight lines between its points.
type curve struct{ x, y []float64 }

// guessFailures returns about how often one member has failed by each time: once, and then at its mean rate.
// It only places the seeds, so it need not be right.
func guessFailures(first *hazard.Law, meanLife float64, renews bool, until float64) curve {
	const finePoints, coarsePoints, fineStep, coarseStep, floor = 64, 120, 1.0 / 16, 0.5, 1e-3
	if first.Rate() > 0 && renews {
		return curve{x: []float64{0, until}, y: []float64{0, first.Rate() * until}}
	}
	c := curve{x: []float64{0}, y: []float64{0}}
	for i := coarsePoints; i > 0; i-- {
		c.x = append(c.x, until*math.Exp2(-finePoints*fineStep-float64(i)*coarseStep))
	}
	for i := finePoints; i >= 0; i-- {
		c.x = append(c.x, until*math.Exp2(-float64(i)*fineStep))
	}
	failedBy := func(time float64) float64 { return -math.Expm1(-first.By(time)) }
	floorRate := floor * failedBy(until) / until // so that no time is left out
	for i := 1; i < len(c.x); i++ {
		before, after, width := failedBy(c.x[i-1]), failedBy(c.x[i]), c.x[i]-c.x[i-1]
		rise := max(0, after-before) + floorRate*width
		if renews {
			rise += (before + after) / 2 * width / meanLife
		}
		c.y = append(c.y, c.y[i-1]+rise)
	}
	return c
}

// segment returns the point that ends the line on which a value lies.
func segment(values []float64, value float64) int {
	i, _ := slices.BinarySearch(values, value)
	return max(1, min(len(values)-1, i))
}

func (c *curve) slopeTo(i int) float64 { return (c.y[i] - c.y[i-1]) / (c.x[i] - c.x[i-1]) }

func (c *curve) slope(x float64) float64 { return c.slopeTo(segment(c.x, x)) }

func (c *curve) at(x float64) float64 {
	i := segment(c.x, x)
	return c.y[i-1] + (x-c.x[i-1])*c.slopeTo(i)
}

func (c *curve) inverse(y float64) float64 {
	i := segment(c.y, y)
	return c.x[i-1] + (y-c.y[i-1])/c.slopeTo(i)
}
