package task

import (
	"github.com/faultsim/faultsim/scenarios/internal/catalog"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/lineup"
)

// Keys returns those of a task study.
func Keys(types *catalog.Catalog) []format.Field {
	return []format.Field{
		keys.Modules,
		keys.Costs,
		keys.Required("workload", workloadShape, "What the machine runs."),
		lineup.PoliciesKey(types),
		keys.Optional("objective", objectiveShape, "What makes a policy the best (mean). The least mean time is the most goodput."),
		keys.Optional("quantiles", keys.List(keys.Level, keys.MaxAt), "The levels of completion_quantile (0.5, 0.9, 0.99, and those in at)."),
	}
}

var workloadShape = lineup.Workload(
	keys.Optional("tasks", keys.Whole(1, 1e7), "Tasks that run one after another on the same hardware (1)."),
	keys.Optional("deadline", keys.PositiveTime, "The time that each task should take at most."))

var objectiveShape = &format.Shape{Words: []string{"mean", "deadline"}, Hint: "mean, deadline, {quantile: 0.99} or {price: 50}",
	Fields: []format.Field{
		keys.Optional("quantile", keys.Level, "Minimise this quantile of the completion time."),
		keys.Optional("price", keys.Time, "Minimise the mean time plus this for each reconfiguration."),
	}}
