package measures

// The measures of a lifetime study, in the order of their rows.
var (
	MTTF = declare(LifetimeStudy, Measure{
		Name: "mttf", Title: "Mean time to failure",
		Unit: Time, Better: Higher, Observed: Mean,
	})
	EventualFailure = declare(LifetimeStudy, Measure{
		Name: "eventual_failure", Title: "Failing ever",
		Unit: Probability, Better: Lower, Observed: Chance,
	})
	Unreliability = declare(LifetimeStudy, Measure{
		Name: "unreliability", Title: "Unreliability",
		Unit: Probability, At: AtTime, AtTitle: "mission time", Better: Lower, Observed: Chance,
	})
	Unavailability = declare(LifetimeStudy, Measure{
		Name: "unavailability", Title: "Unavailability",
		Unit: Probability, Better: Lower, Observed: Derived,
	})
	MTBF = declare(LifetimeStudy, Measure{
		Name: "mtbf", Title: "Mean time between failures",
		Unit: Time, Better: Higher, Observed: Derived,
	})
	Moment = declare(LifetimeStudy, Measure{
		Name: "moment", Title: "Moment of the life",
		Unit: PowerOfTime, At: AtPower, AtTitle: "power", Observed: Mean,
	})
	MRL = declare(LifetimeStudy, Measure{
		Name: "mrl", Title: "Mean residual life",
		Unit: Time, Better: Higher, Observed: Derived,
	})
	Variation = declare(LifetimeStudy, Measure{
		Name: "variation", Title: "Variation of the life",
		Observed: Derived,
	})
	ResidualVariation = declare(LifetimeStudy, Measure{
		Name: "residual_variation", Title: "Variation of the residual life",
		Observed: Derived,
	})
	TimeInState = declare(LifetimeStudy, Measure{
		Name: "time_in_state", Title: "Time in a state",
		Unit: Time, At: AtState, AtTitle: "state", Observed: Mean,
	})
	StateShare = declare(LifetimeStudy, Measure{
		Name: "state_share", Title: "Share of the life in a state",
		Unit: ShareOfTime, At: AtState, AtTitle: "state",
	})
)
