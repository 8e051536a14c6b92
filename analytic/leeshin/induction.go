package leeshin

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// induction solves equations 18 to 20. The belief is held as the log odds of
// the faster hypothesis, which drift down at a steady rate during a retry and
// jump up when it succeeds.
type induction struct {
	fastIndex            int
	fast, slow, reappear float64 // mu0, mu1 and nu
	drift, jump          float64
	restart              float64 // K
	reach                float64 // the most work left at which a retry can pay

	risks []risk    // rho4, at even steps of work up to reach
	quit  []float64 // the log odds at which to give up (equation 19), at the same steps
}

const (
	oddsRange = 14.0
	oddsNodes = 701
	oddsStep  = 2 * oddsRange / (oddsNodes - 1)
	workNodes = 400
	maxSteps  = 20000
)

// A risk is the mean time to completion at each node of the log odds.
type risk [oddsNodes]float64

func (r *risk) at(odds float64) float64 {
	at := (max(-oddsRange, min(oddsRange, odds)) + oddsRange) / oddsStep
	i := min(int(at), oddsNodes-2)
	return r[i] + (at-float64(i))*(r[i+1]-r[i])
}

// newInduction returns nil where the method does not apply, or would take too many steps.
func newInduction(m Model, active []dist.Dist, restart float64) *induction {
	if len(active) != 2 {
		return nil
	}
	first, ok0 := dist.Rate(active[0])
	second, ok1 := dist.Rate(active[1])
	reappear, ok2 := dist.Rate(m.Benign)
	if !ok0 || !ok1 || !ok2 || first == second || reappear == 0 {
		return nil
	}
	n := &induction{fast: max(first, second), slow: min(first, second), reappear: reappear, restart: restart}
	if second > first {
		n.fastIndex = 1
	}
	n.drift, n.jump = n.fast-n.slow, math.Log(n.fast/n.slow)
	n.reach = max(1e-9*m.Work, min(m.Work, n.threshold(n.fast)))
	substeps := math.Ceil(4 * reappear * n.reach / workNodes)
	if substeps*workNodes > maxSteps {
		return nil
	}
	n.solve(int(substeps))
	return n
}

// threshold is x2* for a known rate.
func (n *induction) threshold(rate float64) float64 {
	return rate / (rate + n.reappear) * (n.restart - 1/rate)
}

func (n *induction) logOdds(belief []float64) float64 {
	return math.Log(belief[n.fastIndex] / belief[1-n.fastIndex])
}

// solve integrates equation 20 by Heun's method.
func (n *induction) solve(substeps int) {
	// The slice of a retry in which the odds fall from node i to the one below.
	var hazard, length, lasts, oddsAfter risk
	slice := oddsStep / n.drift
	for i := range oddsNodes {
		odds := float64(i)*oddsStep - oddsRange
		p := 1 / (1 + math.Exp(-odds))
		fast, slow := dist.Exponential{Rate: n.fast}, dist.Exponential{Rate: n.slow}
		hazard[i] = p*n.fast + (1-p)*n.slow
		length[i] = p*fast.LimitedMean(slice) + (1-p)*slow.LimitedMean(slice)
		lasts[i] = p*dist.Survival(fast, slice) + (1-p)*dist.Survival(slow, slice)
		oddsAfter[i] = odds + n.jump - n.drift*(length[i]-slice*lasts[i])/(1-lasts[i])
	}
	slope := func(benign, out *risk) {
		retrying := min(n.restart, 1/hazard[0]+benign[0]) // rho3
		for i := range out {
			retrying = min(n.restart, length[i]+(1-lasts[i])*benign.at(oddsAfter[i])+lasts[i]*retrying)
			out[i] = 1 + n.reappear*(retrying-benign[i])
		}
	}
	var benign, guess, before, after risk
	step := n.reach / workNodes / float64(substeps)
	for range workNodes + 1 {
		n.risks, n.quit = append(n.risks, benign), append(n.quit, n.quitOdds(&benign, &hazard))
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
func (n *induction) quitOdds(benign, hazard *risk) float64 {
	var previous float64
	for i := range oddsNodes {
		odds := float64(i)*oddsStep - oddsRange
		loss := benign.at(odds+n.jump) + 1/hazard[i] - n.restart
		if loss <= 0 && i == 0 {
			return math.Inf(-1)
		} else if loss <= 0 {
			return odds - oddsStep*loss/(loss-previous)
		}
		previous = loss
	}
	return math.Inf(1)
}

func (n *induction) repeat(left float64, belief []float64) float64 {
	at := left / n.reach * workNodes
	if at > workNodes*(1+1e-12) {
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

// A scaledRisk is rho4 at some work left. Beyond reach no retry is made, and rho4 has a closed form.
type scaledRisk struct {
	*risk
	factor, offset float64
}

func (s scaledRisk) at(odds float64) float64 { return s.offset + s.factor*s.risk.at(odds) }

func (n *induction) riskAt(left float64) scaledRisk {
	beyond := n.reappear * max(0, left-n.reach)
	return scaledRisk{&n.risks[int(min(1, left/n.reach)*workNodes+0.5)], math.Exp(-beyond), -math.Expm1(-beyond) * (n.restart + 1/n.reappear)}
}
