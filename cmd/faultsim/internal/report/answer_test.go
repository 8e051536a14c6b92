package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/answer"
	"github.com/faultsim/faultsim/scenarios/result"
)

func wantMatches(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).MatchString(text) {
			t.Errorf("no %s in\n%s", pattern, text)
		}
	}
}

// answerSummary holds a summary to one screen, with the conclusion first.
func answerSummary(t *testing.T, r *result.Result) string {
	t.Helper()
	text := written(t, Summary, r)
	paragraphs := strings.Split(text, "\n\n")
	if strings.Count(text, "\n") > screen || strings.Join(strings.Fields(paragraphs[1]), " ") != r.Conclusion {
		t.Errorf("too long, or not led by the conclusion:\n%s", text)
	}
	return text
}

func TestTheAdvisedCandidateStandsAmongItsNeighbours(t *testing.T) {
	r := run(t, "choose-parity", "choose.parity={from: 1, to: 12, points: 12}")
	wantMatches(t, answerSummary(t, r), `^3 .* fails\n4 .* meets, advised\n5 .* meets$`, "of the 12 candidates")
	wantMatches(t, written(t, All, r), `^12 .* meets$`)
}

func TestTheNearestIsNotCalledAdvised(t *testing.T) {
	text := answerSummary(t, run(t, "choose-parity", "choose.parity=[1, 2]"))
	wantMatches(t, text, `^2 .* fails, nearest$`)
}

func TestASweepShowsTheAdviceAtEachPoint(t *testing.T) {
	r := run(t, "choose-parity", "sweep={redundancy.repair.mean: [1h, 3d]}")
	wantMatches(t, answerSummary(t, r), `^1 h +3 .* meets\n3 d +4 .* meets$`)
}

func TestALongSweepOfChoicesKeepsToOneScreen(t *testing.T) {
	r := run(t, "choose-parity", "choose.parity=[3, 4]", "sweep={redundancy.repair.mean: {from: 1h, to: 3d, points: 40}}")
	wantMatches(t, answerSummary(t, r), "of the 40 points")
}

func TestASummaryGivesRangesChancesAndInfluences(t *testing.T) {
	text := answerSummary(t, run(t, "uncertain-job", "run.draws=16"))
	wantMatches(t, text, `chance best +regret`, `^daly .* advised$`, `^goodput( +0\.\d+){4}$`, `^mtbf +8000 h to 32000 h .*\nwrite `)
}

func TestTheNominalRowsGiveWayToTheAnswer(t *testing.T) {
	r := run(t, "choose-parity", "measures=null", "uncertain={redundancy.failure.rate: {between: [0.008, 0.012]}}", "run.draws=4")
	wantMatches(t, answerSummary(t, r), `^1 .* fails$`, `^6 .* meets$`, `^redundancy.failure.rate +0.008 to 0.012 `)
}

func TestRoundingNeverMakesACertainty(t *testing.T) {
	nearlyOne := new(result.Number(0.9999987))
	if got := chance(nearlyOne); got != "99.9%" {
		t.Errorf("the chance is %s", got)
	}
	if got := new(answer.Answer).Amount(nearlyOne, false); got != "0.9999987" {
		t.Errorf("the amount is %s", got)
	}
}
