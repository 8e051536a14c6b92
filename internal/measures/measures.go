// Package measures declares what a row of results can hold. Each measure is declared once, and the
// studies, the ranking, the summary and the plots all go by that declaration.
package measures

import "slices"

// A Measure is a quantity that results report.
type Measure struct {
	Name   string // in results, keys and expressions
	Title  string // over a plot
	Doc    string // for the manual: what the title leaves open
	Study  Study
	AlsoIn Study // another that gives it
	Unit   Unit
	At     Argument // what a row's at holds
	// AtTitle names that on a plot's axis.
	AtTitle  string
	Better   Direction
	Observed Observation

	// Part marks the parts into which a completion time is split.
	Part bool
	// Opposite names 1 less a chance of failure, which is then quoted in nines too.
	Opposite string
	// Limit names the kind of fault to which a policy's own retry limit applies.
	Limit string

	// The rest says how reports show it. Left out, it has a column in the tables and a plot in a sweep.
	Prominence Prominence
	Rank       Ranks
	// Headline orders the measures that can answer a retry or lifetime study, from 1.
	Headline int
	// Watched makes a sweep say where its approximation breaks down.
	Watched bool
	// LogX and LogY give logarithmic axes to its curve against at.
	LogX, LogY bool
}

// A Study is the kind of scenario that gives a measure.
type Study string

// The studies.
const (
	TaskStudy     Study = "task"
	MissionStudy  Study = "mission"
	RetryStudy    Study = "retry"
	LifetimeStudy Study = "lifetime"
)

// A Unit is the kind of a measure's values.
type Unit uint8

// The kinds of unit.
const (
	Number      Unit = iota // a count or a ratio
	Time                    // in the scenario's unit
	Probability             // from 0 to 1
	ShareOfTime             // from 0 to 1
	PowerOfTime             // the scenario's unit, to the power in at
	Rate                    // in one of the scenario's unit
)

// An Argument is what tells apart the rows of one measure.
type Argument uint8

// The kinds of argument.
const (
	NoArgument Argument = iota
	AtTime
	AtLevel
	AtPower
	AtState
)

// A Direction says which values are the better ones.
type Direction uint8

// The directions.
const (
	Neither Direction = iota
	Lower
	Higher
)

// An Observation is how a simulation arrives at a measure.
type Observation uint8

// The ways to observe.
const (
	Unobserved Observation = iota // only a solver gives it
	Mean                          // of a value that each replication gives
	Chance                        // the share of replications in which something happened
	Quantile                      // of a value that each replication gives
	Derived                       // from several means
)

var (
	declared []Measure
	byName   = map[string]Measure{}
)

func declare(study Study, m Measure) Measure {
	m.Study = study
	declared = append(declared, m)
	byName[m.Name] = m
	return m
}

// Of returns the measures of a study, in the order of their declarations.
func Of(study Study) []Measure {
	return Where(func(m Measure) bool { return m.Study == study || m.AlsoIn == study })
}

// Where returns the measures that pass a test, in the order of their declarations.
func Where(passes func(Measure) bool) []Measure {
	return slices.DeleteFunc(slices.Clone(declared), func(m Measure) bool { return !passes(m) })
}

// Named returns the measure of a name. One that is not declared, such as a policy's own, is a bare number.
func Named(name string) Measure {
	if m, found := byName[name]; found {
		return m
	}
	return Measure{Name: name, Title: name}
}

// Names returns those of some measures.
func Names(some ...Measure) []string {
	names := make([]string, len(some))
	for i, m := range some {
		names[i] = m.Name
	}
	return names
}
