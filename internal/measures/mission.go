package measures

// The measures of a mission study, in the order of their rows. They follow its Unreliability.
var (
	FailureByDeadline = declare(MissionStudy, Measure{
		Name: "failure_by_deadline", Title: "Failure by a missed deadline",
		Doc:  "One of the three parts of the unreliability.",
		Unit: Probability, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Chance,
		LogX: true, LogY: true,
	})
	FailureByCorruption = declare(MissionStudy, Measure{
		Name: "failure_by_corruption", Title: "Failure by a corrupt result",
		Doc:  "One of the three parts of the unreliability.",
		Unit: Probability, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Chance,
		LogX: true, LogY: true,
	})
	FailureBySpares = declare(MissionStudy, Measure{
		Name: "failure_by_spares", Title: "Failure for want of a spare",
		Doc:  "One of the three parts of the unreliability.",
		Unit: Probability, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Chance,
		LogX: true, LogY: true,
	})
	FailureRate = declare(MissionStudy, Measure{
		Name: "failure_rate", Title: "Failure rate",
		Doc:  "-ln(1 - unreliability) / at.",
		Unit: Rate, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Derived,
		LogX: true, LogY: true,
	})
)
