package pilot

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
)

const (
	// A variance is taken from focusTrials. It is unknown if their weights are worth under fewestFocusHits equal ones.
	focusTrials, fewestFocusHits = 4000, 25
	// leastFocusGain is well beyond the error of such a variance.
	leastFocusGain = 1.5
)

// FocusPays reports that a focused bias clearly lowers the variance of the outcome that needs the most replications.
// It does where one fault is enough for that outcome, and then saves about half of them.
func (p *Plan) FocusPays(m modules.Machine, outcomes []Outcome) bool {
	tried := *p
	tried.Focused = true
	focused := tried.worstVariance(m, outcomes)
	if math.IsInf(focused, 1) {
		return false
	}
	tried.Focused = false
	return tried.worstVariance(m, outcomes) > leastFocusGain*focused
}

// worstVariance returns the largest of one replication, over the square of its mean, among the plan's outcomes.
// It is infinite if the trials do not show one of them.
func (p *Plan) worstVariance(m modules.Machine, outcomes []Outcome) (worst float64) {
	bias := p.Bias(m)
	for _, o := range outcomes {
		if !slices.Contains(p.Outcomes, o.Name) {
			continue
		}
		t := o.count(m, bias, focusTrials, focusTrials)
		if t.squares == 0 {
			return math.Inf(1)
		}
		effectiveHits := t.weights * t.weights / t.squares
		if effectiveHits < fewestFocusHits {
			return math.Inf(1)
		}
		worst = max(worst, float64(t.trials)/effectiveHits-1)
	}
	return worst
}
