package repairable

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/internal/hazard"
	"github.com/faultsim/faultsim/sim"
)

const (
	// forcing is the least chance that a biased excursion meets a failure before the next relief.
	forcing = 0.8
	// longShare of the biased repairs are drawn long, as it is those that lose a system.
	longShare = 0.8
	// leastHidden is the least share of a biased excursion's failures that are hidden, if any are.
	leastHidden = 0.5
	// excursionWork is the most that one excursion may cost.
	excursionWork = 1e7
)

// Excursions sample the rare failure of a Redundancy that need not be Markov. An excursion starts when
// a unit fails with all others up, and ends when all are up again. Each method returns an unbiased
// sample, or +Inf if it ran out of work. Excursions are not safe for concurrent use.
type Excursions struct {
	system       Redundancy
	first, later *hazard.Law
	repair       *hazard.Law // nil for no repair
	fixedRepair  bool
	longRepair   float64  // the mean cumulative hazard of a repair that is drawn long; that of a plain one is 1
	commonRate   float64  // of common failures, each of which is fatal
	overlap      *overlap // nil if failures are only forced one at a time
	main, branch walk
}

// NewExcursions returns nil if the failure times have no density, or if there
// are common failures that are not exponential, or that the system may outlive.
func NewExcursions(system Redundancy) *Excursions {
	_, hasDensity := system.Failure.(dist.Continuous)
	commonRate, commonIsFatal := fatalCommonRate(system)
	if !commonIsFatal || !hasDensity || math.IsInf(system.Failure.Mean(), 1) {
		return nil
	}
	x := &Excursions{system: system, later: hazard.Of(system.Failure), commonRate: commonRate}
	x.first = x.later
	if system.InService {
		x.first = x.later.Residual()
	}
	if system.Repair != nil {
		x.repair = hazard.Of(system.Repair)
		_, x.fixedRepair = system.Repair.(dist.Constant)
		x.longRepair = longRepairFor(system)
	}
	x.overlap = newOverlap(x)
	return x
}

// longRepairFor stretches repairs the more, the fewer of them must last while the spare units fail.
func longRepairFor(system Redundancy) float64 {
	const stretch = 1.5 // found by trial on Weibull and lognormal repairs
	sparesPerCrew := max(1, float64(system.Units-system.Needed)/float64(system.Crews))
	return stretch * (1 + sparesPerCrew)
}

// fatalCommonRate returns the rate of common failures in all domains, and whether each is fatal and comes without memory.
func fatalCommonRate(system Redundancy) (rate float64, ok bool) {
	if system.Common == nil {
		return 0, true
	}
	rate, exponential := dist.Rate(system.Common)
	fatal := system.CommonSize > system.Units-system.Needed
	if !exponential || !fatal || system.Units%system.CommonSize != 0 {
		return 0, false
	}
	return rate * float64(system.Units/system.CommonSize), true
}

// Regenerates reports that the system starts afresh whenever all units are up, and gets there again.
func (x *Excursions) Regenerates() bool {
	return x.later.Rate() > 0 && x.repair != nil && !x.hides()
}

func (x *Excursions) hides() bool { return x.system.Inspection > 0 && x.system.Hidden > 0 }

// Failure samples the chance that a cycle of a system that Regenerates ends in failure.
func (x *Excursions) Failure(stream *sim.Stream) float64 {
	x.startCycle(&x.branch)
	failure := x.unitsFirst() * x.followBiased(stream, math.Inf(1), x.commonRate)
	if x.commonRate > 0 {
		failure += x.commonRate * x.Life(stream)
	}
	return failure
}

// leavingRate is that of a system that Regenerates, while all units are up.
func (x *Excursions) leavingRate() float64 {
	return float64(x.system.Units)*x.later.Rate() + x.commonRate
}

// unitsFirst returns the chance that such a stay ends with the failure of one unit.
func (x *Excursions) unitsFirst() float64 {
	return float64(x.system.Units) * x.later.Rate() / x.leavingRate()
}

// Life samples the length of such a cycle.
func (x *Excursions) Life(stream *sim.Stream) float64 {
	w := &x.main
	x.startCycle(w)
	x.followPlainly(w, stream, math.Inf(1), excursionWork)
	if w.work > excursionWork {
		return math.Inf(1)
	}
	excursion := w.now
	if x.commonRate > 0 {
		excursion = -math.Expm1(-x.commonRate*w.now) / x.commonRate
	}
	return 1/x.leavingRate() + x.unitsFirst()*excursion
}

// Mission samples the chance of failing by a time. That is the sum, over the stays with all units up
// in a plain run, of the chance that the stay ends in a fatal excursion. One stay stands for all.
func (x *Excursions) Mission(stream *sim.Stream, length float64, budget int64) float64 {
	weight := x.depart(stream, length, budget)
	if weight > 0 && !math.IsInf(weight, 1) {
		weight *= x.followBiased(stream, length, 0)
	}
	if math.IsInf(weight, 1) {
		return weight
	}
	common := -math.Expm1(-x.commonRate * length)
	return common + (1-common)*weight
}

// Work returns the cost of the last Mission, in steps of one cohort of units.
func (x *Excursions) Work() int64 { return x.main.work + x.branch.work }

// Crowding samples the failures that follow the first in a plain excursion of a mission, which may be endless
// if the system Regenerates. Where they are many, repairs are slow, and the bias misses the usual ways to fail.
// Without repair there is only one way, and it returns 0.
func (x *Excursions) Crowding(stream *sim.Stream, length float64, budget int64) int {
	switch {
	case x.repair == nil:
		return 0
	case math.IsInf(length, 1):
		x.startCycle(&x.branch)
	default:
		weight := x.depart(stream, length, budget)
		if weight == 0 || math.IsInf(weight, 1) {
			return 0
		}
	}
	further, _ := x.followPlainly(&x.branch, stream, length, budget)
	return further
}

func (x *Excursions) start(w *walk) {
	*w = walk{cohorts: w.cohorts[:0], repairs: w.repairs[:0]}
	w.cohorts = append(w.cohorts, cohort{law: x.first, count: float64(x.system.Units)})
}

func (x *Excursions) startCycle(w *walk) {
	x.start(w)
	w.remove(0)
}

// depart leaves the branch at the first failure of an excursion, and returns its weight.
func (x *Excursions) depart(stream *sim.Stream, length float64, budget int64) float64 {
	w := &x.branch
	if x.repair == nil {
		x.start(w)
		return x.failBy(stream, length, x.stillToFail(w))
	}
	weight := x.chooseStay(stream, length, budget)
	if weight == 0 || math.IsInf(weight, 1) {
		return weight
	}
	w.work = 0
	return weight * x.failBy(stream, length-w.now, 1)
}

// chooseStay copies the start of one stay to the branch, by its chance of ending in time, and returns its weight.
func (x *Excursions) chooseStay(stream *sim.Stream, length float64, budget int64) float64 {
	w := &x.main
	x.start(w)
	var all, chosen float64
	for goesOn := true; goesOn && w.work <= budget; {
		chance := -math.Expm1(-w.lookAhead(length - w.now))
		if !(chance > 0) {
			break
		}
		all += chance
		if stream.Float64()*all <= chance {
			chosen = chance
			x.branch.copyFrom(w)
		}
		if !w.stepPlainly(stream, length-w.now) {
			break
		}
		_, goesOn = x.followPlainly(w, stream, length, budget)
	}
	switch {
	case w.work > budget:
		return math.Inf(1)
	case all == 0:
		return 0
	}
	return all / chosen
}

// failBy takes the branch to a failure within a window, and returns the weight, or 0 if there is none.
func (x *Excursions) failBy(stream *sim.Stream, window float64, wanted int) float64 {
	w := &x.branch
	hazard := w.lookAhead(window)
	if hazard > 0 && hazard < float64(wanted) {
		return w.force(stream, window, hazard, wanted)
	}
	if w.stepPlainly(stream, window) {
		return 1
	}
	return 0
}

func (x *Excursions) stillToFail(w *walk) int { return x.system.Units - x.system.Needed + 1 - w.down() }

// survival returns the chance of outliving a failure that has happened, but is not yet counted as down.
func (x *Excursions) survival(w *walk) float64 {
	if x.stillToFail(w) == 1 {
		return 0
	}
	return x.system.CoverageAt(w.down() + 1)
}

// followPlainly goes on from a failure. It returns the further failures, and whether all units came up again in time.
func (x *Excursions) followPlainly(w *walk, stream *sim.Stream, limit float64, budget int64) (further int, home bool) {
	for struck := true; w.work <= budget; {
		if struck {
			if stream.Float64() >= x.survival(w) {
				break
			}
			x.admit(w, stream, x.system.Hidden)
		}
		x.startRepairs(w, stream, false)
		if w.down() == 0 {
			return further, true
		}
		relief, left := w.untilRelief(), limit-w.now
		struck = w.stepPlainly(stream, min(relief, left))
		switch {
		case struck:
			further++
		case left <= relief:
			return further, false
		default:
			w.relieve(x.later)
		}
	}
	return further, false
}

// followBiased takes the branch on from a failure, and samples the chance that the excursion is fatal in time,
// and before a rival event of the given rate.
func (x *Excursions) followBiased(stream *sim.Stream, limit, rival float64) (fatal float64) {
	w := &x.branch
	weight := 1.0
	inOverlap := x.overlap != nil // until a repair ends
	if inOverlap {
		fatal = x.sampleOverlap(stream, limit, rival)
	}
	for struck := true; w.work <= excursionWork; {
		if struck && inOverlap && x.stillToFail(w) == 1 {
			return fatal // which counts this loss already
		}
		if struck {
			survival := x.survival(w)
			fatal += weight * (1 - survival) * math.Exp(-rival*w.now)
			weight *= survival
			if weight == 0 {
				return fatal
			}
			weight *= x.admit(w, stream, max(leastHidden, x.system.Hidden))
		}
		weight *= x.startRepairs(w, stream, true)
		if w.down() == 0 || weight == 0 {
			return fatal
		}
		var step float64
		step, struck = x.stepBiased(stream, limit)
		inOverlap = inOverlap && struck
		weight *= step
		if weight == 0 {
			return fatal
		}
	}
	return math.Inf(1)
}

// stepBiased takes the branch to its next failure or relief. The weight is 0 if the time has run out.
func (x *Excursions) stepBiased(stream *sim.Stream, limit float64) (weight float64, struck bool) {
	w := &x.branch
	relief, wanted := w.untilRelief(), x.stillToFail(w)
	if left := limit - w.now; left <= relief {
		return x.failBy(stream, max(0, left), wanted), true
	}
	hazard := w.lookAhead(relief)
	spared := min(1-forcing, math.Exp(-hazard))
	switch {
	case hazard == 0 || hazard >= float64(wanted):
		weight = 1
		struck = w.stepPlainly(stream, relief)
	case stream.Float64() < spared:
		weight = math.Exp(-w.advance(relief)) / spared
	default:
		weight = w.force(stream, relief, hazard, wanted) / (1 - spared)
		struck = true
	}
	if !struck {
		w.relieve(x.later)
	}
	return weight, struck
}

// admit counts a failed unit as down, hides it with the given chance, and returns the weight of that.
func (x *Excursions) admit(w *walk, stream *sim.Stream, hiding float64) float64 {
	switch {
	case !x.hides() || x.repair == nil:
		w.waiting++
		return 1
	case stream.Float64() >= hiding:
		w.waiting++
		return (1 - x.system.Hidden) / (1 - hiding)
	}
	w.hidden++
	w.untilInspection = x.system.Inspection - math.Mod(w.now, x.system.Inspection)
	return x.system.Hidden / hiding
}

// startRepairs gives waiting units to the free crews, and returns the weight of the times drawn.
func (x *Excursions) startRepairs(w *walk, stream *sim.Stream, biased bool) float64 {
	weight := 1.0
	for x.repair != nil && w.waiting > 0 && len(w.repairs) < x.system.Crews {
		hazard := stream.Exp()
		if biased && !x.fixedRepair {
			if stream.Float64() < longShare {
				hazard *= x.longRepair
			}
			weight /= 1 - longShare + longShare*math.Exp(hazard-hazard/x.longRepair)/x.longRepair
		}
		w.waiting--
		w.repairs = append(w.repairs, x.repair.AgeAt(hazard))
	}
	return weight
}
