package keys

import "github.com/faultsim/faultsim/scenarios/internal/format"

// Limits on a machine.
const (
	MaxModules = 10_000
	MaxCopies  = 1_000_000
)

// InService is the age of hardware that is not new.
const InService = "in-service"

// Modules is the list of a machine's modules.
var Modules = Required("modules", List(moduleShape(), MaxModules), "The modules and their faults.")

// Costs are the times that recovery takes.
var Costs = Optional("costs", costsShape, "The times that recovery takes.")

var costsShape = Mapping(
	Optional("reconfigure", Time, "The time to replace modules, with the machine down."),
	Optional("retry", Time, "The time to set up the retry of one instruction."),
	Optional("restore", Time, "The time to load a checkpoint."),
	Optional("checkpoint", Time, "The time to take a checkpoint."),
	Optional("vote", Time, "The time of one vote."),
	Optional("rejoin", Time, "The time in which a job that has shrunk grows again, with the machine down."))

var lemonsShape = Mapping(
	Required("share", Share, "The chance that a new copy is a lemon."),
	Required("factor", Number(format.Range{Min: 1, Max: 1e9}), "How many times as often as a sound copy a lemon fails."),
	Optional("cure", Share, "The chance that a repair makes a lemon sound (0)."))

var logShape = &format.Shape{Text: true, Fields: withTableKeys(
	Required("file", Name, "A table with the columns module, start and end, relative to the scenario."),
	Optional("modules", Whole(1, MaxCopies),
		"How many modules were watched, those that never failed included (the file's own count, or those in the log)."),
	Optional("from", Name, "When the watch began, written like the log's times."),
	Optional("until", Name, "When the watch ended, written like the log's times, or its length."),
	Optional("lengths", Words("drawn", "recorded"), "Whether faults live as the module's kinds say, or as recorded (drawn, if it has kinds)."),
)}

func moduleShape() *format.Shape {
	share := Required("share", Share, "The share of faults that are of this kind.")
	active := Required("active", Distribution, "How long the fault stays active.")
	kinds := []format.Field{
		Optional("transient", Mapping(share, active), "Faults that are active once, and then gone."),
		Optional("intermittent", Mapping(share, active, Required("benign", Distribution, "How long the fault stays benign.")),
			"Faults that come and go until the module is replaced."),
		Optional("permanent", Mapping(share),
			"Faults that are active until the module is replaced (all, unless others are given or a log is replayed)."),
	}
	common := Mapping(append([]format.Field{
		Required("arrival", Distribution, "The time to the next common fault of one domain."),
		Optional("size", Whole(1, MaxCopies), "The copies in a domain, which must divide count (all)."),
	}, kinds...)...)
	detection := []format.Field{
		Optional("coverage", Share, "The share of errors that are detected at once (1)."),
		Optional("latency", TimeOrDistribution, "The time until a latent error is detected."),
		Optional("count", Whole(1, MaxCopies), "The number of independent copies (1, or the modules in the log)."),
		Optional("log", logShape, "Recorded faults to replay in place of arrival."),
		Optional("replay", Words("true", "false"), "Whether to replay the log, where there is an arrival too (true)."),
		Optional("timeout", Time, "How long the job stands still before an error is detected (0)."),
		Optional("reconfigure", TimeOrDistribution, "The time to replace it (costs.reconfigure)."),
		Optional("spares", Whole(0, MaxCopies), "The size of the pool from which its copies are replaced (unlimited)."),
		Optional("repair", TimeOrDistribution, "The time until a copy that was taken out joins the spares."),
		Optional("lemons", lemonsShape, "The copies that fail more often than arrival says."),
	}
	voting := []format.Field{
		Optional("voter", Distribution, "The time between voter faults, each of which fails the next vote."),
		Optional("spares", Whole(0, MaxCopies), "In a mission, the spare sets of replicas (unlimited)."),
		Optional("repair", TimeOrDistribution, "In a mission, the time until a set that was taken out joins the spares (never)."),
	}
	return Selected(append([]format.Field{
		Optional("kind", nil, "What the module is (cpu)."),
		Optional("name", Name, "Its name in paths and in a mix (its kind)."),
		Optional("arrival", Distribution, "The time to the next fault, while the module has room for one."),
		Optional("max_faults", Whole(1, 1000), "How many faults it can hold at once (1)."),
		Optional("age", Words("new", InService), "Whether its copies start out new, or as at a random moment of a long service (new)."),
		Optional("common", common,
			"Faults that strike a whole domain of copies at once, such as a rack. Their shares default to the module's."),
	}, kinds...),
		When(format.DefaultKind, detection...),
		When("memory", append([]format.Field{
			Optional("array", Array, "The chips of each copy, whose failure is a permanent fault; in place of arrival, the kinds, ecc and scrub."),
			Optional("ecc", Share, "The share of faults that the code corrects (0)."),
			Optional("scrub", PositiveTime, "The period of a scrub that finds every latent error.")}, detection...)...),
		When("io", detection...),
		When("tmr", append([]format.Field{
			Optional("replicas", Whole(3, 7), "How many replicas vote: 3, 5 or 7 (3).")}, voting...)...),
		When("lockstep", voting...))
}
