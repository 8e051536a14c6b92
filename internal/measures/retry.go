package measures

// The measures of a retry study.
var (
	RetrySuccess = declare(RetryStudy, Measure{
		Name: "retry_success", Title: "Retry success",
		Doc:  "P(T <= at), where T is the first moment with no active fault.",
		Unit: Probability, At: AtTime, AtTitle: "retry period", Better: Higher, Observed: Chance,
		Rank: Ranks{Plot: 1}, Headline: 2, Watched: true,
	})
	RetryTime = declare(RetryStudy, Measure{
		Name: "retry_time", Title: "Mean length of a retry",
		Doc:  "E[min(T, at)].",
		Unit: Time, At: AtTime, AtTitle: "retry period", Better: Lower, Observed: Mean,
		Prominence: Detail, Rank: Ranks{Plot: 2},
	})
	ClearTime = declare(RetryStudy, Measure{
		Name: "clear_time", Title: "Mean time until no fault is active",
		Doc:  "E[T], where no fault is permanent.",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	RetryWorthwhile = declare(RetryStudy, Measure{
		Name: "retry_worthwhile", Title: "Whether a retry pays",
		Doc:  "1 if, for some period, a retry's mean length is at most its chance of success times costs.reconfigure.",
		Rank: Ranks{Plot: Omit},
	})
	RetryPeriod = declare(RetryStudy, Measure{
		Name: "retry_period", Title: "Least retry period",
		Doc:  "The least that pays and also meets required_success.",
		Unit: Time,
	})
)
