package array

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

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
	// Weights have less variance than counts where the chance of failure is below about this.
	rareChance = 0.25
)

// A sample is a new array that is followed up to a limit.
type sample struct {
	Limit  result.Number `json:"limit"`
	Scale  float64       `json:"scale"` // the column's unit, which keeps the powers of its values within range
	Every  uint64        `json:"every"` // one replication in so many takes the sample; 0 if it is too costly
	Budget int64         `json:"budget"`
	column int
}

// A plan says how each measure is sampled.
type plan struct {
	// Life is a plain one. It gives the MTTF if it has no limit, and a count of failures for each mission that it covers.
	// It is nil if the array cannot fail.
	Life     *sample   `json:"life"`
	Missions []mission `json:"missions"`
}

// A mission is a time by which the array may fail.
type mission struct {
	At          float64 `json:"at"`
	Weighted    *sample `json:"weighted"` // nil unless a failure is rare
	countColumn int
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
	if e.plan.Life != nil {
		e.plan.Life.column = e.columns.Add("life")
		e.columns.Show("", "life", e.plan.Life.column, e.plan.Life.Scale)
	}
	for i := range e.plan.Missions {
		m := &e.plan.Missions[i]
		m.countColumn = e.columns.AddShown(fmt.Sprint("failed by ", m.At))
		if m.Weighted != nil {
			name := fmt.Sprint("weight of a failure by ", m.At)
			m.Weighted.column = e.columns.Add(name)
			e.columns.Show("", name, m.Weighted.column, m.Weighted.Scale)
			e.columns.Rank(m.Weighted.column, 0)
		}
	}
	e.columns.KeepFromEmpty()
	return nil
}

// Columns implements [study.Experiment].
func (e *experiment) Columns() study.Columns { return e.columns }

// A planner finds out how many samples a run can afford.
type planner struct {
	simulator *memory.Simulator
	scrub     float64
	allowance float64 // the events that a replication may take on average
}

func (q *question) makePlan() *plan {
	share := max(leastAllowance, runEvents/float64(q.run.Replications))
	p := planner{
		simulator: q.newSimulator(),
		scrub:     q.array.Scrub,
		allowance: cmp.Or(float64(q.run.MaxEvents), min(share, costliestSample)),
	}
	made := &plan{}
	limits := slices.Clone(q.at)
	if q.wantsMTTF {
		limits = append(limits, math.Inf(1))
	}
	if p.simulator.CanFail() {
		made.Life = p.longestLife(limits)
	}
	allowance := max(p.allowance/float64(len(q.at)), min(p.allowance, leastAllowance))
	for _, at := range q.at {
		made.Missions = append(made.Missions, mission{At: at, Weighted: p.weighted(at, allowance)})
	}
	return made
}

// longestLife returns the life with the last of the rising limits that can be afforded.
func (p *planner) longestLife(limits []float64) *sample {
	for _, limit := range slices.Backward(limits) {
		s, meanTime := p.try(limit, p.allowance, timeLived(p.simulator))
		if s.Every > 0 {
			s.Scale = cmp.Or(meanTime, 1)
			return s
		}
	}
	return &sample{Scale: 1}
}

func (p *planner) weighted(at, allowance float64) *sample {
	rough := p.simulator.RoughFailures(at)
	rare := rough > 0 && rough < rareChance
	if !rare {
		return nil
	}
	s, _ := p.try(at, allowance, p.simulator.WeightedFailure)
	s.Scale = rough
	return s
}

// A sampler follows an array up to a limit. If the budget runs out, events is above it.
type sampler func(stream *sim.Stream, limit float64, budget int64) (value float64, events int64)

// try takes a few samples on fixed random numbers, to see what they cost. It also returns their mean.
func (p *planner) try(limit, allowance float64, take sampler) (s *sample, mean float64) {
	const trials, mostEvents = 16, 1e9
	s = &sample{Limit: result.Number(limit)}
	budget := int64(min(mostEvents, trials*max(p.allowance, costliestSample)))
	var stream sim.Stream
	var spent int64
	for trial := range uint64(trials) {
		stream.Open(sim.NewKey(0, study.Piloting), trial)
		value, events := take(&stream, limit, budget-spent)
		spent += events
		mean += value / trials
		if spent > budget || math.IsInf(mean, 1) {
			return s, 0
		}
	}
	events := float64(spent) / trials
	s.Every = uint64(max(1, math.Ceil(events/allowance)))

	// Lengths are about exponential at worst, so no honest sample comes near its budget,
	// even one that follows a scrub period where the trials skipped them all.
	const leastBudget, longestOverMean, mostBudget = 1e5, 200, 1e18
	periodEvents := p.simulator.FaultRate() * min(p.scrub, limit)
	s.Budget = int64(min(mostBudget, leastBudget+longestOverMean*(events+periodEvents)))
	return s, mean
}
