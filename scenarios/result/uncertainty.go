package result

// An Uncertainty is what the doubt about the inputs comes to at one point of a sweep.
type Uncertainty struct {
	Point Point `json:"point"`
	Draws int   `json:"draws"`
	// Advised is the best by its mean over the draws, or else the nearest to meeting the requirements. Influence speaks of it.
	Advised    CandidateName `json:"advised"`
	Ranges     []Range       `json:"ranges"`
	Candidates []Prospect    `json:"candidates"`
	Influence  []Influence   `json:"influence"` // the largest swing first
}

// A CandidateName is a design with one of its policies. Either may be missing.
type CandidateName struct {
	Design Point `json:"design"`
	Policy Label `json:"policy"`
}

// Is reports that two names are those of one candidate.
func (c CandidateName) Is(other CandidateName) bool {
	return c.Policy == other.Policy && c.Design.String() == other.Design.String()
}

// A Range is how one candidate's measure varies over the draws, without the noise of their simulation.
type Range struct {
	CandidateName
	Measure string  `json:"measure"`
	At      *Number `json:"at"`
	Time    bool    `json:"-"` // the measure is a time, in the scenario's unit

	// The mean, and the 5%, 50% and 95% points. Each is nil if draws without a value leave it open.
	Mean *Number `json:"mean"`
	P5   *Number `json:"p5"`
	P50  *Number `json:"p50"`
	P95  *Number `json:"p95"`

	// Noise is the share of the variance over the draws that was sampling error, and has been taken out.
	Noise Number `json:"noise"`
	// Unfinished draws could not finish the task, and count as taking for ever.
	Unfinished int `json:"unfinished"`
	// Bounded draws have only a bound, or no value at all.
	Bounded int `json:"bounded"`
}

// A Prospect is how one candidate fares over the draws. What the draws do not tell is nil.
type Prospect struct {
	CandidateName
	// ChanceBest is the share of draws in which it is within the indifference of the best that meets the requirements there.
	ChanceBest *Number `json:"chance_best"`
	// ChanceMeets is the share in which it meets them.
	ChanceMeets *Number `json:"chance_meets"`
	// Regret is the share by which its mean falls behind the mean of each draw's best. It is nil where there are requirements.
	Regret *Number `json:"regret"`
}

// An Influence is how the advised candidate's measure moves with one input, while the others stay nominal.
type Influence struct {
	Path    string  `json:"path"`
	Measure string  `json:"measure"`
	At      *Number `json:"at"`
	// Low and High are the input's 5% and 95% points.
	Low  Number `json:"low"`
	High Number `json:"high"`
	// The measure at those points, and with every input nominal. Each is nil if it is not known.
	AtLow   *Number `json:"at_low"`
	AtHigh  *Number `json:"at_high"`
	Nominal *Number `json:"nominal"`
	// BetterAtLow and BetterAtHigh name a candidate that then does better, if any does.
	BetterAtLow  *CandidateName `json:"better_at_low"`
	BetterAtHigh *CandidateName `json:"better_at_high"`

	// InputIsTime and MeasureIsTime mark times, which are in the scenario's unit.
	InputIsTime   bool `json:"-"`
	MeasureIsTime bool `json:"-"`
}
