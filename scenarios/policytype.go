package scenarios

import "github.com/faultsim/faultsim/scenarios/internal/catalog"

// A PolicyType is a kind of policy that scenarios can name. Give it to [NewCatalog].
//
//	scenarios.PolicyType{
//		Name:   "patient",           // as scenarios write it after "type:"
//		Help:   "Retries for a while.",
//		RunsOn: scenarios.Simplex,   // the default; or Voting, or AnyMachine
//		Needs:  []string{"retry"},   // the costs that must be given, of retry, checkpoint and restore
//		Keys: []scenarios.PolicyKey{
//			{Name: "patience", Kind: scenarios.Time, Required: true, Help: "How long to retry."},
//		},
//		New: func(m modules.Machine, s scenarios.Settings) (modules.Policy, error) {
//			return patient{s.Time("patience")}, nil
//		},
//	}
//
// New is called often, and from several goroutines at once. The field Version is any text:
// change it when the policy's behaviour changes, and older saved work will be refused.
type PolicyType = catalog.Type

// A PolicyKey is one setting of a [PolicyType]. Its times and rates are in the scenario's unit. Its fields are:
//
//	Name, Help         string
//	Kind               Time, Rate, Number, Whole, Flag or Word
//	Required           bool
//	Default            float64     // a Flag is false by default, and a Word the first of Words
//	Min, Max           float64     // a Max of 0 is no bound
//	AboveMin, BelowMax bool        // exclude the bounds themselves
//	Words              []string    // those that a Word takes
//	Optimal            search.Axis // if given, the key may be "optimal", and is then sought here
//	Interval           bool        // for a Time between checkpoints, in place of a range and Optimal
type PolicyKey = catalog.Key

// Settings are what a policy's keys hold. Read each with the method that is named as its kind:
// Time, Rate and Number return a float64, Whole an int, Flag a bool, and Word a string.
// A key that is not declared, or is of another kind, ends the constructor with an error that says so.
type Settings = catalog.Values

// The kinds of [PolicyKey].
const (
	Time   = catalog.Time   // such as 90s
	Rate   = catalog.Rate   // such as 3/d
	Number = catalog.Number // without a unit
	Whole  = catalog.Whole  // up to 1e9
	Flag   = catalog.Flag   // true or false
	Word   = catalog.Word   // one of the key's Words
)

// The machines that a [PolicyType] runs on.
const (
	Simplex    = catalog.Simplex    // those without a tmr or lockstep module
	Voting     = catalog.Voting     // those with one
	AnyMachine = catalog.AnyMachine // both
)
