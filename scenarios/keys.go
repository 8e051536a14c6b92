package scenarios

import (
	"encoding/json"

	"github.com/faultsim/faultsim/scenarios/internal/ask"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/uncertain"
)

// FormatVersion is the version of scenario files and of results.
const FormatVersion = 1

// schemaKey tells an editor where the JSON Schema is. It is no part of the scenario.
const schemaKey = "$schema"

const maxReplications = 1e12

// commonKeys are those that every scenario has.
var commonKeys = []format.Field{
	keys.Required("study", nil, "What to find out."),
	keys.Required("faultsim", keys.Number(format.Range{Min: FormatVersion, Max: FormatVersion, Integer: true, Literal: true}),
		"The version of the format: write faultsim: 1."),
	keys.Optional("name", keys.Name, "The scenario's name in results (its file's)."),
	keys.Optional("description", keys.Name, "One line about it."),
	keys.Optional("program", keys.Name, "The Go program that has its types of policy, if some are not built in."),
	keys.Optional("unit", keys.Name, "The unit of bare times and rates, such as s, h or d."),
	keys.Parameters,
	ask.OutputsKey,
	ask.FormulasKey,
	keys.Optional("at", keys.List(keys.Time, keys.MaxAt),
		"The points at which curves are reported. In a lifetime study, the missions whose unreliability and nines it gives. "+
			"In a mission study, which needs it, the lengths of the mission; the longest ranks the policies."),
	keys.Optional("run", keys.Mapping(
		keys.Optional("replications", keys.Whole(1, maxReplications), "How many to run (100000)."),
		keys.Optional("seed", keys.Whole(0, 1<<53-1), "The seed of all random numbers (1)."),
		keys.Optional("precision", keys.Number(format.Range{Min: 1e-6, Max: 0.5}),
			"The wanted half-width of the main intervals, over their estimates. It sets the replications."),
		keys.Optional("max_replications", keys.Whole(1, maxReplications), "The most that precision may ask for (1e8)."),
		keys.Optional("max_events", keys.Whole(100, 1e12),
			"The events that one task (2e7) or retry (1e6) may take, or a lifetime on average before a cheaper method takes over."),
		keys.Optional("draws", keys.Whole(2, maxDraws), "How many draws of the uncertain inputs to take (256)."),
	), "How to simulate."),
	keys.Optional("sweep", &format.Shape{Raw: true},
		"Maps paths to lists, to ranges {from, to, points, scale}, or to {cases: {label: value}}. "+
			"Beside them, cases names sets of paths and values, and table a file with a path for each heading."),
	uncertain.InputsKey,
	uncertain.ConfidenceKey,
}

// Schema returns the JSON Schema of a scenario file.
func (c *Catalog) Schema() ([]byte, error) {
	s := c.shape.Schema()
	s.Dialect = "https://json-schema.org/draft/2020-12/schema"
	s.Title = "faultsim scenario"
	s.Properties[schemaKey] = &format.Schema{Type: "string", Description: "Where an editor finds this schema."}
	return json.MarshalIndent(s, "", "  ")
}
