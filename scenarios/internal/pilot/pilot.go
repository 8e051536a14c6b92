// Package pilot makes the trial runs that decide whether the tasks of a study are biased, and how far.
// They use fixed random numbers, so the plan is the same for every seed, and no estimate rests on them.
package pilot

import (
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

const (
	// An outcome is rare if it befalls fewer than commonHits in plainTrials.
	plainTrials, commonHits = 2000, 5
	// A ladder is long enough once biasedTrials see the outcome enoughHits times.
	biasedTrials, enoughHits = 400, 8
	// mostEvents is what one series of trials may take. If that pays for under fewestTrials, it shows nothing.
	mostEvents, fewestTrials = 100_000, 30
)

// reaches are those that are tried, in standard deviations of the count of faults.
var reaches = []float64{faults.LeastReach, 7, 11}

// An Outcome is something that may befall a task under a policy, such as a missed deadline.
type Outcome struct {
	Name       string
	Policy     modules.Policy
	PolicyName string
	Befalls    func(*modules.Task) bool
}

// A Plan is how the bias serves the outcomes that are rare.
type Plan struct {
	// Outcomes are their names.
	Outcomes []string `json:"outcomes"`
	// These are as in [faults.Mixture].
	Stretch float64 `json:"stretch"`
	Reach   float64 `json:"reach"`
	Pieces  float64 `json:"pieces"`
	Focused bool    `json:"focused,omitempty"`
}

// Bias returns the one that the plan asks for.
func (p *Plan) Bias(m modules.Machine) *faults.Bias {
	return m.Bias(faults.Mixture{Stretch: p.Stretch, Reach: p.Reach, Pieces: p.Pieces, Every: len(p.Outcomes) > 0, Focused: p.Focused})
}

// For returns nil unless some outcome is rare, and a bias can help. Where faults are rare, one is taken to.
func For(m modules.Machine, outcomes []Outcome) *Plan {
	outcomes = slices.DeleteFunc(slices.Clone(outcomes), func(o Outcome) bool { return !o.isRare(m) })
	rareFaults := m.Rarity().Chance > 0
	var plan Plan
	for _, o := range outcomes {
		votes := max(1, modules.PlanOf(o.Policy).Votes)
		own := Plan{Outcomes: []string{o.Name}, Stretch: Stretch(m, o.Policy), Pieces: float64(votes) * float64(m.Workload.Tasks)}
		reach, seen := o.reachUnder(m, own)
		if !seen && !rareFaults {
			continue
		}
		plan.Outcomes = append(plan.Outcomes, o.Name)
		plan.Stretch = max(plan.Stretch, own.Stretch)
		plan.Reach = max(plan.Reach, reach)
		plan.Pieces = max(plan.Pieces, own.Pieces)
	}
	if plan.Outcomes == nil || plan.Bias(m) == nil {
		return nil
	}
	return &plan
}

func (o Outcome) isRare(m modules.Machine) bool {
	seen := o.count(m, nil, plainTrials, commonHits)
	return seen.trials >= fewestTrials && seen.hits*plainTrials < commonHits*seen.trials
}

// reachUnder returns the least reach at which the outcome is common, or else the farthest at which it was seen at all.
func (o Outcome) reachUnder(m modules.Machine, plan Plan) (reach float64, seen bool) {
	reach = reaches[0]
	for _, tried := range reaches {
		plan.Reach = tried
		bias := plan.Bias(m)
		if bias == nil {
			break
		}
		hits := o.count(m, bias, biasedTrials, enoughHits).hits
		if hits > 0 {
			reach = tried
			seen = true
		}
		if hits == enoughHits {
			break
		}
	}
	return reach, seen
}

// A tally is what some trials showed.
type tally struct {
	hits, trials     int
	weights, squares float64 // sums over the hits, under a bias
}

// count runs trials, plainly if the bias is nil, until the outcome has befallen enough of them.
// They show nothing if one cannot finish.
func (o Outcome) count(m modules.Machine, bias *faults.Bias, most, enough int) (t tally) {
	key := sim.NewKey(0, study.Piloting)
	suspect := blame.Suspect{Name: o.PolicyName}
	defer suspect.Mark()
	s, err := modules.NewSimulator(m, o.Policy, key)
	if err != nil {
		return tally{}
	}
	suspect.Simulator = s
	s.MaxEvents = mostEvents
	reset := s.Reset
	if bias != nil {
		s.SetBias(bias, key)
		reset = s.ResetBiased
	}
	var events int64
	for ; t.trials < most && t.hits < enough && events < mostEvents; t.trials++ {
		reset(uint64(t.trials))
		var befell bool
		for n := 0; n < m.Workload.Tasks && events < mostEvents; n++ {
			task, err := s.RunTask()
			if err != nil {
				blame.Raise(err)
				return tally{}
			}
			events += 1 + task.Events
			befell = befell || o.Befalls(task)
		}
		if !befell {
			continue
		}
		t.hits++
		if bias != nil {
			weight := s.ChanceWeight(1)
			t.weights += weight
			t.squares += weight * weight
		}
	}
	return t
}

// Stretch returns how many times its work a task runs under the slowest of some policies.
func Stretch(m modules.Machine, all ...modules.Policy) float64 {
	const trials = 16
	var suspect blame.Suspect
	defer suspect.Mark()
	stretch := 1.0
	for _, policy := range all {
		s, err := modules.NewSimulator(m, policy, sim.NewKey(0, study.Piloting))
		if err != nil {
			continue
		}
		s.MaxEvents = mostEvents
		suspect.Simulator = s
		var running, work float64
		for trial := range uint64(trials) {
			s.Reset(trial)
			task, err := s.RunTask()
			blame.Raise(err)
			if err == nil {
				running += task.Time - task.Spent[modules.Reconfiguring] - task.Spent[modules.Waiting]
				work += task.Work
			}
		}
		if work > 0 {
			stretch = max(stretch, running/work)
		}
	}
	return stretch
}
