package keys

import "github.com/faultsim/faultsim/scenarios/internal/format"

// tableKeys say how to read a table, as the flags of the same names do.
var tableKeys = []format.Field{
	Optional("decimal", Words("point", "comma"), "The file's decimal mark, if its numbers leave that open."),
	Optional("dates", Words("dmy", "mdy", "ymd"), "The order of day, month and year, if the dates leave that open."),
	Optional("column", &format.Shape{Raw: true}, "Maps roles to the file's headings, such as {time: age, failed: none}."),
	Optional("failed", List(Name, mostWords), "The words that mean a failure, or the start of a fault."),
	Optional("failed_before", List(Name, mostWords), "The words that mean that a unit had failed by the time in its row."),
	Optional("repaired", List(Name, mostWords), "The events that end a fault."),
	Optional("skip_bad_rows", Words("true", "false"), "Whether to go on past the rows that cannot be read (false)."),
	Optional("where", &format.Shape{Raw: true}, "Maps headings to the values of the rows to keep, such as {model: X1}."),
}

const mostWords = 100

func withTableKeys(fields ...format.Field) []format.Field { return append(fields, tableKeys...) }

// Distributions. Only where the second is taken may a bare number stand for a constant.
var (
	Distribution       = distributionShape(nil)
	TimeOrDistribution = distributionShape(Time.Number)
)

func distributionShape(bare *format.Range) *format.Shape {
	location := Optional("location", Time, "A time added to every draw; the other keys describe the part beyond it. 0 if absent.")
	shapeAndScale := []format.Field{Required("shape", Positive, "The shape."), Required("scale", PositiveTime, "The scale, a time."), location}
	s := Selected([]format.Field{Optional("dist", nil, "The family; exponential if absent.")},
		When("exponential",
			Optional("rate", Rate, "Events in a unit of time, or with a unit as 3/d, 250FIT or an AFR of 1.5%/y; 0 means never."),
			Optional("mean", PositiveTime, "The mean time, in place of rate."), location),
		format.Variant{Words: []string{"weibull", "gamma"}, Fields: shapeAndScale},
		When("lognormal", Required("mu", Number(format.Range{Min: -130, Max: 130}), "The mean of the logarithm."),
			Required("sigma", Positive, "The standard deviation of the logarithm."), location),
		When("uniform", Required("min", Time, "The shortest time."), Required("max", PositiveTime, "The longest time.")),
		When("constant", Required("value", Time, "The time.")),
		When("empirical", withTableKeys(Required("file", Name, "A table of observed times, relative to the scenario."))...))
	s.Number = bare
	if bare == nil {
		s.Hint = "a distribution, such as {rate: 0.5}, {mean: 2} or {dist: constant, value: 2}; a bare number could be a rate or a time"
	}
	return s
}
