package task

import (
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

const (
	maxPolicies = 64
	maxClasses  = 1000
)

// Keys are those of a task study.
var Keys = []format.Field{
	keys.Modules,
	keys.Costs,
	keys.Required("workload", workloadShape, "What the machine runs."),
	keys.Required("policies", keys.List(catalog.Shape, maxPolicies), "The recovery policies to compare."),
	keys.Optional("objective", objectiveShape, "What makes a policy the best (mean). The least mean time is the most goodput."),
	keys.Optional("quantiles", keys.List(keys.Level, keys.MaxAt), "The levels of completion_quantile (0.5, 0.9, 0.99, and those in at)."),
}

var workloadShape = keys.Mapping(
	keys.Optional("work", keys.TimeOrDistribution, "A task's fault-free running time; goodput is this over the completion time."),
	keys.Optional("instructions", keys.Whole(1, 1e15), "A task's length in instructions, in place of work."),
	keys.Optional("mix", keys.List(keys.Mapping(
		keys.Optional("name", keys.Name, "The class's name."),
		keys.Required("share", keys.Share, "Its share of the instructions."),
		keys.Required("time", keys.PositiveTime, "The time of one instruction."),
		keys.Required("uses", keys.List(keys.Name, keys.MaxModules), "The modules that it uses."),
		keys.Optional("unretryable", keys.Share, "The share of its errors that no retry can undo (0)."),
	), maxClasses), "The classes of instruction."),
	keys.Optional("tasks", keys.Whole(1, 1e7), "Tasks that run one after another on the same hardware (1)."),
	keys.Optional("deadline", keys.PositiveTime, "The time that each task should take at most."))

var objectiveShape = &format.Shape{Words: []string{"mean", "deadline"}, Hint: "mean, deadline, {quantile: 0.99} or {price: 50}",
	Fields: []format.Field{
		keys.Optional("quantile", keys.Level, "Minimise this quantile of the completion time."),
		keys.Optional("price", keys.Time, "Minimise the mean time plus this for each reconfiguration."),
	}}
