package uncertain

import (
	"cmp"
	"slices"

	"github.com/faultsim/faultsim/scenarios/internal/design"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/result"
)

// DefaultConfidence is the share of the draws in which a candidate must meet the requirements, unless the scenario says.
const DefaultConfidence = 0.9

// ConfidenceKey declares the key confidence.
var ConfidenceKey = keys.Optional("confidence", keys.Number(format.Range{Max: 1, OpenMin: true, Percent: true}),
	"With uncertain, the share of the draws in which a candidate must meet the requirements (0.9).")

// Summarize fills in a result's uncertainty, makes its choices go by the draws, and leads its conclusion with the range.
// The result has all that the nominal points give, and its requirements are ready to be judged.
// The bases of one point of the sweep follow each other.
func Summarize(r *result.Result, inputs []Input, bases []Base) {
	var reports []report
	for _, designs := range byPoint(bases) {
		if one, hasDraws := summarizePoint(designs, inputs, string(r.Unit)); hasDraws {
			reports = append(reports, one)
			r.Uncertainty = append(r.Uncertainty, one.withoutEmptyRanges())
		}
	}
	if len(reports) == 0 {
		return
	}
	r.Notes = slices.Insert(r.Notes, 0, notesOn(reports)...)
	nominal := r.Conclusion
	pending := result.RequirementsOf(r)
	judgeNominal := pending.Judge
	if judgeNominal == nil {
		r.Conclusion = conclusion(reports, nominal)
		return
	}
	findings := r.Findings
	pending.Judge = func(alpha float64) {
		judgeNominal(alpha)
		replaceChoices(r.Choices, reports)
		var advice string
		advice, r.Findings = reports[0].question.Conclusion(r.Choices)
		r.Conclusion = conclusionOfChoice(reports, advice)
		if len(bases) == 1 && reports[0].upholdsNominal() {
			r.Conclusion = sentences(r.Conclusion, asNominal(nominal))
			r.Findings = findings
		}
	}
}

func (r report) withoutEmptyRanges() result.Uncertainty {
	u := r.Uncertainty
	isEmpty := func(one result.Range) bool { return cmp.Or(one.Mean, one.P5, one.P50, one.P95) == nil }
	u.Ranges = slices.DeleteFunc(slices.Clone(u.Ranges), isEmpty)
	return u
}

func replaceChoices(choices []result.DesignChoice, reports []report) {
	drawn := map[string]result.DesignChoice{}
	for _, r := range reports {
		drawn[r.Point.String()] = r.choice
	}
	for i, nominal := range choices {
		if choice, found := drawn[nominal.Point.String()]; found {
			choice.PassedOver = nominal.PassedOver
			choices[i] = choice
		}
	}
}

// upholdsNominal reports that the draws choose the policy that the nominal values do, or that there are no policies.
func (r report) upholdsNominal() bool {
	advice := r.candidates[r.advised].base.Nominal.Advice
	return advice == nil || r.choice.Best != nil && r.choice.Best.Policy == advice.Policy
}

// byPoint groups the bases that exist by their point of the sweep.
func byPoint(bases []Base) (points [][]*Base) {
	for i := range bases {
		b := &bases[i]
		last := len(points) - 1
		switch {
		case b.Nominal == nil:
		case last >= 0 && points[last][0].Sweep.String() == b.Sweep.String():
			points[last] = append(points[last], b)
		default:
			points = append(points, []*Base{b})
		}
	}
	return points
}

// A report is all that the draws say at one point of the sweep.
type report struct {
	result.Uncertainty
	*contest
	choice  result.DesignChoice
	advised int // among the candidates
	leftOut int // draws in which no candidate can finish
	unit    string
}

func summarizePoint(designs []*Base, inputs []Input, unit string) (r report, hasDraws bool) {
	run := drawsRun(designs)
	if len(run) == 0 {
		return r, false
	}
	r.unit = unit
	r.contest = &contest{question: designs[0].question(), confidence: designs[0].Confidence, draws: len(run)}
	r.Uncertainty = result.Uncertainty{Point: designs[0].Sweep, Draws: len(run), Ranges: []result.Range{}}
	for _, b := range designs {
		draws := make([]*sheet.Sheet, len(run))
		for i, draw := range run {
			draws[i] = b.Draws[draw]
		}
		r.candidates = append(r.candidates, candidatesOf(b, draws)...)
		r.Ranges = append(r.Ranges, rangesOf(b.Design, draws, unit)...)
	}
	r.Candidates = r.prospects()
	r.choice, r.leftOut = r.choose(r.Point)
	r.advised = r.bestOrNearest()
	r.Advised = r.candidates[r.advised].CandidateName
	r.Influence = r.influence(r.advised, inputs, unit)
	return r, true
}

// drawsRun returns the draws that some design has a sheet of.
func drawsRun(designs []*Base) (run []int) {
	for draw := range designs[0].Draws {
		if slices.ContainsFunc(designs, func(b *Base) bool { return b.Draws[draw] != nil }) {
			run = append(run, draw)
		}
	}
	return run
}

// question returns the base's, or one that only ranks its policies.
func (b *Base) question() *design.Question {
	switch {
	case b.Question != nil:
		return b.Question
	case b.Nominal.Advice != nil:
		return &design.Question{Indifference: float64(b.Nominal.Advice.Indifference)}
	}
	return &design.Question{}
}

// bestOrNearest falls back on the candidate that most often meets the requirements.
func (r report) bestOrNearest() (index int) {
	named := cmp.Or(r.choice.Best, r.choice.Nearest)
	chance := func(i int) result.Number { return *cmp.Or(r.Candidates[i].ChanceMeets, new(result.Number)) }
	for i := range r.choice.Candidates {
		if &r.choice.Candidates[i] == named {
			return i
		}
		if chance(i) > chance(index) {
			index = i
		}
	}
	return index
}
