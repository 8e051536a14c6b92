package scenarios

import (
	"encoding/json"
	"math"

	"github.com/faultsim/faultsim/analytic/leeshin"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// This file declares every key once. The reader, its messages and the JSON Schema all follow from it.

// FormatVersion is the version of scenario files and of results.
const FormatVersion = 1

// Limits on a scenario, beside those on its text.
const (
	maxModules      = 10_000
	maxCopies       = 1_000_000
	maxHeldFaults   = 10_000_000
	maxPolicies     = 64
	maxAt           = 1000
	maxPoints       = 100_000
	maxStates       = 2_000_000
	maxTransitions  = 20_000_000
	maxReplications = 1e12
)

type (
	shape   = format.Shape
	field   = format.Field
	variant = format.Variant
	node    = format.Node
)

func optional(name string, s *shape, doc string) field { return field{Name: name, Shape: s, Doc: doc} }

func required(name string, s *shape, doc string) field {
	return field{Name: name, Shape: s, Doc: doc, Required: true}
}

func number(r format.Range) *shape { return &shape{Number: &r} }

func whole(least, most float64) *shape {
	return number(format.Range{Min: least, Max: most, Integer: true})
}

func words(all ...string) *shape { return &shape{Words: all} }

func mapping(fields ...field) *shape { return &shape{Fields: fields} }

func list(item *shape, most int) *shape { return &shape{Item: item, MaxItems: most} }

func when(word string, fields ...field) variant {
	return variant{Words: []string{word}, Fields: fields}
}

// selected returns a mapping whose further keys depend on the word under its first field.
func selected(fields []field, variants ...variant) *shape {
	fields[0].Shape = words()
	for _, v := range variants {
		fields[0].Shape.Words = append(fields[0].Shape.Words, v.Words...)
	}
	return &shape{Fields: fields, Selector: fields[0].Name, Variants: variants}
}

// tunable lets a key be "optimal", or another of the given words.
func tunable(s *shape, more ...string) *shape {
	return &shape{Number: s.Number, Words: append([]string{"optimal"}, more...)}
}

var (
	aName         = &shape{Text: true}
	aShare        = number(format.Range{Max: 1})
	aLevel        = number(format.Range{Max: 1, OpenMin: true, OpenMax: true})
	aPositive     = number(format.Range{Max: format.Largest, OpenMin: true})
	aTime         = number(format.Range{Max: format.Largest, Time: true})
	aPositiveTime = number(format.Range{Max: format.Largest, OpenMin: true, Time: true})
	aRetryLimit   = number(format.Range{Max: math.Inf(1), Time: true})
	aRate         = number(format.Range{Max: format.Largest, Rate: true})

	decimalKey = optional("decimal", words("point", "comma"), "The file's decimal mark, if its numbers leave that open.")

	aDistribution       = distributionShape(nil)
	aTimeOrDistribution = distributionShape(aTime.Number)
)

func distributionShape(bare *format.Range) *shape {
	shapeAndScale := []field{required("shape", aPositive, "The shape."), required("scale", aPositiveTime, "The scale, a time.")}
	s := selected([]field{optional("dist", nil, "The family; exponential if absent.")},
		when("exponential", optional("rate", aRate, "Events in a unit of time; 0 means never."), optional("mean", aPositiveTime, "The mean time, in place of rate.")),
		variant{Words: []string{"weibull", "gamma"}, Fields: shapeAndScale},
		when("lognormal", required("mu", number(format.Range{Min: -130, Max: 130}), "The mean of the logarithm."), required("sigma", aPositive, "The standard deviation of the logarithm.")),
		when("uniform", required("min", aTime, "The shortest time."), required("max", aPositiveTime, "The longest time.")),
		when("constant", required("value", aTime, "The time.")),
		when("empirical", required("file", aName, "A table of observed times, relative to the scenario."), decimalKey))
	if s.Number = bare; bare == nil {
		s.Hint = "a distribution, such as {rate: 0.5}, {mean: 2} or {dist: constant, value: 2}; a bare number could be a rate or a time"
	}
	return s
}

var aLog = &shape{Text: true, Fields: []field{
	required("file", aName, "A table with the columns module, start and end, relative to the scenario."),
	optional("from", aName, "When the watch began, written like the log's times."),
	optional("until", aName, "When the watch ended, written like the log's times, or its length."),
	optional("lengths", words("drawn", "recorded"), "Whether faults live as the module's kinds say, or as recorded (drawn, if it has kinds)."),
	optional("dates", words("dmy", "mdy"), "The order of day and month, if the dates leave that open."), decimalKey,
}}

var aModule = func() *shape {
	share := required("share", aShare, "The share of faults that are of this kind.")
	active := required("active", aDistribution, "How long the fault stays active.")
	detection := []field{
		optional("coverage", aShare, "The share of errors that are noticed at once (1)."),
		optional("latency", aTimeOrDistribution, "The time until a latent error is noticed."),
		optional("count", whole(1, maxCopies), "The number of independent copies (1, or the modules in the log)."),
		optional("log", aLog, "Recorded faults to replay in place of arrival."),
		optional("replay", words("true", "false"), "Whether to replay the log, where there is an arrival too (true)."),
	}
	return selected([]field{
		required("kind", nil, "What the module is."),
		optional("name", aName, "Its name in paths and in a mix (its kind)."),
		optional("arrival", aDistribution, "The time to the next fault, while the module has room for one."),
		optional("max_faults", whole(1, 1000), "How many faults it can hold at once (1)."),
		optional("transient", mapping(share, active), "Faults that are active once, and then gone."),
		optional("intermittent", mapping(share, active, required("benign", aDistribution, "How long the fault stays benign.")), "Faults that come and go until the module is replaced."),
		optional("permanent", mapping(share), "Faults that are active until the module is replaced."),
	},
		when("cpu", detection...),
		when("memory", append([]field{
			optional("ecc", aShare, "The share of faults that the code corrects (0)."),
			optional("scrub", aPositiveTime, "The period of a scrub that finds every latent error.")}, detection...)...),
		when("io", append([]field{optional("timeout", aTime, "The wait before a failed operation is noticed (0).")}, detection...)...),
		when("tmr", optional("voter", aDistribution, "The time between voter faults, each of which fails the next vote.")))
}()

var aWorkload = mapping(
	optional("work", aTimeOrDistribution, "A task's fault-free running time."),
	optional("instructions", whole(1, 1e15), "A task's length in instructions, in place of work."),
	optional("mix", list(mapping(
		optional("name", aName, "The class's name."),
		required("share", aShare, "Its share of the instructions."),
		required("time", aPositiveTime, "The time of one instruction."),
		required("uses", list(aName, maxModules), "The modules that it uses."),
		optional("unretryable", aShare, "The share of its errors that no retry can undo (0)."),
	), 1000), "The classes of instruction."),
	optional("tasks", whole(1, 1e7), "Tasks that run one after another on the same hardware (1)."),
	optional("deadline", aPositiveTime, "The time that each task should take at most."))

var someCosts = mapping(
	optional("reconfigure", aTime, "The time to replace modules, with the machine down."),
	optional("retry", aTime, "The time to set up the retry of one instruction."),
	optional("restore", aTime, "The time to load a checkpoint."),
	optional("checkpoint", aTime, "The time to take a checkpoint."),
	optional("vote", aTime, "The time of one vote."))

var aPolicy = func() *shape {
	const interval = "Running time between checkpoints, or instructions where the workload has them."
	backoff := optional("backoff", tunable(aTime), "The wait before each re-execution (0).")
	return selected([]field{required("type", nil, "What the policy does, such as fixed-retry or checkpoint."), optional("name", aName, "Its name in results and paths (its type).")},
		when("reconfigure"),
		when("fixed-retry",
			optional("duration", tunable(aRetryLimit), "How long to retry each error."),
			optional("attempts", tunable(whole(0, 1e6)), "How often to retry the instruction, in place of duration.")),
		when("lee-shin", optional("objective", words("completion", "overhead"), "With overhead, a returning fault is never retried (completion).")),
		when("lee-shin-mle",
			optional("dist", words("exponential", "weibull", "gamma"), "The family of the active time that it learns (exponential)."),
			optional("initial_mean", tunable(aPositiveTime), "Its guess until a retry succeeds (a twentieth of work and reconfiguration).")),
		when("lee-shin-bayes",
			required("hypotheses", list(aDistribution, leeshin.MaxHypotheses), "The possible active times of an intermittent fault."),
			optional("prior", list(aLevel, leeshin.MaxHypotheses), "Their probabilities; the last may be left out (equal)."),
			optional("confidence", number(format.Range{Min: 0.5, Max: 1, OpenMin: true, OpenMax: true}), "The belief that counts as a verdict (0.95).")),
		when("hou-shin", required("required_success", tunable(aLevel), "The probability with which a retry must succeed.")),
		when("koren",
			required("retries", tunable(whole(0, 1e6)), "Retries of the instruction."),
			optional("rollbacks", tunable(whole(0, 1e6)), "Replays from the last checkpoint (1)."),
			optional("earlier_rollbacks", tunable(whole(0, 1e6)), "Replays from the checkpoint before (0)."),
			required("interval", tunable(aPositiveTime), interval)),
		when("checkpoint",
			required("interval", tunable(aPositiveTime, "young", "daly"), interval),
			optional("retry", tunable(aRetryLimit), "How long to retry before rolling back (0).")),
		when("tmr-reexecute",
			optional("votes", tunable(whole(1, 1e9)), "Votes in a task (1)."),
			required("reexecutions", tunable(whole(0, 10000)), "Re-executions before it reconfigures."), backoff),
		when("tmr-bayes", optional("votes", tunable(whole(1, 10000)), "Votes in a task (1)."), backoff))
}()

var anObjective = &shape{Words: []string{"mean", "deadline"}, Hint: "mean, deadline, {quantile: 0.99} or {price: 50}", Fields: []field{
	optional("quantile", aLevel, "Minimise this quantile of the completion time."),
	optional("price", aTime, "Minimise the mean time plus this for each reconfiguration."),
}}

var aRedundancy = mapping(
	required("units", whole(1, 100_000), "The number of like units."),
	required("needed", whole(1, 100_000), "How many must work."),
	required("failure", aDistribution, "A unit's time to failure."),
	optional("repair", aDistribution, "A unit's time to repair (never)."),
	optional("coverage", aShare, "The share of failures that are not fatal at once (1)."),
	optional("crews", whole(0, 100_000), "How many units can be repaired at once (1)."))

var aChain = mapping(
	required("failed", list(aName, maxStates), "The failed states, or with prism their labels."),
	optional("start", aName, "The first state."),
	optional("transitions", list(mapping(
		required("from", aName, "A state."), required("to", aName, "A state."), required("rate", aRate, "The rate of the transition."),
	), maxTransitions), "The transitions, which name the states."),
	optional("prism", aName, "The stem of PRISM's .tra and .lab files, in place of start and transitions."))

var aScenario = func() *shape {
	modules, costs := required("modules", list(aModule, maxModules), "The modules and their faults."), optional("costs", someCosts, "The times that recovery takes.")
	return selected([]field{
		required("study", nil, "What to find out."),
		required("faultsim", whole(FormatVersion, FormatVersion), "The version of the format: write faultsim: 1."),
		optional("name", aName, "The scenario's name in results (its file's)."),
		optional("description", aName, "One line about it."),
		optional("unit", aName, "The unit of bare times and rates, such as s, h or d."),
		optional("at", list(aTime, maxAt), "The points at which curves are reported."),
		optional("run", mapping(
			optional("replications", whole(1, maxReplications), "How many to run (100000)."),
			optional("seed", whole(0, 1<<53-1), "The seed of all random numbers (1)."),
			optional("precision", number(format.Range{Min: 1e-6, Max: 0.5}), "The wanted half-width of the main intervals, over their estimates. It sets the replications."),
			optional("max_replications", whole(1, maxReplications), "The most that precision may ask for (1e8)."),
			optional("max_events", whole(100, 1e12), "The events that one task, retry or lifetime may take."),
		), "How to simulate."),
		optional("sweep", &shape{Raw: true}, "Maps paths to lists, to ranges {from, to, points, scale}, or to {cases: {label: value}}."),
	},
		when("task", modules, costs,
			required("workload", aWorkload, "What the machine runs."),
			required("policies", list(aPolicy, maxPolicies), "The recovery policies to compare."),
			optional("objective", anObjective, "What makes a policy the best (mean)."),
			optional("quantiles", list(aLevel, maxAt), "The levels of completion_quantile (0.5, 0.9, 0.99, and those in at).")),
		when("retry", modules, costs, optional("required_success", aLevel, "The probability with which a retry must succeed.")),
		when("lifetime", optional("redundancy", aRedundancy, "A k-of-n system."), optional("chain", aChain, "A Markov chain.")))
}()

// Schema returns the JSON Schema of a scenario file.
func Schema() ([]byte, error) {
	s := aScenario.Schema()
	s.Dialect, s.Title = "https://json-schema.org/draft/2020-12/schema", "faultsim scenario"
	return json.MarshalIndent(s, "", "  ")
}
