package measures

// The measures of a lifetime study, in the order of their rows.
var (
	MTTF = declare(LifetimeStudy, Measure{
		Name: "mttf", Title: "Mean time to failure",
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
		Unit: Probability, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Chance,
		Opposite: "reliability", Headline: 1, LogX: true, LogY: true,
	})
	Unavailability = declare(LifetimeStudy, Measure{
		Name: "unavailability", Title: "Unavailability",
		Unit: Probability, Better: Lower, Observed: Derived,
		Opposite: "availability", Headline: 4,
	})
	MTBF = declare(LifetimeStudy, Measure{
		Name: "mtbf", Title: "Mean time between failures",
		Unit: Time, Better: Higher, Observed: Derived,
		Rank: Ranks{Plot: Omit},
	})
	Moment = declare(LifetimeStudy, Measure{
		Name: "moment", Title: "Moment of the life",
		Unit: PowerOfTime, At: AtPower, AtTitle: "power", Observed: Mean,
		Prominence: Detail,
	})
	MRL = declare(LifetimeStudy, Measure{
		Name: "mrl", Title: "Mean residual life",
		Unit: Time, Better: Higher, Observed: Derived,
		Prominence: Detail,
	})
	Variation = declare(LifetimeStudy, Measure{
		Name: "variation", Title: "Variation of the life",
		Observed:   Derived,
		Prominence: Detail,
	})
	ResidualVariation = declare(LifetimeStudy, Measure{
		Name: "residual_variation", Title: "Variation of the residual life",
		Observed:   Derived,
		Prominence: Detail,
	})
	TimeInState = declare(LifetimeStudy, Measure{
		Name: "time_in_state", Title: "Time in a state",
		Unit: Time, At: AtState, AtTitle: "state", Observed: Mean,
		Prominence: Detail,
	})
	StateShare = declare(LifetimeStudy, Measure{
		Name: "state_share", Title: "Share of the life in a state",
		Unit: ShareOfTime, At: AtState, AtTitle: "state",
		Prominence: Minor,
	})
)
