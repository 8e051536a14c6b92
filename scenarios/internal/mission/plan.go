package mission

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/blame"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

const (
	// A failure is common if it befalls commonShare of the trial runs. Those end after mostTrials, or mostEvents.
	commonShare, mostTrials, mostEvents = 0.02, 3000, 500_000
	// A bias serves missions that are up to widestBand times shorter than its own.
	widestBand = 2.5
	// Lengths within nearLength of the next are sampled with it, so that noise cannot make the longer mission look the safer.
	// That may stretch a band up to widestNearBand.
	nearLength, widestNearBand = 1.2, 6
)

// A sampling is how a mission study fills its columns. The zero value plays each replication once, plainly.
type sampling struct {
	// Bands has, for each policy, the number of lengths up to the end of each band, rising. A band is some lengths that
	// share a bias. Those beyond the last band are sampled plainly.
	Bands [][]int `json:"bands,omitempty"`
}

// Plan implements [study.Experiment].
func (e *experiment) Plan() (study.Sampling, error) {
	var plan sampling
	var suspect blame.Suspect
	defer suspect.Mark()
	for _, c := range e.contenders {
		suspect.Name = c.Name
		plan.Bands = append(plan.Bands, e.bands(e.rareLengths(c.Policy)))
	}
	return json.Marshal(plan)
}

// Follow implements [study.Experiment].
func (e *experiment) Follow(plan study.Sampling) error {
	e.sampling = sampling{}
	err := json.Unmarshal(plan, &e.sampling)
	if err != nil {
		return err
	}
	if e.sampling.Bands == nil {
		e.sampling.Bands = make([][]int, len(e.contenders))
	}
	if len(e.sampling.Bands) != len(e.contenders) || slices.ContainsFunc(e.sampling.Bands, e.misfit) {
		return errors.New("the sampling plan is for other policies or lengths")
	}
	e.layOut()
	return nil
}

func (e *experiment) misfit(bands []int) bool {
	return len(bands) > 0 && (!slices.IsSorted(bands) || bands[0] < 1 || bands[len(bands)-1] > len(e.at))
}

// rareLengths returns how many of the lengths need a bias. The trial runs use fixed random numbers, so no estimate rests on them.
func (q *Study) rareLengths(policy modules.Policy) int {
	longest := q.tasks(q.length())
	s, err := modules.NewSimulator(q.machine, policy, sim.NewKey(0, study.Piloting))
	if err != nil || q.machine.MissionBias(modules.PlanOf(policy), longest) == nil {
		return 0
	}
	s.MaxEvents = min(q.run.MaxEvents, modules.DefaultMaxEvents)
	var passed []float64 // by each mission that failed
	var trials uint64
	for events := int64(0); trials < mostTrials && events < mostEvents; trials++ {
		s.Reset(trials)
		mission, err := s.RunMission(longest)
		if err != nil {
			blame.Raise(err)
			return 0
		}
		events += mission.Events
		if mission.Cause != modules.NoFailure {
			passed = append(passed, mission.Passed)
		}
	}
	slices.Sort(passed)
	rare := len(q.at)
	for rare > 0 {
		failures, _ := slices.BinarySearch(passed, q.tasks(q.at[rare-1]))
		needed := commonShare * float64(trials)
		if rare < len(q.at) && q.isNearNext(rare-1) {
			needed /= 2
		}
		if float64(failures) < needed {
			break
		}
		rare--
	}
	return rare
}

func (q *Study) isNearNext(length int) bool {
	return q.tasks(q.at[length+1]) <= nearLength*q.tasks(q.at[length])
}

// bands cuts the first so many lengths into some.
func (q *Study) bands(lengths int) (ends []int) {
	var longest float64
	for i, at := range slices.Backward(q.at[:lengths]) {
		shorter := longest / q.tasks(at)
		joins := ends != nil && (shorter <= widestBand || shorter <= widestNearBand && q.isNearNext(i))
		if !joins {
			ends = append(ends, i+1)
			longest = q.tasks(at)
		}
	}
	slices.Reverse(ends)
	return ends
}
