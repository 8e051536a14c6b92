package simplex

import (
	"errors"
	"math"

	"github.com/faultsim/faultsim/analytic"
)

// The stated error adds up four parts:
//   - a cap on the faults and latent errors present at once, which is raised until the answer settles,
//     or, where overlaps are very rare, bounded as if each cost a restart;
//   - midpoint steps, where a replay or a decision depends on the place, which are halved and extrapolated;
//   - a geometric latency, taken as an exponential of the same mean and corrected for the hardware's state;
//   - which of several active faults is blamed, which is solved in two opposite ways.
const (
	// tolerance is the relative error at which refining stops, and worstError the most that is ever reported.
	tolerance, worstError = 5e-5, 2e-3
	// roughTolerance is enough to rank settings by.
	roughTolerance = 3e-3
	// A machine with no more conditions than this is solved whole at once.
	fewConditions = 128
	mostSteps     = 1024
)

// A job is one call of the solver.
type job struct {
	*Model
	*meter
	policy     Policy
	shape      shape
	pieces     int64
	interval   float64
	gaps       int // between the places of a piece at which the policy is asked
	tolerance  float64
	mostRounds float64 // of any loop, which magnify rounding
}

// An answer is the totals with their errors.
type answer struct{ value, err totals }

func (m *Model) newJob(policy Policy, effort float64) *job {
	j := &job{
		Model:     m,
		meter:     &meter{allowed: effort},
		policy:    policy,
		shape:     shape{exits: 1},
		pieces:    1,
		interval:  m.Work,
		gaps:      probes,
		tolerance: tolerance,
	}
	if m.Interval > 0 && m.Interval < m.Work {
		j.interval = m.Interval
		j.pieces = int64(math.Ceil(m.Work / m.Interval * (1 - 1e-14)))
	}
	return j
}

// Solve returns the means under a policy, or [ErrEffort] once it has spent so many operations.
func (m *Model) Solve(policy Policy, effort float64) (Solution, error) {
	j := m.newJob(policy, effort)
	result, last, coarser, err := j.refineLevels()
	if err == nil && last.lengthsVary {
		err = j.refineSteps(&result, coarser)
	}
	if err == nil && last.guessed {
		err = j.allowForBlame(&result, coarser)
	}
	if err != nil {
		return Solution{}, err
	}
	j.allowForGeometricLatency(&result)
	if j.time(result.err) > worstError*(j.Work+j.time(result.value)) {
		return Solution{}, analytic.Assumption("latencies that are short beside a piece, or exponential, " +
			"and means that settle as it refines them")
	}
	return j.solution(result), nil
}

// Sketch is a quick Solve without errors, good enough to rank settings by. It also returns the operations that it spent.
func (m *Model) Sketch(policy Policy, effort float64) (_ Solution, spent float64, _ error) {
	const stepsForLengths, stepsForDecisions, rareOverlap = 2, 16, 0.01
	j := m.newJob(policy, effort)
	j.gaps = 2
	j.tolerance = roughTolerance
	var result answer
	var last *course
	var err error
	switch {
	case !m.hasLatentErrors():
		result, last, _, err = j.refineLevels()
	case m.overlap() < rareOverlap:
		result.value, last, err = j.walk(1, stepsForLengths, false)
	default: // a third latent error changes all settings' means much alike
		result.value, last, err = j.walk(2, stepsForLengths, false)
	}
	if err == nil && last.decisionsVary {
		j.gaps = probes
		result.value, _, err = j.walk(last.mostPending, stepsForDecisions, false)
	}
	return j.solution(result), j.spent, err
}

// overlap returns about how many further faults arrive while one is active or its error latent.
func (m *Model) overlap() float64 {
	var longest float64
	for _, module := range m.Modules {
		if module.Latent > 0 {
			longest = max(longest, min(m.Work, 1/module.LatencyRate))
		}
		if module.TransientShare > 0 {
			longest = max(longest, 1/module.VanishRate)
		}
		if module.IntermittentShare > 0 {
			longest = max(longest, m.Work)
		}
	}
	return longest * m.faultRate()
}

// walk solves the model once, with at most level faults and as many latent errors.
func (j *job) walk(level, steps int, reversed bool) (totals, *course, error) {
	for {
		s, err := j.newSolver(level)
		if err != nil {
			return totals{}, nil, err
		}
		s.reversed = reversed
		c := &course{solver: s, steps: steps, segments: map[digest]segment{}}
		value := c.totals()
		if s.healthy() || !errors.Is(s.err, errWiden) {
			return value, c, s.err
		}
	}
}

// refineLevels allows more faults at once until that changes nothing. It takes single steps.
// The coarser course is the cheapest that is nearly as good as the last.
func (j *job) refineLevels() (result answer, last, coarser *course, err error) {
	level := 1
	if !j.hasLatentErrors() && newHardware(j.Model, math.MaxInt, fewConditions) != nil {
		level = math.MaxInt
	}
	result.value, last, err = j.walk(level, 1, false)
	coarser = last
	if bounded := j.boundOverlap(result.value); err == nil && last.truncated() && j.within(bounded, j.tolerance) {
		return bounded, last, coarser, nil
	}
	var lastChange float64
	for err == nil && last.truncated() {
		level++
		value, finer, failure := j.walk(level, 1, false)
		if errors.Is(failure, ErrTooLarge) && level > 2 && j.within(result, worstError) {
			break
		}
		if failure != nil {
			return result, last, coarser, failure
		}
		change := difference(value, result.value)
		result = answer{value, change}
		coarser, last = last, finer
		// The changes fall geometrically, so all that follow add up to less than twice the next.
		if ratio := j.time(change) / lastChange; ratio < 0.25 {
			result.err = scaled(change, max(4*ratio, 0.05))
		}
		lastChange = j.time(change)
		if !last.truncated() {
			result.err = totals{}
			coarser = last
		}
		if j.within(result, j.tolerance) {
			break
		}
	}
	return result, last, coarser, err
}

// boundOverlap bounds the error of allowing one fault at a time: each that was dropped might have cost a restart.
func (j *job) boundOverlap(value totals) answer {
	dropped := j.faultRate() * (j.Work + j.time(value)) * j.overlap()
	bounded := answer{value, scaled(value, dropped)}
	bounded.err[reconfigurations] += dropped
	bounded.err[lostWork] += dropped * j.Work
	bounded.err[corruption] += j.overlap() * value[corruption]
	return bounded
}

// refineSteps halves the steps and extrapolates, as the error of the midpoint rule goes with their square.
func (j *job) refineSteps(result *answer, at *course) error {
	const fewestForDecisions = 16
	single := at.totals()
	before, best := single, answer{value: single}
	for steps := 2; steps <= mostSteps; steps *= 2 {
		value, c, err := j.walk(at.mostPending, steps, false)
		if err != nil {
			return err
		}
		var extrapolated totals
		for r := range value {
			extrapolated[r] = value[r] + (value[r]-before[r])/3
		}
		best = answer{extrapolated, difference(extrapolated, best.value)}
		before = value
		if j.within(best, j.tolerance/4) && (!c.decisionsVary || steps >= fewestForDecisions) {
			break
		}
	}
	for r := range single {
		result.value[r] += best.value[r] - single[r]
		result.err[r] += best.err[r]
	}
	return nil
}

// allowForBlame guesses the other way which of several active faults raises the error.
func (j *job) allowForBlame(result *answer, at *course) error {
	other, _, err := j.walk(at.mostPending, 1, true)
	if err != nil {
		return err
	}
	doubt := answer{result.value, difference(other, at.totals())}
	if !j.within(doubt, worstError) {
		return analytic.Assumption("that it does not matter which of several active faults is blamed")
	}
	for r := range other {
		result.err[r] += doubt.err[r]
	}
	return nil
}

// allowForGeometricLatency adds what the correction leaves out: a fault, or a piece's end, may come within an instruction.
func (j *job) allowForGeometricLatency(result *answer) {
	var latentRate float64
	for _, module := range j.Modules {
		if module.Geometric && module.LatencyRate > 0 {
			latentRate += float64(module.Count) * module.ArrivalRate * module.Latent
		}
	}
	if latentRate == 0 {
		return
	}
	relative := j.Instruction * (latentRate + latentRate/j.faultRate()/j.interval)
	for r, value := range result.value {
		result.err[r] += relative * value
	}
}

func difference(a, b totals) (gap totals) {
	for r := range a {
		gap[r] = math.Abs(a[r] - b[r])
	}
	return gap
}

func scaled(t totals, factor float64) totals {
	for r := range t {
		t[r] *= factor
	}
	return t
}

// time returns what some totals add to the work.
func (j *job) time(t totals) float64 {
	return t[retrying] + t[checkpointing] + t[lostWork] + t[restoring] + t[reconfigurations]*j.Reconfigure
}

// within reports that the time lost, and each chance or count, has at most a relative error.
func (j *job) within(a answer, relative float64) bool {
	const corruptionSlack = 10 // it is a small chance, and no part of the time
	return j.time(a.err) <= relative*j.time(a.value) &&
		a.err[reconfigurations] <= relative*a.value[reconfigurations]+j.noise() &&
		a.err[corruption] <= corruptionSlack*relative*a.value[corruption]+j.noise()
}

// noise is what rounding leaves of a count that should be 0.
func (j *job) noise() float64 { return 1e-14 * j.faultRate() * j.Work }

func (j *job) solution(a answer) Solution {
	rounding := 1e-9 + 1e-14*j.mostRounds
	value := func(r reward) analytic.Value {
		return analytic.Value{Value: max(0, a.value[r]), Error: a.err[r] + rounding*math.Abs(a.value[r])}
	}
	lost := j.time(a.value)
	return Solution{
		Means: analytic.Means{
			CompletionTime:   analytic.Value{Value: j.Work + lost, Error: j.time(a.err) + rounding*lost + 1e-15*j.Work},
			Reconfigurations: value(reconfigurations),
			Retrying:         value(retrying),
			Checkpointing:    value(checkpointing),
			LostWork:         value(lostWork),
			Restoring:        value(restoring),
		},
		Corruption: value(corruption),
	}
}
