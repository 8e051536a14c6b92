package result

import (
	"github.com/faultsim/faultsim/scenarios/internal/evidence"
	"github.com/faultsim/faultsim/sim/stats"
)

// A Verdict says how an estimate stands to the exact value.
type Verdict = stats.Verdict

// A Result is what a scenario gave. It holds no timings, so equal runs give equal results.
type Result struct {
	Version      int    `json:"faultsim"`
	Scenario     string `json:"scenario"`
	Study        string `json:"study"`
	Unit         Label  `json:"unit"`
	Seed         uint64 `json:"seed"`
	Replications int64  `json:"replications"` // the most at any point; 0 if only solved
	Partial      bool   `json:"partial"`      // some replications have not been run

	Rows        []Row        `json:"results"`
	Comparisons []Comparison `json:"comparisons"`
	Decisions   []Decision   `json:"decisions"`
	Advice      []Advice     `json:"advice"`
	Formulas    []Formula    `json:"formulas"`
	// Uncertainty has an item for each point of the sweep, if the scenario has uncertain inputs.
	Uncertainty []Uncertainty `json:"uncertainty,omitempty"`
	// Choices has an item for each point of the sweep, if the scenario has designs, requirements or a goal.
	Choices []DesignChoice `json:"choices,omitempty"`
	// Findings back the conclusion. Along a sweep, they say where the best policy
	// changes or an approximation breaks down.
	Findings []string `json:"findings"`
	Notes    []string `json:"notes"`
	// Both lists have the weightiest first. So many at the end of each could not change the decision.
	LesserFindings int `json:"-"`
	LesserNotes    int `json:"-"`
	// Conclusion is the answer in a sentence.
	Conclusion string `json:"conclusion"`

	// Curves are for plots. They are filled in only if the run asks for them.
	Curves []Curve `json:"-"`

	requirements evidence.Requirements
}

// A Row is one measure, identified by its Policy, Measure, At and Point. What does not apply is nil.
type Row struct {
	Policy  Label   `json:"policy"`
	Measure string  `json:"measure"`
	At      *Number `json:"at"`
	State   string  `json:"state,omitempty"` // the name of the state whose number is At
	Point   Point   `json:"point"`

	Estimate *Number `json:"estimate"`
	StdError *Number `json:"std_error"`
	Low      *Number `json:"low"` // the 95% confidence interval
	High     *Number `json:"high"`
	Samples  int64   `json:"samples,omitempty"`
	Method   string  `json:"method,omitempty"` // where that is not plain simulation

	// Exact solves the very model that was simulated, to within about ExactError.
	Exact      *Number `json:"exact"`
	ExactError *Number `json:"exact_error"`
	// Approximate is a paper's shortcut. Its error is relative to Exact, or else to Estimate.
	Approximate      *Number `json:"approximate"`
	ApproximateError *Number `json:"approximate_error"`

	Verdict Verdict  `json:"verdict"` // empty where nothing was simulated
	Notes   []string `json:"notes"`

	evidence evidence.Evidence
}

// IsOutput reports that the row holds one of the scenario's outputs.
func (r *Row) IsOutput() bool { return r.evidence.Output }

// A Comparison is a policy less the first one, on the same faults. The intervals of one point hold together at 95%.
type Comparison struct {
	Policy   string  `json:"policy"`
	Baseline string  `json:"baseline"`
	Measure  string  `json:"measure"`
	At       *Number `json:"at"`
	Point    Point   `json:"point"`
	Estimate *Number `json:"estimate"`
	StdError *Number `json:"std_error"`
	Low      *Number `json:"low"`
	High     *Number `json:"high"`
	// On a replayed log, Low and High hold for that record, and these for the hardware behind it.
	RecordLow  *Number `json:"record_low"`
	RecordHigh *Number `json:"record_high"`
}

// A Decision names the best policy at one point.
type Decision struct {
	Point   Point   `json:"point"`
	Measure string  `json:"measure"` // the objective
	At      *Number `json:"at"`
	Best    string  `json:"best"` // the one with the least estimate, unless the exact values refute that
	// Tied are those that Best cannot be told apart from. If there are none, it
	// beats every other with 95% confidence, allowing for all the pairs.
	Tied     []string `json:"tied"`
	RunnerUp Label    `json:"runner_up"`
	Margin   *Number  `json:"margin"` // over the runner-up
	Low      *Number  `json:"low"`
	High     *Number  `json:"high"`
	// On a replayed log, these bound the margin for the hardware behind it, and Tied goes by them.
	RecordLow  *Number `json:"record_low"`
	RecordHigh *Number `json:"record_high"`
	// ReplicationsNeeded would break the tie four times in five, if the gaps are as they seem.
	ReplicationsNeeded *Number `json:"replications_needed"`
	Text               string  `json:"text"`
}

// A Curve is a measure as a function of its At.
type Curve struct {
	Policy, Measure string
	X, Y            []float64
}

// A Choice is the value of a key that a scenario left open.
type Choice struct {
	Policy    string  `json:"policy"`
	Key       string  `json:"key"`
	Value     float64 `json:"value"`
	Simulated bool    `json:"simulated"`
	How       string  `json:"how"`
	// Profile is nil unless the key was set to optimal.
	Profile *Profile `json:"profile,omitempty"`
}

// Row returns the first row with the given policy, measure and, if one is given, At. It returns nil if there is none.
func (r *Result) Row(policy, measure string, at ...float64) *Row {
	for i := range r.Rows {
		row := &r.Rows[i]
		atFits := len(at) == 0 || row.At != nil && float64(*row.At) == at[0]
		if string(row.Policy) == policy && row.Measure == measure && atFits {
			return row
		}
	}
	return nil
}

// Count returns the number of rows with a verdict.
func (r *Result) Count(verdict Verdict) (rows int) {
	for i := range r.Rows {
		if r.Rows[i].Verdict == verdict {
			rows++
		}
	}
	return rows
}

// Unfinished returns the reason why some policy has no results, or "".
func (r *Result) Unfinished() string {
	for i := range r.Rows {
		if row := &r.Rows[i]; row.evidence.Unfinished {
			return string(row.Policy) + ": " + row.Notes[0]
		}
	}
	return ""
}

// EvidenceOf is how the studies reach the hidden part of a row. Other programs have no use for it.
func EvidenceOf(r *Row) *evidence.Evidence { return &r.evidence }

// RequirementsOf is like [EvidenceOf], for a result's requirements.
func RequirementsOf(r *Result) *evidence.Requirements { return &r.requirements }
