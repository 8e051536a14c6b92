package lifetime

import (
	"cmp"
	"math"
	"sync"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/moments"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

const none = study.None

// A plan says how each measure is sampled, and in which columns. It comes from trial
// runs on fixed random numbers, so it depends neither on the seed nor on the solver.
type plan struct {
	columns study.Columns

	// Whole lives, simulated plainly: powers of their length over scale, and the time in each state.
	lives          sampling
	scale          float64
	powers, timeIn int
	everFails      int // in place of those, if the system may never fail

	// Or lives cut off at a horizon: their length, then whether they failed.
	horizon float64
	cut     int

	// Or cycles: Life, then Failure. For the long run: Length, then the two of Outage.
	cycles          *repairable.Cycles
	renewal, outage int
	forcedRenewal   int // as renewal, for a redundancy that is not Markov

	missions []missionPlan

	watch *watchPlan // nil unless a redundancy's long run is sampled
}

// A sampling spends a limited number of events on costly runs, by making one in every few replications.
type sampling struct {
	every  uint64 // 0 for never
	budget int64  // events in one run
}

func (s sampling) due(replication uint64) bool { return s.every > 0 && replication%s.every == 0 }

type missionPlan struct {
	at     float64
	column int
	sampling
	fromLife bool
	biased   *repairable.Mission // with no sampling, this gives only a bound
	forced   bool                // sampled by excursions
}

const (
	// A run may spend about this many events on plain lives, and as many on missions.
	runEvents = 4e8
	// A measure is given up if fewer runs than this would fit.
	fewestRuns = 400
	// costliestRun is the events that one run may then take.
	costliestRun = runEvents / fewestRuns
	// By default, the mean events of a replication lie between these.
	leastAllowance, mostAllowance = 2000, 3e5
	// leastCycleAllowance lets cycles be found even where lives get few events.
	leastCycleAllowance = 1e4

	maxPower = moments.Powers
	// Up to this many states, the time in each is simulated.
	fewStates = 33
)

// allowance returns the events that a replication may take on average.
func (e *experiment) allowance() float64 {
	share := runEvents / float64(e.run.Replications)
	return cmp.Or(float64(e.run.MaxEvents), max(leastAllowance, min(mostAllowance, share)))
}

func (e *experiment) samplingFor(eventsEach, allowance float64) sampling {
	if eventsEach > max(allowance, costliestRun) {
		return sampling{}
	}
	// Lengths are about exponential, so no honest run comes near this budget.
	const leastBudget, longestOverMean = 2e7, 200
	return sampling{
		every:  uint64(max(1, math.Ceil(eventsEach/allowance))),
		budget: int64(leastBudget + longestOverMean*max(eventsEach, float64(e.run.MaxEvents))),
	}
}

func (e *experiment) makePlan() *plan {
	const shortTrialLives, longTrialLives = 16, 8
	p := &plan{powers: none, timeIn: none, everFails: none, cut: none, renewal: none, forcedRenewal: none, outage: none}
	allowance, sureToFail := e.allowance(), e.sureToFail()
	cycles := sync.OnceValue(func() *repairable.Cycles { return e.findCycles(max(allowance, leastCycleAllowance)) })
	lives := e.try(math.Inf(1), shortTrialLives*allowance)
	affordable := lives.eventsEach() <= allowance
	switch {
	case !e.wantsLives():
	case affordable && (!sureToFail || !lives.missesDetour(cycles())):
		p.planLives(e, lives)
	case sureToFail && cycles() != nil:
		p.renewal = p.columns.Add(2)
	case e.canForceCycles():
		p.forcedRenewal = p.columns.Add(2)
	default:
		lives = e.try(math.Inf(1), max(shortTrialLives*allowance, longTrialLives*costliestRun))
		p.planLives(e, lives)
	}
	for _, at := range e.at {
		if e.measures.Wants(measures.Unreliability) {
			p.missions = append(p.missions, p.planMission(e, at, lives, cycles))
		}
	}
	if e.hasLongRun() && canSampleOutages(cycles(), allowance) {
		p.outage = p.columns.Add(3)
	}
	if p.renewal != none || p.outage != none {
		p.cycles = cycles()
	}
	p.planWatch(e)
	p.columns.AddIf(p.columns.Columns == 0) // a row cannot be empty
	return p
}

func canSampleOutages(cycles *repairable.Cycles, allowance float64) bool {
	const longestOverMean = 5
	return cycles != nil && cycles.Recurrent() && cycles.Affordable(int64(longestOverMean*allowance), true)
}

// findCycles returns nil unless the system is a chain whose cycles are short enough to sample.
func (e *experiment) findCycles(allowance float64) *repairable.Cycles {
	const longestOverMean = 100
	if e.chain == nil {
		return nil
	}
	cycles := e.chain.Cycles(int64(longestOverMean * allowance))
	if cycles == nil || !cycles.Affordable(int64(allowance), false) {
		return nil
	}
	return cycles
}

func (p *plan) planLives(e *experiment, t trial) {
	p.lives = e.samplingFor(t.eventsEach(), e.allowance())
	switch {
	case !e.sureToFail():
		p.everFails = p.columns.AddIf(p.lives.every > 0)
	case p.lives.every > 0:
		p.scale = t.meanLife()
		p.powers = p.columns.Add(maxPower)
		if e.states <= fewStates {
			p.timeIn = p.columns.Add(e.states)
		}
	default:
		eventsEach, allowance := e.effortForBound()
		p.horizon = t.lived() * eventsEach / t.events
		p.cut = p.columns.Add(2)
		p.lives = e.samplingFor(eventsEach, allowance)
	}
}

func (p *plan) planMission(e *experiment, at float64, lives trial, cycles func() *repairable.Cycles) missionPlan {
	const (
		// Below one failure in fifty lives or so, biasing does better than counting.
		fewFailures           = 5
		leastMissionAllowance = 100
		leastTrialEvents      = 2e5
	)
	canBias := func() bool { return cycles() != nil || e.newExcursions() != nil }
	rare := func(t trial) bool { return at > 0 && t.failuresBy(at) < fewFailures && canBias() }
	m := missionPlan{at: at, column: p.columns.Add(1)}
	m.fromLife = p.lives.every == 1 && p.cut == none && !rare(lives)
	if m.fromLife {
		return m
	}
	allowance := max(leastMissionAllowance, e.allowance()/4/float64(len(e.at)))
	t := e.try(at, max(trialLives*min(allowance, leastAllowance), leastTrialEvents))
	eventsEach := t.eventsEach()
	if len(t.lives) == 0 {
		eventsEach = t.events * at / t.reached
	}
	m.sampling = e.samplingFor(eventsEach, allowance)
	switch {
	case !rare(t):
	case cycles() != nil:
		m.biased = cycles().Mission(at)
	default:
		e.planExcursions(&m, allowance)
	}
	return m
}
