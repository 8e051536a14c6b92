package task

import (
	"encoding/json"

	"github.com/faultsim/faultsim/scenarios/internal/pilot"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// A Sampling is how a task study fills its columns. The zero value plays each replication once, plainly.
type Sampling struct {
	// Bias is nil unless some faults are rare, and Rare unless some outcomes are. Those are named by their columns.
	Bias *Bias       `json:"bias,omitempty"`
	Rare *pilot.Plan `json:"rare,omitempty"`
	// OneIn so many replications has a biased twin, where not all have.
	OneIn uint64 `json:"one_in,omitempty"`
	// RecordBlocks is the number of blocks in which a replayed log is resampled, or 0 if it is not.
	RecordBlocks int `json:"record_blocks,omitempty"`
}

// A Bias says how rare faults are made common.
type Bias struct {
	// Chance is about that of any rare fault in a replication, and Alone says that there are no others.
	Chance float64 `json:"chance"`
	Alone  bool    `json:"alone"`
	// Stretch is how many times its work a replication runs, over which the bias is spread.
	Stretch float64 `json:"stretch"`
}

// asideOneIn keeps a rare outcome that is not the objective from taking most of the time.
const asideOneIn = 4

// Plan implements [study.Experiment].
func (e *experiment) Plan() (study.Sampling, error) {
	var plan Sampling
	if rare := e.rarity(e.machine); rare.Chance > 0 {
		plan.Bias = &Bias{Chance: rare.Chance, Alone: rare.Alone, Stretch: e.slowest()}
	}
	if e.objective.Level == 0 && !e.faultFree() {
		plan.Rare = pilot.For(e.machine, e.outcomes())
	}
	// Only a run to a precision gets shorter by the further trials that this takes.
	if plan.Rare != nil && plan.Bias != nil && plan.Bias.Alone && e.run.Precision > 0 {
		plan.Rare.Focused = plan.Rare.FocusPays(e.machine, e.outcomes())
	}
	if plan.Rare != nil && plan.Bias == nil && !e.objective.Deadline {
		plan.OneIn = asideOneIn
	}
	if e.replaysLog() && len(e.contenders) > 1 {
		plan.RecordBlocks = e.recordBlocks()
	}
	return json.Marshal(plan)
}

// Follow implements [study.Experiment].
func (e *experiment) Follow(plan study.Sampling) error {
	e.sampling = Sampling{}
	err := json.Unmarshal(plan, &e.sampling)
	if err != nil {
		return err
	}
	e.layOut()
	return nil
}
