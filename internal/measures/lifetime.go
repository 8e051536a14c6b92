package measures

// The measures of a lifetime study, in the order of their rows.
var (
	MTTF = declare(LifetimeStudy, Measure{
		Name: "mttf", Title: "Mean time to failure",
		Doc:  "E[T], where T is the time to failure.",
		Unit: Time, Better: Higher, Observed: Mean,
		Headline: 3,
	})
	EventualFailure = declare(LifetimeStudy, Measure{
		Name: "eventual_failure", Title: "Failing ever",
		Unit: Probability, Better: Lower, Observed: Chance,
		Rank: Ranks{Plot: Omit},
	})
	Unreliability = declare(LifetimeStudy, Measure{
		Name: "unreliability", Title: "Unreliability", AlsoIn: MissionStudy,
		Doc:  "The chance of failing by the time in at.",
		Unit: Probability, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Chance,
		Opposite: "reliability", Headline: 1, LogX: true, LogY: true,
	})
	Unavailability = declare(LifetimeStudy, Measure{
		Name: "unavailability", Title: "Unavailability",
		Doc:  "The long-run share of time spent failed. It needs a chain that leaves its failed states, or repair and full coverage.",
		Unit: Probability, Better: Lower, Observed: Derived,
		Opposite: "availability", Headline: 4,
	})
	MTBF = declare(LifetimeStudy, Measure{
		Name: "mtbf", Title: "Mean time between failures",
		Doc:  "In the long run, wherever there is an unavailability.",
		Unit: Time, Better: Higher, Observed: Derived,
		Rank: Ranks{Plot: Omit},
	})
	Moment = declare(LifetimeStudy, Measure{
		Name: "moment", Title: "Moment of the life",
		Doc:  "E[T^n], with n in at.",
		Unit: PowerOfTime, At: AtPower, AtTitle: "power", Observed: Mean,
		Prominence: Detail,
	})
	MRL = declare(LifetimeStudy, Measure{
		Name: "mrl", Title: "Mean residual life",
		Doc:  "E[T^2] / 2E[T].",
		Unit: Time, Better: Higher, Observed: Derived,
		Prominence: Detail,
	})
	Variation = declare(LifetimeStudy, Measure{
		Name: "variation", Title: "Variation of the life",
		Doc:        "Its standard deviation over its mean.",
		Observed:   Derived,
		Prominence: Detail,
	})
	ResidualVariation = declare(LifetimeStudy, Measure{
		Name: "residual_variation", Title: "Variation of the residual life",
		Doc:        "Its standard deviation over its mean.",
		Observed:   Derived,
		Prominence: Detail,
	})
	TimeInState = declare(LifetimeStudy, Measure{
		Name: "time_in_state", Title: "Time in a state",
		Doc:  "Before failure, for the 1,000 states with most. The row's state holds the name.",
		Unit: Time, At: AtState, AtTitle: "state", Observed: Mean,
		Prominence: Detail,
	})
	StateShare = declare(LifetimeStudy, Measure{
		Name: "state_share", Title: "Share of the life in a state",
		Unit: ShareOfTime, At: AtState, AtTitle: "state",
		Prominence: Minor,
	})
)
