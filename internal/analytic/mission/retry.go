package mission

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// retries follows a task on one faultless copy. The faults that outlast a retry and those that do not are
// independent Poisson processes in the time at work: the former restart the task, and the latter only delay it.
type retries struct {
	Simplex
	outlasting, brief float64 // the rates of the two
	worked            law     // the time at work until the latest restart
	// By the number of restarts: the end of the task, and the next call for a spare.
	ends, calls []law
	neglected   []float64
}

// retryCourses returns those of a module whose errors are retried, from each state.
func (m Simplex) retryCourses() []course {
	m.Retry = min(m.Retry, 2*m.Deadline) // waiting on could not make the task any more late
	vanishes, outlasts := ending(m.Module.VanishRate, m.Retry), math.Exp(-m.Module.VanishRate*m.Retry)
	r := &retries{
		Simplex: m, worked: certain(0),
		outlasting: m.rate() * (m.Module.PermanentShare + m.Module.TransientShare*outlasts),
		brief:      m.rate() * m.Module.TransientShare * vanishes,
	}
	return []course{faultless: r.course(1, 0, 0), permanent: r.course(0, 0, 1), transient: r.course(0, vanishes, outlasts)}
}

// course follows a task that, by some chances, begins at once, after a retry that succeeds, or after one that fails.
func (r *retries) course(atOnce, succeeds, fails float64) course {
	restarts := 0
	begin := func(laws []law) (l law) {
		l.add(laws[restarts], 0, atOnce)
		if succeeds > 0 {
			l.add(r.budget.plusExponential(laws[restarts], r.Module.VanishRate, r.Retry), 0, succeeds)
		}
		if restarts > 0 {
			l.add(laws[restarts-1], r.Retry+r.Reconfigure, fails)
		}
		return l
	}
	return func() (end law, call split) {
		if restarts == len(r.ends) {
			r.extend()
		}
		end = begin(r.ends)
		call = begin(r.calls).split(r.Deadline)
		if restarts == 0 {
			call.add(certain(r.Retry).split(r.Deadline), fails)
		}
		for _, chance := range r.neglected[:restarts+1] {
			call.err += chance
		}
		restarts++
		return end, call
	}
}

// extend follows one more attempt at the task.
func (r *retries) extend() {
	stopped := float64(len(r.ends)) * (r.Retry + r.Reconfigure)
	end, endNeglected := r.withBriefFaults(r.worked.moved(r.Work, math.Exp(-r.outlasting*r.Work)), stopped)
	r.worked = r.budget.plusExponential(r.worked, r.outlasting, r.Work).moved(0, ending(r.outlasting, r.Work))
	call, callNeglected := r.withBriefFaults(r.worked, stopped+r.Retry)
	r.ends = append(r.ends, end)
	r.calls = append(r.calls, call)
	r.neglected = append(r.neglected, endNeglected+callNeglected)
}

// withBriefFaults adds to a time at work a fixed delay, and the retries that succeed in it, by Horner's rule on their number.
// How late a late task is does not matter, so all such are one atom.
func (r *retries) withBriefFaults(worked law, delay float64) (delayed law, neglected float64) {
	horizon := r.Deadline - delay
	total := worked.split(horizon)
	if r.brief == 0 || total.inTime == 0 {
		return worked.moved(delay, 1), 0
	}
	whole := total.inTime
	worked = worked.until(horizon)
	_, longest := worked.span()
	beyond := func(faults int) float64 { return whole * mathext.GammaIncReg(float64(faults+1), r.brief*longest) }
	allowed := max(neglectedShare*min(whole, r.leastFailure()), negligibleShare*whole)
	most := 0
	for beyond(most) > allowed {
		most++
	}
	negligible := allowed / 100
	var sum law
	for faults := most; faults >= 0 && !r.budget.isSpent(); faults-- {
		fewer := sum
		sum = fewer.plusExponentialTo(negligible, r.Module.VanishRate, r.Retry)
		r.budget.chargeConvolution(fewer, sum)
		total.add(sum.split(horizon), 1)
		sum = sum.until(horizon)
		chance := func(t float64) float64 { return distuv.Poisson{Lambda: r.brief * t}.Prob(float64(faults)) }
		sum.add(worked.given(negligible, chance), 0, 1)
	}
	delayed.add(sum, delay, 1)
	delayed.add(certain(2*r.Deadline), 0, total.late)
	return delayed, allowed + total.err
}

// leastFailure returns a lower bound on the chance that a task fails: that of too many restarts.
func (r *retries) leastFailure() float64 {
	inTime := math.Floor(max(0, r.Deadline-r.Work) / (r.Retry + r.Reconfigure))
	return math.Pow(ending(r.outlasting, r.Work), min(inTime, r.mostReconfigurations())+1)
}
