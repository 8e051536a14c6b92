package scenarios

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/faultsim/faultsim/sim/stats"
)

// A Number is a float whose JSON is "inf" when it is infinite.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) {
		return []byte(`"` + n.String() + `"`), nil
	}
	return []byte(n.String()), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(data []byte) error {
	x, err := strconv.ParseFloat(strings.Trim(string(data), `"`), 64)
	*n = Number(x)
	return err
}

// String returns the shortest text that reads back as n.
func (n Number) String() string {
	switch size := math.Abs(float64(n)); {
	case n > math.MaxFloat64:
		return "inf"
	case n < -math.MaxFloat64:
		return "-inf"
	case size >= 1e-4 && size < 1e15:
		return strconv.FormatFloat(float64(n), 'f', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'g', -1, 64)
}

// known returns nil for NaN, which no result may hold.
func known(x float64) *Number {
	if math.IsNaN(x) {
		return nil
	}
	return new(Number(x))
}

// A Label is a text whose JSON is null when it is empty.
type Label string

// MarshalJSON implements json.Marshaler.
func (l Label) MarshalJSON() ([]byte, error) {
	if l == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(l))
}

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
	// Findings back the conclusion. Along a sweep, they say where the best policy
	// changes or an approximation breaks down.
	Findings []string `json:"findings"`
	Notes    []string `json:"notes"`
	// Conclusion is the answer in a sentence.
	Conclusion string `json:"conclusion"`

	// Curves are for plots. They are filled in only if [Options.Curves] is set.
	Curves []Curve `json:"-"`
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
	Low      *Number `json:"low"` // the 95% interval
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

	check check
}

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
	// ReplicationsNeeded would break the tie four times in five, if the gaps are as they seem.
	ReplicationsNeeded *Number `json:"replications_needed"`
	Text               string  `json:"text"`
}

// A Curve is a measure as a function of its At.
type Curve struct {
	Policy, Measure string
	X, Y            []float64
}

// Row returns the first row with the given policy, measure and, if one is given, At. It returns nil if there is none.
func (r *Result) Row(policy, measure string, at ...float64) *Row {
	for i := range r.Rows {
		row := &r.Rows[i]
		if string(row.Policy) == policy && row.Measure == measure && (len(at) == 0 || row.At != nil && float64(*row.At) == at[0]) {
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
	if i := slices.IndexFunc(r.Rows, func(row Row) bool { return row.check.unfinished }); i >= 0 {
		return string(r.Rows[i].Policy) + ": " + r.Rows[i].Notes[0]
	}
	return ""
}
