package tmr

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// enumerate lists the atoms of the completion time.
func (p *plan) enumerate() *atoms {
	s := p.solver
	a := &atoms{period: s.period}
	powers := p.passPowers()
	ending, again := p.follow(p.fresh, powers)
	a.ending = ending
	// What a later cycle leaves out is missed once for each time that one begins.
	a.pruned = p.fresh.pruned * p.replaced / p.success
	for _, first := range p.firsts {
		done, replaced := cloneCombs(ending), again
		if p.carriesOver {
			done, replaced = p.follow(first, powers)
		}
		a.direct = append(a.direct, done...)
		a.pruned += first.pruned
		for range p.rounds {
			a.pruned += p.trim(&replaced)
			if len(replaced.chances) == 0 {
				break
			}
			a.renewed = append(a.renewed, replaced)
			replaced = convolve(replaced, again)
		}
		a.pruned += floats.Sum(replaced.chances)
	}
	accumulateTails(a.direct)
	accumulateTails(a.renewed)
	return a
}

// accumulateTails adds each chance to all before it in its comb.
func accumulateTails(combs []comb) {
	for _, c := range combs {
		for i := len(c.chances) - 2; i >= 0; i-- {
			c.chances[i] += c.chances[i+1]
		}
	}
}

func cloneCombs(combs []comb) []comb {
	clones := slices.Clone(combs)
	for i := range clones {
		clones[i].chances = slices.Clone(clones[i].chances)
	}
	return clones
}

// passPowers returns Pass to each power that the plan tabulates, from the first.
func (p *plan) passPowers() []dense.Matrix {
	powers := []dense.Matrix{p.solver.pass}
	for len(powers) < p.powers-1 {
		powers = append(powers, dense.Product(powers[len(powers)-1], p.solver.pass))
	}
	return powers
}

// passing returns the hardware that passes some votes in a row.
func passing(v vector, votes int, powers []dense.Matrix) vector {
	for votes > 0 {
		step := min(votes, len(powers))
		v = v.times(powers[step-1])
		votes -= step
	}
	return v
}

// follow returns the times at which a cycle finishes the task, and those at which it has replaced the replicas.
func (p *plan) follow(r route, powers []dense.Matrix) (done []comb, replaced comb) {
	s := p.solver
	begun := []vector{r.hardware} // by the pieces lost beyond one for each failed attempt
	for n := range r.attempts {
		elapsed := float64(n) * (s.period + s.backoff)
		passed := comb{start: elapsed + float64(s.votes)*s.period}
		for i := range begun {
			passed.chances = append(passed.chances, begun[i].dot(s.attempt.passes))
		}
		done = append(done, passed)
		begun = s.failures(begun, powers)
		for i := range begun {
			begun[i] = begun[i].after(s.wait)
		}
		replaced.start = elapsed + s.period + s.model.Reconfigure
	}
	if r.replaced > 0 {
		for i := range begun {
			replaced.chances = append(replaced.chances, begun[i].sum())
		}
	}
	return done, replaced
}

// failures returns the hardware after a failed attempt: entry k is the sum of begun[k-j] Pass^j Fail
// over the votes j. A sliding sum would subtract, so each is split where a block of `votes` entries ends.
func (s *Solver) failures(begun []vector, powers []dense.Matrix) []vector {
	running := make([]vector, len(begun)+s.votes-1)
	for block := 0; block < len(running); block += s.votes {
		var inBlock vector
		for k := block; k < min(block+s.votes, len(running)); k++ {
			inBlock = inBlock.times(s.pass)
			if k < len(begun) {
				inBlock.addScaled(1, begun[k])
			}
			running[k] = inBlock
		}
		var earlier vector // the attempts of the block before that still run at k, as they were when this one began
		for i := min(block, len(begun)) - 1; i > max(0, block-s.votes); i-- {
			arrived := passing(begun[i], block-i, powers)
			earlier.addScaled(1, arrived)
			k := i + s.votes - 1
			moved := passing(earlier, k-block, powers)
			running[k].addScaled(1, moved)
		}
	}
	for k := range running {
		running[k] = running[k].times(s.fail)
	}
	return running
}

// trim replaces a comb by a copy without its negligible ends, and returns their chance.
func (p *plan) trim(c *comb) (dropped float64) {
	kept := c.chances
	least := p.negligible / float64(p.rounds*max(1, len(kept)))
	for len(kept) > 0 && kept[0] <= least {
		dropped += kept[0]
		kept = kept[1:]
	}
	c.start += float64(len(c.chances)-len(kept)) * p.solver.period
	for len(kept) > 0 && kept[len(kept)-1] <= least {
		dropped += kept[len(kept)-1]
		kept = kept[:len(kept)-1]
	}
	c.chances = slices.Clone(kept)
	return dropped
}

// convolve returns the atoms of the sum of two times. A Fourier transform would lose the small chances.
func convolve(a, b comb) comb {
	if len(b.chances) == 0 {
		return comb{}
	}
	sum := comb{start: a.start + b.start, chances: make([]float64, len(a.chances)+len(b.chances)-1)}
	for i, chance := range b.chances {
		floats.AddScaled(sum.chances[i:i+len(a.chances)], chance, a.chances)
	}
	return sum
}
