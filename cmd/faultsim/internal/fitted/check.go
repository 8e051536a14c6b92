package fitted

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A model should meet the replayed log's faults to within 30%, and lose at most 0.5% on it.
// The limits are tighter, to leave room for the noise of short runs.
const (
	faultsLimit = 0.28
	regretLimit = 0.004
	// hopelessExcess is a ratio of fault rates at which a fit is not worth simulating.
	hopelessExcess = 2
)

const (
	replayReplications = 1000
	modelReplications  = 500
	// mostAges is the modules times the replications of a trial under a model.
	mostAges = 400_000
	// mostCheckedModules bounds the cost of trying a family, which draws an age for every module.
	mostCheckedModules = 5000
	// mostCheckedEvents cuts short a model that has far too many faults.
	mostCheckedEvents = 20_000
)

const inService = "in-service"

// A faultModel is what the scenario says of a log's faults.
type faultModel struct {
	arrival string
	aging   bool // the arrival is not exponential
	doubt   arrivalDoubt
	// stretch is the best interval on the replayed log over Daly's, if the model misses it, and else 0.
	stretch  float64
	findings []string
}

// An intervalTrial is the job's means at one checkpoint interval.
type intervalTrial struct{ interval, time, interruptions float64 }

func fastest(trials []intervalTrial) intervalTrial {
	return slices.MinFunc(trials, func(a, b intervalTrial) int { return cmp.Compare(a.time, b.time) })
}

// chooseModel takes the first family, by AIC, that behaves like the replayed log.
func (j *loggedJob) chooseModel(ctx context.Context) (faultModel, error) {
	replayed, err := j.replay(ctx, j.intervals(-8, 16))
	if err != nil {
		return faultModel{}, err
	}
	best := fastest(replayed)
	var model faultModel
	fits := j.fitsInService()
	for _, candidate := range fits {
		if !isDemanded(candidate, fits) {
			continue
		}
		if candidate.Rejection != "" { // it may still give good intervals, which is what is judged
			model.findings = append(model.findings, "for the up-times, "+candidate.Rejection)
		}
		finding, passed := j.judge(ctx, candidate, best)
		if passed {
			model.doubt, err = j.doubtAbout(candidate)
			if err != nil {
				finding = "is passed over: the log leaves its parameters too open to draw them"
				passed = false
			}
		}
		model.findings = append(model.findings, fmt.Sprintf("the %s fit in service %s", candidate.Family, finding))
		if passed {
			model.arrival = candidate.String()
			model.aging = candidate.Family != fit.Exponential
			return model, nil
		}
	}
	return j.fallBack(ctx, best, fits, model.findings)
}

// isDemanded says whether the data call for a fit's shape, if it has one. A few faults suggest one by chance,
// and then the mean, which sets the rate of a large fleet, is an extrapolation.
func isDemanded(candidate fit.Fit, fits []fit.Fit) bool {
	const leastGain = 10.83 / 2 // in the log-likelihood: a likelihood ratio test at 0.1%
	plain := slices.IndexFunc(fits, isExponential)
	return plain < 0 || isExponential(candidate) || candidate.LogLikelihood-fits[plain].LogLikelihood > leastGain
}

func isExponential(f fit.Fit) bool { return f.Family == fit.Exponential }

func (j *loggedJob) fitsInService() []fit.Fit {
	if j.Age == inService {
		return j.Arrival.Fits
	}
	return j.RankUpTimes(inService).Fits
}

// judge says how a fit fares, as the end of a sentence.
func (j *loggedJob) judge(ctx context.Context, candidate fit.Fit, best intervalTrial) (finding string, passed bool) {
	if candidate.Family != fit.Exponential && j.Record.Modules > mostCheckedModules {
		return fmt.Sprintf("is passed over: it is not checked above %d modules", mostCheckedModules), false
	}
	excess := float64(j.Record.Modules) / candidate.Dist.Mean() * j.between
	if excess > hopelessExcess {
		return fmt.Sprintf("is passed over: its mean gives %.1f times the log's rate of interruptions", excess), false
	}
	const unfinished = "is passed over: the job cannot be run to its end under it"
	drawn, err := j.draw(ctx, candidate.String(), []string{fmt.Sprint(best.interval), "daly"})
	if err != nil {
		return unfinished, false
	}
	met := fmt.Sprintf("interrupts the job %.0f times, against %.0f on the log", drawn[0].interruptions, best.interruptions)
	for _, trial := range drawn {
		if math.Abs(trial.interruptions/best.interruptions-1) > faultsLimit {
			return fmt.Sprintf("is passed over: it interrupts the job %.0f times, against %.0f on the log",
				trial.interruptions, best.interruptions), false
		}
	}
	optimal, err := j.optimalInterval(ctx, candidate)
	if err != nil {
		return unfinished, false
	}
	regret, err := j.regret(ctx, best, optimal, drawn[1].interval)
	if err != nil {
		return unfinished, false
	}
	if regret > regretLimit {
		return fmt.Sprintf("is passed over: its intervals lose up to %.2f%% on the log", 100*regret), false
	}
	return fmt.Sprintf("is used: it %s, where its intervals lose up to %.2f%%", met, 100*regret), true
}

// optimalInterval stands in for a full search, which takes too long unless it is exact.
func (j *loggedJob) optimalInterval(ctx context.Context, candidate fit.Fit) (float64, error) {
	intervals := []string{"optimal"}
	if candidate.Family != fit.Exponential {
		intervals = j.intervals(-3, 5)
	}
	trials, err := j.draw(ctx, candidate.String(), intervals)
	if err != nil {
		return 0, err
	}
	return fastest(trials).interval, nil
}

// observedRate gives a constant rate at which the job is interrupted as often as on the log.
// So faults that strike together, or during a reconfiguration, count once.
// Where that hardly matters the exponential fit is kept, as it owes nothing to the placeholder costs.
func (j *loggedJob) observedRate(best intervalTrial, fits []fit.Fit) (model faultModel, finding string, err error) {
	const negligible = 0.05
	running := best.time - best.interruptions*j.reconfigure
	between := running / best.interruptions
	mean := between * float64(j.Record.Modules)
	plain := slices.IndexFunc(fits, isExponential)
	if plain >= 0 && math.Abs(fits[plain].Dist.Mean()/mean-1) < negligible {
		model.arrival = fits[plain].String()
		model.doubt, err = j.doubtAbout(fits[plain])
		return model, "no family does better, so arrival is the exponential fit after all", err
	}
	interruptionsInLog := j.Record.Until * best.interruptions / best.time
	model.arrival = fmt.Sprintf("{mean: %.6g}", mean)
	model.doubt = rateDoubt(interruptionsInLog, mean)
	return model, fmt.Sprintf("no family will do, so arrival is the observed rate: one interruption in %.3g, "+
		"with faults that strike together counted once", between), nil
}

// fallBack takes the observed rate, and the best interval on the log too if the rate misses that.
func (j *loggedJob) fallBack(ctx context.Context, best intervalTrial, fits []fit.Fit, findings []string) (faultModel, error) {
	model, finding, err := j.observedRate(best, fits)
	if err != nil {
		return model, err
	}
	drawn, err := j.draw(ctx, model.arrival, []string{"optimal", "daly"})
	if err != nil {
		return model, err
	}
	regret, err := j.regret(ctx, best, drawn[0].interval, drawn[1].interval)
	if err != nil {
		return model, err
	}
	model.findings = slices.Concat(findings, []string{
		finding,
		fmt.Sprintf("that interrupts the job %.0f times, against %.0f on the log, where its intervals lose up to %.2f%%",
			drawn[0].interruptions, best.interruptions, 100*regret),
	})
	if regret > regretLimit {
		model.stretch = best.interval / drawn[1].interval
		model.findings = append(model.findings, fmt.Sprintf("the faults are too few or too bunched for a rate: "+
			"the policy \"recorded\" takes %.3g times Daly's interval, which is the best on the log; "+
			"for other costs, sweep its stretch with replay on", model.stretch))
	}
	return model, nil
}

// regret returns the most that one of two intervals loses on the replayed log, as a share of the best time.
func (j *loggedJob) regret(ctx context.Context, best intervalTrial, optimal, daly float64) (float64, error) {
	trials, err := j.replay(ctx, []string{fmt.Sprint(optimal), fmt.Sprint(daly)})
	if err != nil {
		return 0, err
	}
	return max(0, max(trials[0].time, trials[1].time)/best.time-1), nil
}

// intervals returns Young's interval times the powers, from first to last, of the fourth root of 2.
func (j *loggedJob) intervals(first, last int) (intervals []string) {
	young := math.Sqrt(2 * j.checkpoint * j.between)
	for step := first; step <= last; step++ {
		intervals = append(intervals, fmt.Sprintf("%.3g", young*math.Exp2(float64(step)/4)))
	}
	return intervals
}

func (j *loggedJob) replay(ctx context.Context, intervals []string) ([]intervalTrial, error) {
	return j.try(ctx, j.machine(j.plainArrival(), "", true), intervals, replayReplications)
}

func (j *loggedJob) draw(ctx context.Context, arrival string, intervals []string) ([]intervalTrial, error) {
	replications := min(modelReplications, mostAges/min(j.Record.Modules, mostCheckedModules))
	return j.try(ctx, j.machine(arrival, "", false), intervals, replications)
}

// try runs the job at each interval, a number or a word, on the same faults.
func (j *loggedJob) try(ctx context.Context, machine string, intervals []string, replications int) ([]intervalTrial, error) {
	name := func(i int) string { return "trial" + strconv.Itoa(i) }
	text := machine + "policies:\n"
	for i, interval := range intervals {
		text += checkpointPolicy(name(i), interval)
	}
	text += fmt.Sprintf("run: {replications: %d, seed: 1, max_events: %d}\n", replications, mostCheckedEvents)
	scenario, err := j.open(text, nil)
	if err != nil {
		return nil, err
	}
	r, err := scenario.Run(ctx, scenarios.Options{})
	if err != nil {
		return nil, err
	}
	trials := make([]intervalTrial, len(intervals))
	for i, interval := range intervals {
		trial := &trials[i]
		trial.time = valueOf(r.Row(name(i), measures.CompletionTime.Name))
		trial.interruptions = valueOf(r.Row(name(i), measures.Reconfigurations.Name))
		trial.interval, err = strconv.ParseFloat(interval, 64)
		if err != nil {
			trial.interval = valueOf(r.Row(name(i), "interval"))
		}
	}
	if math.IsInf(fastest(trials).time, 1) {
		return nil, errors.New("the job does not finish")
	}
	return trials, nil
}

// valueOf returns a row's best value, or infinity if it has none.
func valueOf(row *result.Row) float64 {
	if row == nil || !row.Value().HasBest() {
		return math.Inf(1)
	}
	return float64(row.Value().Best)
}
