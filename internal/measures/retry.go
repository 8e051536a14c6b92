package measures

// The measures of a retry study.
var (
	RetrySuccess = declare(RetryStudy, Measure{
		Name: "retry_success", Title: "Retry success",
		Unit: Probability, At: AtTime, AtTitle: "retry period", Better: Higher, Observed: Chance,
		Rank: Ranks{Plot: 1}, Headline: 2, Watched: true,
	})
	RetryTime = declare(RetryStudy, Measure{
		Name: "retry_time", Title: "Mean length of a retry",
		Unit: Time, At: AtTime, AtTitle: "retry period", Better: Lower, Observed: Mean,
		Prominence: Detail, Rank: Ranks{Plot: 2},
	})
	ClearTime = declare(RetryStudy, Measure{
		Name: "clear_time", Title: "Mean time until no fault is active",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	RetryWorthwhile = declare(RetryStudy, Measure{
		Name: "retry_worthwhile", Title: "Whether a retry pays",
		Rank: Ranks{Plot: Omit},
	})
	RetryPeriod = declare(RetryStudy, Measure{
		Name: "retry_period", Title: "Least retry period",
		Unit: Time,
	})
)
