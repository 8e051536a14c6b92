package uncertain

import (
	"math"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// race returns a sheet with the exact completion times of two policies.
func race(bold, safe float64) *sheet.Sheet {
	s := &sheet.Sheet{Advice: &result.Advice{
		Measure: measures.CompletionTime.Name, Indifference: 0.01, Options: []result.Option{{Policy: "bold"}, {Policy: "safe"}},
	}}
	s.Row("bold", measures.CompletionTime).Exact = sheet.Known(bold)
	s.Row("safe", measures.CompletionTime).Exact = sheet.Known(safe)
	return s
}

func TestCandidatesAreRankedByTheirMeans(t *testing.T) {
	r := &result.Result{Unit: "h", Conclusion: "bold is best."}
	base := Base{
		Nominal: race(100, 110), Confidence: DefaultConfidence,
		Draws:  []*sheet.Sheet{race(90, 100), race(100, 110), race(120, 121), race(290, 190)},
		Probes: [][2]*sheet.Sheet{{race(110, 109), race(112, 111)}, {race(90, 100), race(290, 190)}},
	}
	Summarize(r, []Input{{Path: "write"}, {Path: "rate"}}, []Base{base})
	u := r.Uncertainty[0]
	bold, safe := u.Candidates[0], u.Candidates[1]
	wantNear(t, "bold's chance", bold.ChanceBest, 0.75, 0)
	wantNear(t, "safe's chance", safe.ChanceBest, 0.5, 0)
	wantNear(t, "bold's regret", bold.Regret, 100.0/500, 1e-12)
	wantNear(t, "safe's regret", safe.Regret, 21.0/500, 1e-12)

	rate := u.Influence[0]
	wantNear(t, "safe's time at a high rate", rate.AtHigh, 190, 0)
	if rate.Path != "rate" || rate.BetterAtHigh != nil || rate.BetterAtLow == nil || rate.BetterAtLow.Policy != "bold" {
		t.Errorf("the weightiest input is %+v, want rate, at whose low end bold does better", rate)
	}
	const want = "With safe, completion_time is 110 h, and from 100 h to 190 h given the doubt about rate and write. " +
		"On average safe stays within 4.2% of the best, and it is as good as any in 50% of the draws. At the nominal values: bold is best."
	if r.Conclusion != want {
		t.Errorf("got  %s\nwant %s", r.Conclusion, want)
	}
}

func TestADrawThatNoneCanFinishDoesNotTieTheCandidates(t *testing.T) {
	never := math.Inf(1)
	r := &result.Result{}
	Summarize(r, nil, []Base{{Nominal: race(2, 1), Draws: []*sheet.Sheet{race(2, 1), race(never, never)}, Confidence: 0.5}})
	u := r.Uncertainty[0]
	wantNear(t, "safe's chance of finishing", u.Candidates[1].ChanceMeets, 0.5, 0)
	wantNear(t, "its mean time", u.Ranges[1].Mean, never, 0)
	if u.Advised.Policy != "safe" || len(r.Notes) != 2 {
		t.Errorf("%s is advised, with the notes %q; want safe, and a note on the draw and on the means", u.Advised.Policy, r.Notes)
	}
}

func TestAStandingGoesByEnoughDraws(t *testing.T) {
	open := func(low, value, high, limit float64) design.Assessment {
		check := result.Requirement{Standing: result.Undecided, Low: sheet.Known(low), Value: sheet.Known(value), High: sheet.Known(high)}
		check.Limit = sheet.Known(limit)
		return design.Assessment{Standing: result.Undecided, MeetsAtBest: true, Requirements: []result.Requirement{check}}
	}
	closeCall := open(0.79, 0.81, 0.83, 0.8)
	neverSeen := open(0, 0, 0.01, 1e-6)
	cases := []struct {
		meets, fails int
		rest         design.Assessment
		want         result.Standing
	}{
		{90, 10, closeCall, result.Meets},
		{89, 11, closeCall, result.Fails},
		{82, 9, closeCall, result.Undecided},
		{80, 0, closeCall, result.Meets},
		{0, 0, neverSeen, result.Undecided},
	}
	c := &contest{confidence: 0.9, draws: 100}
	for _, one := range cases {
		draws := slices.Concat(
			slices.Repeat([]design.Assessment{{Standing: result.Meets}}, one.meets),
			slices.Repeat([]design.Assessment{{Standing: result.Fails}}, one.fails),
			slices.Repeat([]design.Assessment{one.rest}, c.draws-one.meets-one.fails),
		)
		if got := c.standing(draws); got != one.want {
			t.Errorf("with %d draws that meet and %d that fail, got %s, want %s", one.meets, one.fails, got, one.want)
		}
	}
	if chance := c.chanceMeets(candidate{draws: slices.Repeat([]design.Assessment{neverSeen}, c.draws)}); chance != nil {
		t.Errorf("draws that only bound the measure give a chance of %v", *chance)
	}
}
