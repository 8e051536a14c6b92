package leeshin

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// induction solves equations 18 to 20. The belief is held as the log odds of
// the faster hypothesis, which drift down at a steady rate during a retry and
// jump up when it succeeds. Times are held as savings against restarting, whose
// cost K is the posterior mean of what it is under each hypothesis.
type induction struct {
	fastIndex            int
	fast, slow, reappear float64 // mu0, mu1 and nu
	background           Background
	drift, jump          float64
	reach                float64 // the most work left at which a retry can pay

	savings []saving  // K - rho4, at even steps of work up to reach
	quit    []float64 // the log odds at which to give up (equation 19), at the same steps
}

const (
	oddsRange = 14.0
	oddsNodes = 701
	oddsStep  = 2 * oddsRange / (oddsNodes - 1)
	workNodes = 400
	maxSteps  = 20000
)

// A saving has a value at each node of the log odds.
type saving [oddsNodes]float64

func (r *saving) at(odds float64) float64 {
	at := (max(-oddsRange, min(oddsRange, odds)) + oddsRange) / oddsStep
	i := min(int(at), oddsNodes-2)
	return r[i] + (at-float64(i))*(r[i+1]-r[i])
}

// newInduction returns nil where the method does not apply, or would take too many steps.
func newInduction(m Model, active []dist.Dist, known []*Solution) *induction {
	if len(active) != 2 {
		return nil
	}
	first, ok0 := dist.Rate(active[0])
	second, ok1 := dist.Rate(active[1])
	reappear, ok2 := dist.Rate(m.Benign)
	if !ok0 || !ok1 || !ok2 || first == second || reappear == 0 {
		return nil
	}
	n := &induction{fast: max(first, second), slow: min(first, second), reappear: reappear, background: m.Background}
	if second > first {
		n.fastIndex = 1
	}
	n.drift, n.jump = n.fast-n.slow, math.Log(n.fast/n.slow)
	n.reach = max(1e-9*m.Work, min(m.Work, max(threshold(known[0]), threshold(known[1]))))
	substeps := math.Ceil(4 * (reappear + m.Background.Restarts) * n.reach / workNodes)
	if substeps*workNodes > maxSteps {
		return nil
	}
	n.solve(int(substeps), known[n.fastIndex].RestartTime, known[1-n.fastIndex].RestartTime)
	return n
}

// threshold is x2* where the times of an intermittent fault are exponential.
func threshold(s *Solution) float64 {
	active := s.model.IntermittentActive.Mean()
	benign := s.model.Benign.Mean()
	return benign / (active + benign) * (s.RestartTime - active)
}

func (n *induction) logOdds(belief []float64) float64 {
	return math.Log(belief[n.fastIndex] / belief[1-n.fastIndex])
}

// solve integrates equation 20 by Heun's method.
func (n *induction) solve(substeps int, fastRestart, slowRestart float64) {
	// The slice of a retry in which the odds fall from node i to the one below.
	var hazard, length, lasts, oddsAfter, benign, guess, before, after saving
	slice := oddsStep / n.drift
	for i := range oddsNodes {
		odds := float64(i)*oddsStep - oddsRange
		p := 1 / (1 + math.Exp(-odds))
		fast := dist.Exponential{Rate: n.fast}
		slow := dist.Exponential{Rate: n.slow}
		benign[i] = p*fastRestart + (1-p)*slowRestart
		hazard[i] = p*n.fast + (1-p)*n.slow
		length[i] = p*fast.LimitedMean(slice) + (1-p)*slow.LimitedMean(slice)
		lasts[i] = p*dist.Survival(fast, slice) + (1-p)*dist.Survival(slow, slice)
		oddsAfter[i] = odds + n.jump - n.drift*(length[i]-slice*lasts[i])/(1-lasts[i])
	}
	slope := func(benign, out *saving) {
		retrying := max(0, benign[0]-1/hazard[0]) // K - rho3
		for i := range out {
			retrying = max(0, -length[i]+(1-lasts[i])*benign.at(oddsAfter[i])+lasts[i]*retrying)
			out[i] = n.reappear*(retrying-benign[i]) - 1 - n.background.Retrying - n.background.Restarts*benign[i]
		}
	}
	step := n.reach / workNodes / float64(substeps)
	for range workNodes + 1 {
		n.savings, n.quit = append(n.savings, benign), append(n.quit, n.quitOdds(&benign, &hazard))
		for range substeps {
			slope(&benign, &before)
			for i := range guess {
				guess[i] = benign[i] + step*before[i]
			}
			slope(&guess, &after)
			for i := range benign {
				benign[i] += step * (before[i] + after[i]) / 2
			}
		}
	}
}

// quitOdds finds the root of equation 19.
func (n *induction) quitOdds(benign, hazard *saving) float64 {
	var previous float64
	for i := range oddsNodes {
		odds := float64(i)*oddsStep - oddsRange
		loss := 1/hazard[i] - benign.at(odds+n.jump)
		if loss <= 0 && i == 0 {
			return math.Inf(-1)
		} else if loss <= 0 {
			return odds - oddsStep*loss/(loss-previous)
		}
		previous = loss
	}
	return math.Inf(1)
}

// workRounding is the share by which rounding may carry a place past the end of the work.
const workRounding = 1e-12

func (n *induction) repeat(left float64, belief []float64) float64 {
	at := left / n.reach * workNodes
	if at > workNodes*(1+workRounding) {
		return 0
	}
	i := min(int(at), workNodes-1)
	quit := n.quit[i] + (at-float64(i))*(n.quit[i+1]-n.quit[i])
	if math.IsInf(n.quit[i], 0) || math.IsInf(n.quit[i+1], 0) {
		quit = n.quit[int(at+0.5)]
	}
	if math.IsInf(quit, 0) {
		return max(0, -quit)
	}
	return max(0, (n.logOdds(belief)-quit)/n.drift)
}

// A scaledSaving is K - rho4 at some work left. Beyond reach no retry is made, and it has a closed form.
type scaledSaving struct {
	*saving
	factor, offset float64
}

func (s scaledSaving) at(odds float64) float64 { return s.offset + s.factor*s.saving.at(odds) }

func (n *induction) savingAt(left float64) scaledSaving {
	beyond := n.reappear * max(0, left-n.reach)
	return scaledSaving{&n.savings[int(min(1, left/n.reach)*workNodes+0.5)], math.Exp(-beyond), math.Expm1(-beyond) / n.reappear}
}
