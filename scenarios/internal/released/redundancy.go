package released

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

// A redundancy works while enough of its units do.
type redundancy struct {
	units, needed, crews    int
	failure, repair, common dist.Dist // the last two may be nil
	domain                  int       // the units that a common failure strikes
	coverage                []float64 // by the units then down, from 1; the last holds for any more
	inspection, hidden      float64
	inService               bool
}

// hasFirstKeysOnly reports that it uses none of the keys that came after format 1.
func (r *redundancy) hasFirstKeysOnly() bool {
	return len(r.coverage) == 1 && r.common == nil && r.inspection == 0 && !r.inService
}

// chain returns nil unless the releases simulated the redundancy as a chain.
func (r *redundancy) chain() *chain {
	failure, _ := dist.Rate(r.failure)
	repair, _ := dist.Rate(r.repair)
	if !r.hasFirstKeysOnly() || ages(r.failure) || failure > 0 && ages(r.repair) {
		return nil
	}
	fatal := r.units - r.needed + 1
	var transitions []transition
	for down := range fatal {
		failing := float64(r.units-down) * failure
		transitions = append(transitions,
			transition{down, down + 1, failing * r.coverage[0]},
			transition{down, fatal, failing * (1 - r.coverage[0])},
			transition{down, down - 1, float64(min(down, r.crews)) * repair})
	}
	return newChain(0, append(make([]bool, fatal), true), transitions)
}

// hasLongRun reports that the system fails, and always comes back.
func (r *redundancy) hasLongRun() bool {
	covered := slices.Min(r.coverage[:min(len(r.coverage), r.units)]) == 1
	repaired := r.repair != nil && r.crews > 0 && !math.IsInf(r.repair.Mean(), 1)
	return covered && repaired && !math.IsInf(r.betweenFailures(), 1)
}

func (r *redundancy) betweenFailures() float64 {
	rate := 1 / r.failure.Mean()
	if r.common != nil {
		rate += 1 / r.common.Mean()
	}
	return 1 / rate
}

// watched returns how long one replication watched the long run, after its warm-up.
func (r *redundancy) watched() float64 {
	const forgetting, longRepair, livesWatched = 10, 1 - 1e-4, 5
	backlog := math.Ceil(float64(r.units) / float64(r.crews))
	warmUp := forgetting * (r.inspection + backlog*r.repair.Mean())
	warmUp += r.repair.Quantile(longRepair)
	for _, d := range []dist.Dist{r.failure, r.common} {
		if ages(d) {
			warmUp += forgetting * d.Mean()
		}
	}
	length := max(warmUp, livesWatched*r.betweenFailures())
	if r.inspection > 0 {
		length = math.Ceil(length/r.inspection) * r.inspection
	}
	end := warmUp + length
	return end - warmUp // rounded as it was then
}

type eventKind uint8

const (
	unitFails eventKind = iota
	domainFails
	repairEnds
	inspected
	cohortFires
)

type event struct {
	kind eventKind
	of   int // a unit or a domain
}

type unit struct {
	failure         sim.Handle
	down, hasFailed bool
}

// A unitSimulator follows a redundancy unit by unit. It draws its random numbers as the releases' pilots did.
type unitSimulator struct {
	*redundancy
	lives, repairs, commons faults.Sampler
	cohort                  *hazard.Cohort // nil unless it draws the first failures
	queue                   sim.Queue[event]
	stream                  *sim.Stream

	state            []unit
	everFailed       []int
	unseen, awaiting []int // units that wait for an inspection, and for a crew
	down, busy       int
	uncovered        bool
}

func newUnitSimulator(r *redundancy, release Release) *unitSimulator {
	const manyUnits = 32
	s := &unitSimulator{
		redundancy: r,
		lives:      faults.NewSampler(r.failure),
		repairs:    faults.NewSampler(r.repair),
		commons:    faults.NewSampler(r.common),
		state:      make([]unit, r.units),
	}
	_, hasDensity := r.failure.(dist.Continuous)
	suitsCohort := r.units >= manyUnits && (hasDensity || r.inService) && !math.IsInf(r.failure.Mean(), 1)
	if suitsCohort && release != first {
		s.cohort = hazard.NewCohort(r.failure, r.units, r.inService)
	}
	return s
}

// run is a [plainRun], but takes no limit: only the pilots of whole lives are needed.
func (s *unitSimulator) run(stream *sim.Stream, _ float64, budget int64) (time float64, events int64) {
	s.begin(stream)
	for events = int64(s.queue.Len()); events <= budget && !s.uncovered && s.units-s.down >= s.needed; events++ {
		next, _, found := s.queue.Next(math.Inf(1))
		if !found {
			return math.Inf(1), events
		}
		s.handle(next)
		s.dispatchCrews()
	}
	return s.queue.Now(), events
}

func (s *unitSimulator) begin(stream *sim.Stream) {
	s.stream = stream
	s.queue.Reset()
	for _, i := range s.everFailed {
		s.state[i] = unit{}
	}
	s.everFailed, s.unseen, s.awaiting = nil, nil, nil
	s.down, s.busy = 0, 0
	s.uncovered = false
	if s.cohort != nil {
		s.cohort.Reset()
		s.scheduleCohort()
	}
	for i := 0; s.cohort == nil && i < s.units; i++ {
		s.startUnit(i, s.drawFirst(s.failure, &s.lives))
	}
	for domain := 0; s.common != nil && domain < s.units/s.domain; domain++ {
		s.queue.Schedule(s.drawFirst(s.common, &s.commons), sim.Late, event{domainFails, domain})
	}
}

func (s *unitSimulator) drawFirst(d dist.Dist, sampler *faults.Sampler) float64 {
	if s.inService && ages(d) {
		return dist.SampleResidual(d, rand.New(s.stream))
	}
	return sampler.Draw(s.stream)
}

func (s *unitSimulator) drawLater() float64 {
	if s.cohort != nil {
		return s.cohort.Later.Draw(s.stream)
	}
	return s.lives.Draw(s.stream)
}

func (s *unitSimulator) drawHidden() bool { return s.inspection > 0 && s.stream.Float64() < s.hidden }

func (s *unitSimulator) startUnit(i int, life float64) {
	s.state[i].down = false
	s.state[i].failure = s.queue.Schedule(life, sim.Late, event{unitFails, i})
}

func (s *unitSimulator) scheduleCohort() {
	s.queue.Schedule(s.cohort.Next(s.stream), sim.Late, event{kind: cohortFires})
}

func (s *unitSimulator) handle(e event) {
	switch e.kind {
	case cohortFires:
		s.fireCohort()
	case unitFails:
		s.failAlone(e.of)
	case domainFails:
		s.failDomain(e.of)
	case repairEnds:
		s.down--
		s.busy--
		s.startUnit(e.of, s.drawLater())
	case inspected:
		s.awaiting = append(s.awaiting, s.unseen...)
		s.unseen = nil
	}
}

// fireCohort fails a unit drawn at random, unless that one has had its first failure.
func (s *unitSimulator) fireCohort() {
	drawn := s.stream.IntN(s.units)
	unfailed := s.units - len(s.everFailed)
	struck := len(s.everFailed) // without domains, any unit will do
	var fails bool
	switch {
	case s.common != nil:
		struck = drawn
		fails = !s.state[drawn].hasFailed
	case !s.hasFirstKeysOnly():
		fails = drawn >= len(s.everFailed)
	case drawn < unfailed:
		fails = true
		unfailed--
	}
	if unfailed > 0 {
		s.scheduleCohort()
	}
	if fails {
		s.failAlone(struck)
	}
}

func (s *unitSimulator) failAlone(i int) {
	s.fail(i, s.drawHidden())
	covered := s.coverage[min(s.down, len(s.coverage))-1]
	s.uncovered = covered < 1 && s.stream.Float64() >= covered
}

func (s *unitSimulator) failDomain(domain int) {
	hidden := s.drawHidden()
	for i := domain * s.domain; i < (domain+1)*s.domain; i++ {
		if !s.state[i].down {
			s.queue.Cancel(s.state[i].failure)
			s.fail(i, hidden)
		}
	}
	s.queue.Schedule(s.commons.Draw(s.stream), sim.Late, event{domainFails, domain})
}

func (s *unitSimulator) fail(i int, hidden bool) {
	if !s.state[i].hasFailed {
		s.state[i].hasFailed = true
		s.everFailed = append(s.everFailed, i)
	}
	s.state[i].down = true
	s.down++
	if !hidden {
		s.awaiting = append(s.awaiting, i)
		return
	}
	if len(s.unseen) == 0 {
		s.queue.Schedule(s.inspection-math.Mod(s.queue.Now(), s.inspection), sim.Early, event{kind: inspected})
	}
	s.unseen = append(s.unseen, i)
}

func (s *unitSimulator) dispatchCrews() {
	for ; s.busy < s.crews && len(s.awaiting) > 0; s.busy++ {
		s.queue.Schedule(s.repairs.Draw(s.stream), sim.Early, event{repairEnds, s.awaiting[0]})
		s.awaiting = s.awaiting[1:]
	}
}
