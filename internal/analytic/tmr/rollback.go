package tmr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
)

// Under rollback each re-execution adds one fixed time to a task, and each reconfiguration another. So the atoms
// are the chances of those two counts. New replicas forget the past, so the states are followed only up to a reconfiguration.

// A tally has a chance for each number of re-executions.
type tally []float64

func (t *tally) addScaled(offset int, factor float64, other tally) {
	end := offset + len(other)
	if end > len(*t) {
		*t = append(*t, make(tally, end-len(*t))...)
	}
	floats.AddScaled((*t)[offset:end], factor, other)
}

// addSum adds the chances of the sum of two independent counts.
func (t *tally) addSum(a, b tally) {
	for count, chance := range a {
		if chance > 0 && len(b) > 0 {
			t.addScaled(count, chance, b)
		}
	}
}

// A service is that of one set of replicas. It has a tally for each number of pieces that they have passed.
type service struct {
	passed   []tally // on passing the last of these
	replaced []tally // on being replaced at the next
	pruned   float64
}

// A rollbackPlan lists the atoms of a task that rolls back.
type rollbackPlan struct {
	*walk
	negligible float64 // in one entry of a tally
	spent      float64
}

func (s *Solver) rollbackDistribution(reexecutions, tasks int) (analytic.Distribution, error) {
	w, err := s.walk(reexecutions, tasks)
	if err != nil {
		return nil, err
	}
	retries := w.total.retried / float64(tasks)
	replacements := w.total.replaced / float64(tasks)
	votes, times := float64(w.votes), float64(w.times)

	// An estimate of how far a count reaches before its chance is negligible, were it Poisson.
	reach := func(mean float64) float64 { return 1 + mean + 10*math.Sqrt(mean) + 40/max(1, -math.Log(mean)/2) }
	width := min(1+votes*times, times+reach(retries))
	following := 2 * votes * width * (3*min(1+times, width) + 1) * w.productEffort()
	joining := reach(replacements) * votes * votes * width * width
	effort := w.effort() + following + joining
	if !(effort <= maxRollbackEffort) {
		return nil, errTooManyAtoms
	}
	const entries = 1e4 // over which what may be left out is shared
	p := &rollbackPlan{walk: w, negligible: pruning * min(1, retries+replacements) / entries}
	return newDistribution(effort, func() (*atoms, error) { return p.enumerate(replacements) }), nil
}

func (p *rollbackPlan) overspent() bool { return p.spent > 2*maxRollbackEffort }

// enumerate lists the atoms: a comb for each number of reconfigurations, whose mean is given.
func (p *rollbackPlan) enumerate(replacements float64) (*atoms, error) {
	m := p.model
	first := p.serve(p.meanStart[0])
	fresh := p.serve(p.renewed)
	a := &atoms{period: p.backoff + m.Restore + p.period, pruned: first.pruned + replacements*fresh.pruned}
	done, replaced := first.passed[p.votes], first.replaced
	for round := 0; !p.overspent(); round++ {
		start := p.faultFreeTime() + float64(round)*(m.Reconfigure+m.Restore+p.period)
		if len(done) > 0 {
			a.direct = append(a.direct, comb{start: start, chances: slices.Clone(done)})
		}
		for piece := range replaced {
			a.pruned += p.trim(&replaced[piece])
		}
		if !slices.ContainsFunc(replaced, func(t tally) bool { return len(t) > 0 }) {
			accumulateTails(a.direct)
			return a, nil
		}
		done, replaced = p.renew(replaced, fresh)
	}
	return nil, errTooManyAtoms
}

// renew follows the new replicas that are brought in at each piece, until they finish the task or are replaced in turn.
func (p *rollbackPlan) renew(replaced []tally, fresh service) (done tally, again []tally) {
	again = make([]tally, p.votes)
	for piece, before := range replaced {
		left := p.votes - piece
		done.addSum(before, fresh.passed[left])
		for passed, since := range fresh.replaced[:left] {
			again[piece+passed].addSum(before, since)
			p.spent += float64(1 + 2*len(before)*len(since))
		}
	}
	return done, again
}

// trim drops a tally's negligible end, and returns its chance.
func (p *rollbackPlan) trim(t *tally) (dropped float64) {
	for len(*t) > 0 && (*t)[len(*t)-1] <= p.negligible {
		dropped += (*t)[len(*t)-1]
		*t = (*t)[:len(*t)-1]
	}
	return dropped
}

// serve follows a set of replicas through all the pieces of a task.
func (p *rollbackPlan) serve(hardware vector) service {
	s := service{passed: make([]tally, p.votes+1), replaced: make([]tally, p.votes)}
	negligible := p.negligible * p.fresh.success // a piece may take many sets
	begun := counted{hardware}
	for piece := 0; piece < p.votes && !p.overspent(); piece++ {
		var passed counted
		for count, v := range begun {
			for repeats := 0; repeats <= p.times && v.sum() > negligible && !p.overspent(); repeats++ {
				if repeats > 0 {
					v = v.after(p.wait)
				}
				for len(passed) <= count+repeats {
					passed = append(passed, nil)
				}
				passed[count+repeats].addScaled(1, v.times(p.pass))
				v = v.times(p.fail)
				p.spent += 3 * (p.productEffort() + lookupEffort)
				if repeats == p.times {
					s.replaced[piece].addScaled(count+repeats, 1, tally{v.sum()})
					v = nil
				}
			}
			s.pruned += v.sum()
		}
		for count, v := range passed {
			s.passed[piece+1] = append(s.passed[piece+1], v.sum())
			passed[count] = v.after(p.save)
		}
		begun = passed
	}
	return s
}
