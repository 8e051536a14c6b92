package lifetime

import (
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

// Limits on a system.
const (
	maxUnits       = 100_000
	maxStates      = 2_000_000
	maxTransitions = 20_000_000
)

// Keys are those of a lifetime study.
var Keys = []format.Field{
	keys.Optional("redundancy", redundancyShape, "A k-of-n system."),
	keys.Optional("chain", chainShape, "A Markov chain."),
	keys.Optional("array", keys.Array, "A rank of memory chips."),
	measuresKey,
}

var redundancyShape = keys.Mapping(
	keys.Required("units", keys.Whole(1, maxUnits), "The number of like units."),
	keys.Required("needed", keys.Whole(1, maxUnits), "How many must work."),
	keys.Required("failure", keys.Distribution, "A unit's time to failure."),
	keys.Optional("repair", keys.Distribution, "A unit's time to repair (never)."),
	keys.Optional("coverage", keys.List(keys.Share, maxUnits),
		"The share of failures that are not fatal at once (1), or a list of those by the units then down."),
	keys.Optional("crews", &format.Shape{Number: keys.Whole(0, maxUnits).Number, Words: []string{"all"}},
		"How many units can be repaired at once (1)."),
	keys.Optional("common", keys.Mapping(
		keys.Required("arrival", keys.Distribution, "The time between common failures of one domain."),
		keys.Optional("size", keys.Whole(1, maxUnits), "The units in a domain, which must divide units (all)."),
	), "Failures of all the working units of a domain at once."),
	keys.Optional("inspection", keys.PositiveTime, "The period of the inspection, or proof test, that finds hidden failures."),
	keys.Optional("hidden", keys.Share, "The share of failures that go unseen until an inspection (1, where there is one)."),
	keys.Optional("age", keys.Words("new", keys.InService),
		"Whether the units start out new, or as at a random moment of a long service (new)."))

var chainShape = keys.Mapping(
	keys.Required("failed", keys.List(keys.Name, maxStates), "The failed states, or with prism their labels."),
	keys.Optional("start", keys.Name, "The first state."),
	keys.Optional("transitions", keys.List(keys.Mapping(
		keys.Required("from", keys.Name, "A state."),
		keys.Required("to", keys.Name, "A state."),
		keys.Required("rate", keys.Rate, "The rate of the transition."),
	), maxTransitions), "The transitions, which name the states."),
	keys.Optional("states", keys.List(keys.Name, maxStates), "States that are meant, though their names look like slips for others."),
	keys.Optional("prism", keys.Name, "The stem of PRISM's .tra and .lab files, or its .pexp file, in place of start and transitions."))
