package measures

// The measures of a task study.
var (
	CompletionTime = declare(TaskStudy, Measure{
		Name: "completion_time", Title: "Mean completion time",
		Unit: Time, Better: Lower, Observed: Mean,
		Rank: Ranks{Summary: 4, Sweep: Omit, Plot: Omit}, Watched: true,
	})
	PricedTime = declare(TaskStudy, Measure{
		Name: "priced_time", Title: "Mean time with priced reconfigurations",
		Doc:  "The completion time plus the objective's price for each reconfiguration.",
		Unit: Time, Better: Lower, Observed: Mean,
		Rank: nowhere,
	})
	TimePerInstruction = declare(TaskStudy, Measure{
		Name: "time_per_instruction", Title: "Mean time per instruction",
		Unit: Time, Better: Lower, Observed: Derived,
		Prominence: Detail,
	})
	Goodput = declare(TaskStudy, Measure{
		Name: "goodput", Title: "Goodput",
		Doc:  "Mean work over mean completion time.",
		Unit: ShareOfTime, Better: Higher, Observed: Derived,
		Prominence: ForJobs, Rank: Ranks{Summary: 2, Sweep: 1, Plot: 5},
	})
	Overhead = declare(TaskStudy, Measure{
		Name: "overhead", Title: "Overhead",
		Doc:    "Mean completion time over mean work, less 1.",
		Better: Lower, Observed: Derived,
		Prominence: Detail,
	})
	Reconfigurations = declare(TaskStudy, Measure{
		Name: "reconfigurations", Title: "Reconfigurations",
		Better: Lower, Observed: Mean,
		Prominence: Detail,
	})
	DeadlineMiss = declare(TaskStudy, Measure{
		Name: "deadline_miss", Title: "Missed deadlines",
		Doc:  "The share of tasks that end late.",
		Unit: Probability, Better: Lower, Observed: Chance,
		Rank: Ranks{Summary: 3, Sweep: 4, Plot: 3},
	})
	SilentCorruption = declare(TaskStudy, Measure{
		Name: "silent_corruption", Title: "Silent corruption",
		Doc:  "The share of tasks that end with an undetected error.",
		Unit: Probability, Better: Lower, Observed: Chance,
		Rank: Ranks{Summary: 1, Sweep: 3, Plot: 4},
	})
	CompletionQuantile = declare(TaskStudy, Measure{
		Name: "completion_quantile", Title: "Quantile of completion time",
		Unit: Time, At: AtLevel, AtTitle: "level", Better: Lower, Observed: Quantile,
		Prominence: Detail,
	})
	CompletionSurvival = declare(TaskStudy, Measure{
		Name: "completion_survival", Title: "Tasks that take longer",
		Doc:  "A curve in the report, with no rows.",
		Unit: Probability, At: AtTime, AtTitle: "completion time", Better: Lower, Observed: Quantile,
		Rank: nowhere, LogY: true,
	})
	ExactSurvival = declare(TaskStudy, Measure{
		Name: "exact_completion_survival", Title: "Tasks that take longer, by the solver",
		Doc:  "A curve in the report, with no rows.",
		Unit: Probability, At: AtTime, AtTitle: "completion time", Better: Lower,
		Prominence: Minor,
	})
	UsefulWork = declare(TaskStudy, Measure{
		Name: "useful_work", Title: "Useful work",
		Unit: Time, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Retrying = declare(TaskStudy, Measure{
		Name: "retrying", Title: "Retrying",
		Doc:  "Timeouts and backoff count here.",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Checkpointing = declare(TaskStudy, Measure{
		Name: "checkpointing", Title: "Checkpointing",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	LostWork = declare(TaskStudy, Measure{
		Name: "lost_work", Title: "Lost work",
		Doc:  "Replays count here.",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Restoring = declare(TaskStudy, Measure{
		Name: "restoring", Title: "Restoring",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Reconfiguring = declare(TaskStudy, Measure{
		Name: "reconfiguring", Title: "Reconfiguring",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Voting = declare(TaskStudy, Measure{
		Name: "voting", Title: "Voting",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Waiting = declare(TaskStudy, Measure{
		Name: "waiting", Title: "Waiting for spares",
		Doc:  "It is not counted as reconfiguring.",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Rank: Ranks{Summary: Omit, Sweep: 2, Plot: 6},
	})
	Verifying = declare(TaskStudy, Measure{
		Name: "verifying", Title: "Verifying",
		Doc:  "Interrupted verifications count too.",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Slowdown = declare(TaskStudy, Measure{
		Name: "slowdown", Title: "Slowdown on fewer copies",
		Unit: Time, Better: Lower, Observed: Mean,
		Part: true, Prominence: Detail,
	})
	Retirements = declare(TaskStudy, Measure{
		Name: "retirements", Title: "Retirements",
		Doc:    "The copies that a task retires.",
		Better: Lower, Observed: Mean,
		Prominence: Detail,
	})
	TMRFailure = declare(TaskStudy, Measure{
		Name: "tmr_failure", Title: "A failed vote on new hardware",
		Doc:  "The chance that the first attempt fails a vote.",
		Unit: Probability, Better: Lower, Observed: Chance,
		Prominence: Detail,
	})
	TMRFailureTime = declare(TaskStudy, Measure{
		Name: "tmr_failure_time", Title: "Mean time of the first failed vote",
		Doc:  "Of the first attempt on new hardware, if it fails.",
		Unit: Time, Observed: Mean,
		Prominence: Detail,
	})
	TMRMTTF = declare(TaskStudy, Measure{
		Name: "tmr_mttf", Title: "Mean time to a failed vote",
		Doc:  "As if the voting went on for ever.",
		Unit: Time, Better: Higher,
		Prominence: Detail,
	})
	FirstRetry = declare(TaskStudy, Measure{
		Name: "first_retry", Title: "Retry limit for a new fault",
		Unit: Time, At: AtTime, AtTitle: "work left",
		Limit: "new fault", Rank: Ranks{Summary: Omit, Sweep: Omit, Plot: 1},
	})
	RepeatRetry = declare(TaskStudy, Measure{
		Name: "repeat_retry", Title: "Retry limit for a returning fault",
		Unit: Time, At: AtTime, AtTitle: "work left",
		Limit: "returning fault", Rank: Ranks{Summary: Omit, Sweep: Omit, Plot: 2},
	})
	Regret = declare(TaskStudy, Measure{
		Name: "regret", Title: "Regret",
		Doc:  "A learning policy's time less known_fault_optimum.",
		Unit: Time, Better: Lower, Observed: Mean,
		Rank: Ranks{Summary: 5, Sweep: Omit, Plot: Omit},
	})
	KnownFaultOptimum = declare(TaskStudy, Measure{
		Name: "known_fault_optimum", Title: "Mean time with the faults known",
		Doc:  "That of lee-shin.",
		Unit: Time, Better: Lower, Observed: Mean,
		Prominence: Detail,
	})
	FaultsToConfidence = declare(TaskStudy, Measure{
		Name: "faults_to_confidence", Title: "Faults until the policy is confident",
		Doc: "New faults until the Bayes posterior passes at.",
		At:  AtLevel, AtTitle: "confidence", Better: Lower, Observed: Mean,
		Rank: nowhere,
	})
	WrongVerdict = declare(TaskStudy, Measure{
		Name: "wrong_verdict", Title: "Wrong verdicts",
		Doc:  "The chance that the posterior then favours the wrong hypothesis.",
		Unit: Probability, At: AtLevel, AtTitle: "confidence", Better: Lower, Observed: Chance,
		Rank: Ranks{Summary: 6, Sweep: Omit, Plot: Omit},
	})
)

// The measures of Koren's model of instruction retry.
var (
	IntervalEstimate = declare(TaskStudy, Measure{
		Name: "interval_estimate", Title: "Instructions between checkpoints, by the paper",
		Doc:        "Koren's equation 3.20.",
		Prominence: Detail,
	})
	EventRetry                = declareEvent("event_retry", "Recovery by a retry")
	EventRollback             = declareEvent("event_rollback", "Recovery by a rollback")
	EventSecondRollback       = declareEvent("event_second_rollback", "Recovery by a second rollback")
	EventFailure              = declareEvent("event_failure", "Failed recovery")
	EventLatentRollback       = declareEvent("event_latent_rollback", "Recovery from a latent error by a rollback")
	EventLatentSecondRollback = declareEvent("event_latent_second_rollback", "Recovery from a latent error by a second rollback")
	EventLatentFailure        = declareEvent("event_latent_failure", "Failed recovery from a latent error")
)

// declareEvent declares the chance that one instruction ends in some way.
func declareEvent(name, title string) Measure {
	return declare(TaskStudy, Measure{
		Name: name, Title: title,
		Doc:  "For one instruction, in Koren's model.",
		Unit: Probability, Observed: Derived,
		Prominence: Detail,
	})
}
