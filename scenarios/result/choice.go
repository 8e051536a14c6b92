package result

// A DesignChoice is the best candidate that meets the requirements, at one point of the sweep.
type DesignChoice struct {
	Point Point `json:"point"`
	// Goal is the expression that is minimized, or maximized. It is empty if there is none.
	Goal     Label `json:"goal"`
	Maximize bool  `json:"maximize"`
	Unit     Label `json:"unit"` // the scenario's, if the goal is a time
	// Indifference is the share of the goal within which candidates are equally good.
	Indifference Number `json:"indifference"`
	// Best is nil unless some candidate surely meets the requirements. Nearest is then the one that comes closest, if any does.
	Best       *Candidate  `json:"best"`
	Nearest    *Candidate  `json:"nearest"`
	Candidates []Candidate `json:"candidates"` // in the scenario's order
	// Caveat says what speaks against the best although nothing asks about it, such as corrupt results.
	Caveat Label `json:"caveat"`
	// PassedOver counts the designs that cannot exist.
	PassedOver int `json:"passed_over"`
	// Replications would settle the undecided candidates that may be better. It is nil if there are none, or that cannot be told.
	Replications *Number `json:"replications"`
	Text         string  `json:"text"`
}

// A Candidate is a design with one of its policies.
type Candidate struct {
	Design Point `json:"design"`
	Policy Label `json:"policy"`
	// Value is that of the goal. Low and High are its 95% confidence interval, and nil if it is exact.
	Value *Number `json:"value"`
	Low   *Number `json:"low"`
	High  *Number `json:"high"`
	// Standing is Meets, Fails or Undecided.
	Standing Standing `json:"standing"`
	// Rank is how it stands to the best: Advised, EquallyGood, NoBetter, Undecided, Behind or Unranked.
	Rank         Standing      `json:"rank"`
	Unfinished   bool          `json:"unfinished"` // it cannot finish its task, and so fails
	Requirements []Requirement `json:"requirements"`
}

// How a candidate stands to a requirement, unless that is [Undecided].
const (
	Meets Standing = "meets"
	Fails Standing = "fails"
)

// A Requirement is one comparison, worked out for one candidate. If only one side uses results, that is the Quantity.
type Requirement struct {
	Text     string `json:"text"` // as it was typed
	Quantity string `json:"quantity"`
	Operator string `json:"operator"` // between Value and Limit
	// Value is that of the Quantity. Low and High bound it as widely as the chance of a false verdict needs, and are nil if it is exact.
	Value    *Number  `json:"value"`
	Low      *Number  `json:"low"`
	High     *Number  `json:"high"`
	Limit    *Number  `json:"limit"`
	Unit     Label    `json:"unit"` // the scenario's, if these are times
	Standing Standing `json:"standing"`
	Note     Label    `json:"note"` // why it is undecided, where its interval does not show that
}
