package measures

// The measures of a task study.
var (
	CompletionTime = declare(TaskStudy, Measure{
		Name: "completion_time", Title: "Mean completion time",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	PricedTime = declare(TaskStudy, Measure{
		Name: "priced_time", Title: "Mean time with priced reconfigurations",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	TimePerInstruction = declare(TaskStudy, Measure{
		Name: "time_per_instruction", Title: "Mean time per instruction",
		Unit: Time, Better: Lower, Observed: Derived,
	})
	Goodput = declare(TaskStudy, Measure{
		Name: "goodput", Title: "Goodput",
		Unit: ShareOfTime, Better: Higher, Observed: Derived,
	})
	Overhead = declare(TaskStudy, Measure{
		Name: "overhead", Title: "Overhead",
		Better: Lower, Observed: Derived,
	})
	Reconfigurations = declare(TaskStudy, Measure{
		Name: "reconfigurations", Title: "Reconfigurations",
		Better: Lower, Observed: Mean,
	})
	DeadlineMiss = declare(TaskStudy, Measure{
		Name: "deadline_miss", Title: "Missed deadlines",
		Unit: Probability, Better: Lower, Observed: Chance,
	})
	SilentCorruption = declare(TaskStudy, Measure{
		Name: "silent_corruption", Title: "Silent corruption",
		Unit: Probability, Better: Lower, Observed: Chance,
	})
	CompletionQuantile = declare(TaskStudy, Measure{
		Name: "completion_quantile", Title: "Quantile of completion time",
		Unit: Time, At: AtLevel, AtTitle: "level", Better: Lower, Observed: Quantile,
	})
	CompletionSurvival = declare(TaskStudy, Measure{
		Name: "completion_survival", Title: "Tasks that take longer",
		Unit: Probability, At: AtTime, AtTitle: "completion time", Better: Lower, Observed: Quantile,
	})
	UsefulWork = declare(TaskStudy, Measure{
		Name: "useful_work", Title: "Useful work",
		Unit: Time, Observed: Mean,
	})
	Retrying = declare(TaskStudy, Measure{
		Name: "retrying", Title: "Retrying",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	Checkpointing = declare(TaskStudy, Measure{
		Name: "checkpointing", Title: "Checkpointing",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	LostWork = declare(TaskStudy, Measure{
		Name: "lost_work", Title: "Lost work",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	Restoring = declare(TaskStudy, Measure{
		Name: "restoring", Title: "Restoring",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	Reconfiguring = declare(TaskStudy, Measure{
		Name: "reconfiguring", Title: "Reconfiguring",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	Voting = declare(TaskStudy, Measure{
		Name: "voting", Title: "Voting",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	Waiting = declare(TaskStudy, Measure{
		Name: "waiting", Title: "Waiting for spares",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	Verifying = declare(TaskStudy, Measure{
		Name: "verifying", Title: "Verifying",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	TMRFailure = declare(TaskStudy, Measure{
		Name: "tmr_failure", Title: "A failed vote on new hardware",
		Unit: Probability, Better: Lower, Observed: Chance,
	})
	TMRFailureTime = declare(TaskStudy, Measure{
		Name: "tmr_failure_time", Title: "Mean time of the first failed vote",
		Unit: Time, Observed: Mean,
	})
	TMRMTTF = declare(TaskStudy, Measure{
		Name: "tmr_mttf", Title: "Mean time to a failed vote",
		Unit: Time, Better: Higher,
	})
	FirstRetry = declare(TaskStudy, Measure{
		Name: "first_retry", Title: "Retry limit for a new fault",
		Unit: Time, At: AtTime, AtTitle: "work left",
	})
	RepeatRetry = declare(TaskStudy, Measure{
		Name: "repeat_retry", Title: "Retry limit for a returning fault",
		Unit: Time, At: AtTime, AtTitle: "work left",
	})
	Regret = declare(TaskStudy, Measure{
		Name: "regret", Title: "Regret",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	KnownFaultOptimum = declare(TaskStudy, Measure{
		Name: "known_fault_optimum", Title: "Mean time with the faults known",
		Unit: Time, Better: Lower, Observed: Mean,
	})
	FaultsToConfidence = declare(TaskStudy, Measure{
		Name: "faults_to_confidence", Title: "Faults until the policy is confident",
		At: AtLevel, AtTitle: "confidence", Better: Lower, Observed: Mean,
	})
	WrongVerdict = declare(TaskStudy, Measure{
		Name: "wrong_verdict", Title: "Wrong verdicts",
		Unit: Probability, At: AtLevel, AtTitle: "confidence", Better: Lower, Observed: Chance,
	})
)
