package array

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim"
)

const (
	// By default, a run may spend about this many events on lives, and as many on missions.
	runEvents = 5e7
	// A measure is given up if one sample takes more events than this, and more than run.max_events.
	costliestSample = 2e5
	// A replication may always take this many events for one measure, unless run.max_events is lower.
	leastAllowance = 32
	// Weights have less variance than counts where the bound on the chance of failure is below this.
	rareBound = 0.25
)

// An observation is what a sample records.
type observation string

const (
	timeLived     observation = "time lived"
	whetherFailed observation = "whether it failed"
	failureWeight observation = "weight of a failure"
)

// A sample is one column: something observed of a new array that is followed up to a limit.
type sample struct {
	Observation observation   `json:"observation"`
	Limit       result.Number `json:"limit"`
	Scale       float64       `json:"scale"` // the column's unit, which keeps the powers of its values within range
	Every       uint64        `json:"every"` // one replication in so many takes the sample; 0 if it is too costly
	Budget      int64         `json:"budget"`
	column      int
}

// A plan says how each measure is sampled.
type plan struct {
	Life *sample `json:"life"` // nil if the array cannot fail, or the MTTF is not asked for
	// Period is the failure between two scrubs, if each renews the array. Then Life ends at the first.
	Period   *sample   `json:"period"`
	Missions []mission `json:"missions"`
}

// A mission is some whole periods between renewals, and the rest.
type mission struct {
	At      float64 `json:"at"`
	Periods float64 `json:"periods"`
	Rest    *sample `json:"rest"` // nil if the array cannot fail in it
}

// Plan implements [study.Experiment].
func (e *experiment) Plan() (study.Sampling, error) { return json.Marshal(e.makePlan()) }

// Follow implements [study.Experiment].
func (e *experiment) Follow(sampling study.Sampling) error {
	*e = experiment{question: e.question}
	err := json.Unmarshal(sampling, &e.plan)
	if err != nil {
		return err
	}
	e.addColumn(e.plan.Life, "life")
	e.addColumn(e.plan.Period, "failure between two scrubs")
	for _, m := range e.plan.Missions {
		e.addColumn(m.Rest, fmt.Sprint("failure in the rest of ", m.At))
	}
	e.columns.KeepFromEmpty()
	return nil
}

func (e *experiment) addColumn(s *sample, name string) {
	if s != nil {
		s.column = e.columns.Add(name)
		e.samples = append(e.samples, s)
	}
}

// Columns implements [study.Experiment].
func (e *experiment) Columns() study.Columns { return e.columns }

// A planner adds samples to a plan.
type planner struct {
	*plan
	simulator  *memory.Simulator
	allowance  float64 // the events that a replication may take on average
	lifeEvents float64 // the mean of a whole life; +Inf if that is unknown
}

func (q *question) makePlan() *plan {
	share := max(leastAllowance, runEvents/float64(q.run.Replications))
	p := planner{
		plan:       &plan{},
		simulator:  q.newSimulator(),
		allowance:  cmp.Or(float64(q.run.MaxEvents), min(share, costliestSample)),
		lifeEvents: math.Inf(1),
	}
	scrub := q.array.Scrub
	switch {
	case !p.simulator.CanFail():
	case p.simulator.RenewsAtScrubs() && p.simulator.FailureBound(scrub) < rareBound:
		if q.wantsMTTF {
			p.Life = p.add(timeLived, scrub, p.allowance)
		}
		p.Period = p.addFailure(scrub, p.allowance)
	default:
		p.lifeEvents = p.tryLives()
		if q.wantsMTTF {
			p.Life = p.add(timeLived, math.Inf(1), p.allowance)
		}
	}
	allowance := max(p.allowance/float64(len(q.at)), min(p.allowance, leastAllowance))
	for _, at := range q.at {
		m := mission{At: at}
		rest := at
		if p.Period != nil {
			rest = math.Mod(at, scrub)
			m.Periods = math.Round((at - rest) / scrub)
		}
		if rest > 0 && p.simulator.CanFail() {
			m.Rest = p.addFailure(rest, allowance)
		}
		p.Missions = append(p.Missions, m)
	}
	return p.plan
}

// tryLives returns the mean events of some lives on fixed random numbers, or +Inf if they are too long.
func (p *planner) tryLives() float64 {
	const lives, mostEvents = 16, 1e9
	budget := int64(min(mostEvents, lives*max(p.allowance, costliestSample)))
	var stream sim.Stream
	var spent int64
	for life := range uint64(lives) {
		stream.Open(sim.NewKey(0, study.Piloting), life)
		_, failed, events := p.simulator.Life(&stream, math.Inf(1), budget-spent)
		if !failed {
			return math.Inf(1)
		}
		spent += events
	}
	return float64(spent) / lives
}

func (p *planner) addFailure(limit, allowance float64) *sample {
	if p.simulator.FailureBound(limit) < rareBound {
		return p.add(failureWeight, limit, allowance)
	}
	return p.add(whetherFailed, limit, allowance)
}

func (p *planner) add(what observation, limit, allowance float64) *sample {
	// Lengths are about exponential at worst, so no honest sample comes near its budget.
	const leastBudget, longestOverMean, mostBudget = 1e5, 200, 1e18
	s := &sample{Observation: what, Limit: result.Number(limit), Scale: 1}
	events := min(p.lifeEvents, p.simulator.FaultRate()*limit)
	if events <= max(p.allowance, costliestSample) {
		s.Every = uint64(max(1, math.Ceil(events/allowance)))
		s.Budget = int64(min(mostBudget, leastBudget+longestOverMean*events))
	}
	switch what {
	case failureWeight:
		s.Scale = cmp.Or(p.simulator.FailureBound(limit), 1)
	case timeLived:
		s.Scale = min(limit, 1/p.simulator.FaultRate())
	case whetherFailed:
	}
	return s
}
