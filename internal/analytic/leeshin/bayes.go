package leeshin

import (
	"math"

	"github.com/faultsim/faultsim/faults/dist"
)

// Hypotheses decide how long to retry when the active time of intermittent
// faults is one of several distributions (section 5).
//
// Two exponential hypotheses with an exponential benign time get the paper's
// backward induction. Otherwise a limit minimises the posterior mean of the
// cost under each hypothesis, as if the truth came out after this retry.
type Hypotheses struct {
	// RestartTime is the mean time to completion once retry is given up, under the prior.
	RestartTime float64

	model     Model
	active    []dist.Dist
	known     []*Solution // the optimum under each hypothesis
	choices   [][]choice  // for each hypothesis, the same limits
	induction *induction
}

// Weigh prepares decisions for the hypotheses, whose prior sums to 1. The
// model's own IntermittentActive is not used.
func (m Model) Weigh(active []dist.Dist, prior []float64) *Hypotheses {
	m = m.complete()
	h := &Hypotheses{model: m, active: active}
	all := limits(max(12, 2*limitsEach/max(2, len(active))), append([]dist.Dist{m.TransientActive}, active...)...)
	for i, d := range active {
		m.IntermittentActive = d
		h.known = append(h.known, m.Sketch(LeastCompletion))
		h.RestartTime += prior[i] * h.known[i].RestartTime
		h.choices = append(h.choices, make([]choice, len(all)))
		for j, limit := range all {
			h.choices[i][j] = m.choose(limit)
		}
	}
	h.induction = newInduction(m, active, h.known)
	return h
}

// Exact reports whether the decisions come from backward induction.
func (h *Hypotheses) Exact() bool { return h.induction != nil }

// Retry returns how long to retry a new or a returning fault, given the share
// of the work that is left and the probability of each hypothesis.
func (h *Hypotheses) Retry(shareLeft float64, returning bool, belief []float64) float64 {
	left := shareLeft * h.model.Work
	if h.induction != nil {
		if returning {
			return min(h.induction.repeat(left, belief), h.longestRepeat(shareLeft))
		}
		return h.firstByInduction(left, belief)
	}
	var healthy, benign [MaxHypotheses]float64
	for i, s := range h.known {
		healthy[i], benign[i] = s.Remaining(left)
		healthy[i] = s.RestartTime - healthy[i]
		benign[i] = s.RestartTime - benign[i]
	}
	limit, least := 0.0, 0.0
	for j := range h.choices[0] {
		var cost float64
		for i, p := range belief {
			if c := &h.choices[i][j]; returning {
				cost += p * c.repeatCost(benign[i])
			} else {
				cost += p * c.firstCost(healthy[i], benign[i])
			}
		}
		if cost < least {
			limit, least = h.choices[0][j].limit, cost
		}
	}
	return limit
}

// longestRepeat bounds the induction's limit, which takes no account of a permanent fault elsewhere.
func (h *Hypotheses) longestRepeat(shareLeft float64) (longest float64) {
	if h.model.Background.Permanent == 0 {
		return math.Inf(1)
	}
	for _, s := range h.known {
		longest = max(longest, s.Retry(shareLeft, true))
	}
	return longest
}

// MaxHypotheses is the most hypotheses that can be weighed.
const MaxHypotheses = 16

// limitsEach is how many retry limits each of two hypotheses offers.
const limitsEach = 48

// firstByInduction is the one-stage decision for a new fault: if it proves
// intermittent, the moment at which it calmed has moved the belief.
func (h *Hypotheses) firstByInduction(left float64, belief []float64) float64 {
	n := h.induction
	var healthy float64
	for i, s := range h.known {
		remaining, _ := s.Remaining(left)
		healthy += belief[i] * (s.RestartTime - remaining)
	}
	odds, saving := n.logOdds(belief), n.savingAt(left)
	choices := h.choices[0]
	var costs [3*limitsEach + 2]float64
	var saved float64
	best := 0
	for j := 1; j < len(choices); j++ {
		var length, calmed float64
		for i, p := range belief {
			length += p * h.choices[i][j].firstLength
			calmed += p * (h.choices[i][j].intermittent - h.choices[i][j-1].intermittent)
		}
		from := choices[j-1].limit
		when := min((from+choices[j].limit)/2, from+1/n.slow)
		saved += calmed * saving.at(odds+n.jump-n.drift*when)
		costs[j] = length - choices[j].transient*healthy - saved
		if costs[j] <= costs[best] {
			best = j
		}
	}
	if best == 0 || best+2 >= len(choices) {
		return choices[best].limit
	}
	// The lowest point of the parabola through the best limit and its neighbours.
	a := choices[best-1].limit
	b := choices[best].limit
	c := choices[best+1].limit
	falling := (costs[best] - costs[best-1]) / (b - a)
	rising := (costs[best+1] - costs[best]) / (c - b)
	return (a+b)/2 + (c-a)/2*falling/(falling-rising)
}

// Approximations are those of section 5.2, from Wald's sequential test.
type Approximations struct {
	WrongVerdict float64
	// Faults is the number of new faults until the confidence is reached, if
	// returning faults are retried as is best under the first hypothesis, or the second.
	Faults [2]float64
}

// Approximate returns the approximations when the given hypothesis is true. They
// exist only where Exact holds.
func (h *Hypotheses) Approximate(truth int, prior []float64, confidence float64) (a Approximations) {
	m := h.model
	barrier := math.Log(confidence / (1 - confidence))
	start := math.Log(prior[truth] / prior[1-truth])
	start = max(-barrier, min(barrier, start))
	a.WrongVerdict = (math.Exp(-start) - math.Exp(-barrier)) / (math.Exp(barrier) - math.Exp(-barrier))

	rate := 1 / h.active[truth].Mean()
	other := 1 / h.active[1-truth].Mean()
	reappear := 1 / m.Benign.Mean()
	perSample := math.Log(rate/other) - (rate-other)/rate // Kullback and Leibler's number
	const points = 200
	for j := range a.Faults {
		threshold := max(0, threshold(h.known[j]))
		information := 0.0
		for i := range points {
			// The appendix's integral. A retry censored at r yields the share F(r) of a sample's information.
			left := m.Work - m.Arrival.Quantile((float64(i)+0.5)/points*m.Arrival.CDF(m.Work))
			later := reappear * min(left, threshold) * math.Exp(-reappear*max(0, left-threshold))
			information += h.active[truth].CDF(h.Retry(left/m.Work, false, prior)) * perSample * (1 + later) / points
		}
		a.Faults[j] = (barrier - start) / (information * m.IntermittentShare)
	}
	return a
}
