package lifetime

import (
	"cmp"
	"math"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

const (
	// A run may spend about this many events on plain lives, and as many on missions.
	runEvents = 4e8
	// A measure is given up if fewer runs than this would fit.
	fewestRuns = 400
	// costliestRun is the events that one run may then take.
	costliestRun = runEvents / fewestRuns
	// By default, the mean events of a replication lie between these.
	leastAllowance, mostAllowance = 2000, 3e5
	// A first trial may take the events of so many replications, and a second those of so many costliest runs.
	shortTrialLives, longTrialLives = 16, 8
	// Missions may take one part in so many of a replication's events.
	missionsShare = 4
	// Up to this many states, the time in each is simulated.
	fewStates = 33
)

// allowance returns the events that a replication may take on average.
func (e *experiment) allowance() float64 {
	share := runEvents / float64(e.run.Replications)
	return cmp.Or(float64(e.run.MaxEvents), max(leastAllowance, min(mostAllowance, share)))
}

func (e *experiment) paceFor(eventsEach, allowance float64) Pace {
	if eventsEach > max(allowance, costliestRun) {
		return Pace{}
	}
	// Lengths are about exponential, so no honest run comes near this budget.
	const leastBudget, longestOverMean = 2e7, 200
	return Pace{
		Every:  uint64(max(1, math.Ceil(eventsEach/allowance))),
		Budget: int64(leastBudget + longestOverMean*max(eventsEach, float64(e.run.MaxEvents))),
	}
}

// A planner chooses a sampler for each measure that is wanted.
type planner struct {
	*experiment
	lives trial // to their ends
	// livesEveryTime says that each replication follows a whole life, which missions can then share.
	livesEveryTime bool
}

// Plan implements [study.Experiment].
func (e *experiment) Plan() (study.Sampling, error) {
	p := &planner{experiment: e, lives: e.try(math.Inf(1), shortTrialLives*e.allowance())}
	var samplers []sampler
	if e.wantsLives() {
		samplers = append(samplers, p.planMTTF())
	}
	for _, at := range e.at {
		if e.measures.Wants(measures.Unreliability) {
			samplers = append(samplers, p.planMission(at))
		}
	}
	ofRedundancy := e.wantsRedundancysLongRun()
	switch {
	case !e.hasLongRun() && !ofRedundancy:
	case e.longRunCycles() != nil:
		samplers = append(samplers, &outageCycles{})
	case ofRedundancy:
		samplers = append(samplers, e.planRedundancysLongRun())
	}
	return encode(samplers)
}

func (p *planner) planMTTF() sampler {
	affordable := p.lives.eventsEach() <= p.allowance()
	switch {
	case affordable && (!p.sureToFail() || !p.lives.missesDetour(p.cycles())):
		return p.planLives()
	case p.sureToFail() && p.cycles() != nil:
		return &lifeCycles{}
	}
	if bySettledRate := p.planSettledLives(); bySettledRate != nil {
		return bySettledRate
	}
	p.lives = p.try(math.Inf(1), max(shortTrialLives*p.allowance(), longTrialLives*costliestRun))
	return p.planLives()
}

func (p *planner) planLives() sampler {
	pace := p.paceFor(p.lives.eventsEach(), p.allowance())
	p.livesEveryTime = pace.Every == 1
	switch {
	case !p.sureToFail():
		return &endlessLives{Pace: pace}
	case pace.Every > 0 && p.states <= fewStates:
		return &wholeLives{Pace: pace, Scale: p.lives.meanLife(), States: p.states}
	case pace.Every > 0:
		return &wholeLives{Pace: pace, Scale: p.lives.meanLife()}
	}
	eventsEach, allowance := p.effortForBound()
	return &cutLives{Pace: p.paceFor(eventsEach, allowance), Horizon: p.lives.lived() * eventsEach / p.lives.events}
}

// effortForBound returns the events of a life that is cut short, and those that a replication may spend on such lives.
// They give only a bound, which is not worth a wait unless run.max_events asks for it.
func (e *experiment) effortForBound() (eventsEach, allowance float64) {
	const shorter, cheaper = 5, 10
	eventsEach = costliestRun / 2
	allowance = e.allowance() / 4
	if e.run.MaxEvents > 0 {
		return eventsEach, allowance
	}
	return eventsEach / shorter, allowance / cheaper
}

// worthBiasing reports that a trial saw few failures by some time, and that they can be made common.
func (p *planner) worthBiasing(t trial, at float64) bool {
	// Below one failure in fifty lives or so, biasing does better than counting.
	const fewFailures = 5
	return at > 0 && t.failuresBy(at) < fewFailures && (p.cycles() != nil || p.chain == nil)
}

func (p *planner) planMission(at float64) sampler {
	const leastMissionAllowance, leastTrialEvents = 100, 2e5
	mission := Mission{At: at}
	if p.livesEveryTime && !p.worthBiasing(p.lives, at) {
		return &missionFromLives{mission}
	}
	allowance := max(leastMissionAllowance, p.allowance()/missionsShare/float64(len(p.at)))
	t := p.try(at, max(trialLives*min(allowance, leastAllowance), leastTrialEvents))
	eventsEach := t.eventsEach()
	if len(t.lives) == 0 {
		eventsEach = t.events * at / t.reached
	}
	pace := p.paceFor(eventsEach, allowance)
	switch {
	case !p.worthBiasing(t, at):
	case p.cycles() == nil:
		if byPlanting := p.planPlantedMission(at, eventsEach); byPlanting != nil {
			return byPlanting
		}
	case p.missions[at]() != nil:
		return &guidedMission{mission, pace}
	}
	return &countedMission{mission, pace}
}
