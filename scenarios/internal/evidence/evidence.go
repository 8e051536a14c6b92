// Package evidence holds what a row of results keeps out of sight in order to be judged.
package evidence

import "github.com/faultsim/faultsim/sim/stats"

// Evidence says how far a row's numbers can be trusted.
type Evidence struct {
	// Judge holds the estimate to an exact value. It is nil if there is no estimate to judge.
	Judge func(exact stats.Reference, alpha float64) stats.Verdict
	// Revise, if set, is called once all verdicts are given, to bring what rests on them up to date.
	Revise func()
	// Interval gives the confidence interval that misses with probability alpha. It is nil if only the 95% one is known.
	Interval func(alpha float64) (low, high float64)
	// Claims are what the user's formulas say of the row.
	Claims []Claim
	// Jump is how far one rare event can move an observation.
	Jump float64
	// WhyInexact says why there is no exact value.
	WhyInexact string
	Skew       float64 // of a mean
	// Headline marks the rows to which a precision applies.
	Headline   bool
	Normal     bool // Interval rests on the central limit, so it does not hold where the row is Sparse
	Sparse     bool // few events carry the estimate
	Widened    bool // a few large weights carry it, so its interval was stretched
	Unanimous  bool // every replication gave one value, though another may have been possible
	Unfinished bool // some replication could not finish
	Output     bool // the scenario defines it, so it is no measure, whatever its name
	Time       bool // an output that is a time
}

// Requirements are those of a result, which share their chance of a false alarm with its formulas. The zero value has none.
type Requirements struct {
	// Tests counts the verdicts that rest on estimates.
	Tests func() int
	// Judge makes the choices and writes the conclusion anew. Each verdict is false with probability alpha at most.
	Judge func(alpha float64)
}

// A Claim is a formula's value for one row.
type Claim struct {
	Name   string
	Order  int     // of the formula in the scenario
	Value  float64 // NaN if it has none
	Within float64
	// Replications were run at the row's point.
	Replications int64
}
