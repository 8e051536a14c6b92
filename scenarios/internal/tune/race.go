package tune

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// An Outcome is what one replication gave.
type Outcome struct {
	Score  float64
	Events int64
	// Cut marks a replication that ran out of events. Its score is what it had reached, so a lower bound.
	Cut bool
}

// A Candidate simulates some settings in the given replications, each for at most so many events.
// All candidates meet the same faults.
type Candidate func(replications []int, events int64) ([]Outcome, error)

// Rules say how candidates are compared.
type Rules struct {
	Level float64 // the quantile of the scores that is to be least, or 0 for their mean
	// A candidate that keeps up gets the Most replications, or stops after the Fewest once it has taken so many Events.
	Fewest, Most int
	Events       int64
}

// An entrant is a candidate and its replications so far.
type entrant struct {
	run      Candidate
	outcomes []Outcome
	limit    int64 // of one replication's events
}

func (e *entrant) scores(n int) []float64 {
	scores := make([]float64, n)
	for i := range scores {
		scores[i] = e.outcomes[i].Score
	}
	return scores
}

func (e *entrant) events() (events int64) {
	for _, outcome := range e.outcomes {
		events += outcome.Events
	}
	return events
}

// open returns the replications that are cut short.
func (e *entrant) open() (replications []int) {
	for i, outcome := range e.outcomes {
		if outcome.Cut {
			replications = append(replications, i)
		}
	}
	return replications
}

// A race compares each candidate with the best so far, on growing numbers of paired replications.
type race struct {
	Rules
	propose func(values []float64) Candidate
	leader  *entrant
	lead    float64 // the leader's score
	// The leader's losses, and their spread and sum.
	losses        []float64
	spread, total float64
	threshold     float64 // the leader's quantile
	stalled       []*entrant
	err           error
}

const (
	firstReplications, growth = 32, 4
	firstLimit                = 4096
	// A candidate may take this many events, and so many more for each replication.
	baseAllowance, allowanceEach = 2_000_000, 100_000
	// clearly is how many standard errors behind a candidate must be to be dropped early.
	clearly = 3.5
)

// score returns the leader's score plus the candidate's gap to it. A candidate that is ahead takes the lead.
func (r *race) score(values []float64) float64 {
	e, finished := r.enter(values, firstReplications)
	score := r.standing(e)
	if finished && (r.leader == nil || score < r.lead) {
		r.crown(e, score)
		return score
	}
	if finished || score > r.lead {
		return score
	}
	return math.Inf(1)
}

// An estimate is a score, with the standard error of its gap to the best.
type estimate struct{ score, stdError float64 }

// measure is as precise for a loser as for the leader, which it leaves in place.
func (r *race) measure(values []float64) estimate {
	e, finished := r.enter(values, len(r.leader.outcomes))
	score := r.standing(e)
	if math.IsInf(score, 1) || !finished && len(e.open()) > 0 {
		return estimate{score: math.Inf(1)}
	}
	return estimate{score: score, stdError: r.gapError(e)}
}

func (r *race) fullScore(values []float64) float64 { return r.measure(values).score }

// gapError returns the standard error of an entrant's gap to the leader. It goes by batches, which serve a quantile too.
func (r *race) gapError(e *entrant) float64 {
	const mostBatches = 20
	n := min(len(e.outcomes), len(r.leader.outcomes))
	own, leading := e.scores(n), r.leader.scores(n)
	gaps := make([]float64, min(n, mostBatches))
	for i := range gaps {
		from, to := n*i/len(gaps), n*(i+1)/len(gaps)
		gaps[i] = r.objective(own[from:to]) - r.objective(leading[from:to])
	}
	return stat.StdErr(stat.StdDev(gaps, nil), float64(len(gaps)))
}

// enter runs a candidate, from n replications on, until it is finished, clearly behind or stalled.
func (r *race) enter(values []float64, n int) (e *entrant, finished bool) {
	e = &entrant{run: r.propose(values), limit: firstLimit}
	if e.run == nil || r.err != nil {
		return e, false
	}
	for ; ; n *= growth {
		if done := len(e.outcomes); done > 0 && done < r.Fewest {
			n = min(n, r.Fewest)
		}
		n = min(n, r.Most)
		for len(e.outcomes) < n {
			e.outcomes = append(e.outcomes, Outcome{Cut: true})
		}
		if !r.complete(e) {
			return e, false
		}
		if n == r.Most || n >= r.Fewest && e.events() > r.Events {
			return e, true
		}
	}
}

// complete runs the open replications under a growing limit. It reports whether the entrant is still in the race.
func (r *race) complete(e *entrant) bool {
	allowance := baseAllowance + allowanceEach*int64(min(len(e.outcomes), r.Fewest))
	open := e.open()
	for {
		outcomes, err := e.run(open, e.limit)
		if err != nil {
			r.err = err
			return false
		}
		for i, replication := range open {
			e.outcomes[replication] = outcomes[i]
		}
		if r.behind(e) {
			return false
		}
		open = e.open()
		if len(open) == 0 {
			return true
		}
		e.limit *= growth
		if e.limit*int64(len(open)) > allowance {
			r.stalled = append(r.stalled, e)
			return false
		}
	}
}

func (r *race) objective(scores []float64) float64 {
	if r.Level == 0 {
		return stat.Mean(scores, nil)
	}
	slices.Sort(scores)
	return stat.Quantile(r.Level, stat.Empirical, scores, nil)
}

// standing returns an entrant's score, measured from the leader's on the replications that they share.
func (r *race) standing(e *entrant) float64 {
	n := len(e.outcomes)
	if n == 0 || r.err != nil {
		return math.Inf(1)
	}
	if r.leader == nil {
		return r.objective(e.scores(n))
	}
	n = min(n, len(r.leader.outcomes))
	gap := r.objective(e.scores(n)) - r.objective(r.leader.scores(n))
	return r.lead + gap
}

func (r *race) crown(e *entrant, score float64) {
	n := len(e.outcomes)
	r.leader = e
	r.lead = score
	r.threshold = r.objective(e.scores(n))
	r.losses = r.lossesOf(e, n)
	mean, spread := stat.MeanStdDev(r.losses, nil)
	r.spread = spread
	r.total = mean * float64(n)
}

// lossesOf returns numbers whose mean ranks an entrant: its scores, or whether they pass the leader's quantile.
func (r *race) lossesOf(e *entrant, n int) []float64 {
	losses := e.scores(n)
	if r.Level == 0 {
		return losses
	}
	for i, score := range losses {
		losses[i] = 0
		if score > r.threshold {
			losses[i] = 1
		}
	}
	return losses
}

// behind reports whether an entrant is clearly worse than the leader, even if its cut replications ended where they are.
func (r *race) behind(e *entrant) bool {
	if r.leader == nil {
		return false
	}
	n := min(len(e.outcomes), len(r.losses))
	gaps := r.lossesOf(e, n)
	if stat.Mean(gaps, nil)*float64(n) > r.total {
		return true
	}
	for i := range gaps {
		gaps[i] -= r.losses[i]
	}
	gap, spread := stat.MeanStdDev(gaps, nil)
	// A few replications may lack the rare faults that a candidate insures against. The leader's spread has them.
	return gap > clearly*max(spread, r.spread)/math.Sqrt(float64(n))
}

// noise returns the standard error of the leader's mean.
func (r *race) noise() float64 { return r.spread / math.Sqrt(float64(len(r.losses))) }

// unjudged counts the stalled entrants that the last leader does not clearly beat.
func (r *race) unjudged() (count int) {
	for _, e := range r.stalled {
		if !r.behind(e) {
			count++
		}
	}
	return count
}
