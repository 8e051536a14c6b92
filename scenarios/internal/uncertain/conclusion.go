package uncertain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
)

// largeNoise is the share of the variance from which its correction is worth telling.
const largeNoise = 0.25

// conclusion leads with the range, and ends with what the nominal values gave.
func conclusion(reports []report, nominal string) string {
	r := widest(reports)
	return sentences(r.describeRange(len(reports) > 1), r.describeGaps(), r.describeRegret(), asNominal(nominal))
}

// conclusionOfChoice leads with the range, and goes on with the advice by the draws.
func conclusionOfChoice(reports []report, advice string) string {
	r := widest(reports)
	if len(reports) > 1 {
		return sentences(r.describeRange(true), r.describeGaps(), advice)
	}
	return sentences(r.describeRange(false), r.describeGaps(), advice, r.describeChance())
}

func widest(reports []report) report {
	return slices.MaxFunc(reports, func(a, b report) int { return cmp.Compare(a.width(), b.width()) })
}

func sentences(some ...string) string {
	return strings.Join(slices.DeleteFunc(some, func(s string) bool { return s == "" }), " ")
}

func asNominal(conclusion string) string {
	if conclusion == "" {
		return ""
	}
	return "At the nominal values: " + conclusion
}

// lead returns the advised candidate's range that the conclusion gives, and its nominal value. Goodput stands for the mean time.
func (r report) lead() (lead result.Range, nominal *result.Number) {
	advised := r.candidates[r.advised]
	subject := advised.subject()
	names := []rowName{nameOf(subject)}
	if subject.Measure == measures.CompletionTime.Name {
		names = slices.Insert(names, 0, rowName{policy: advised.Policy, measure: measures.Goodput.Name})
	}
	for _, name := range names {
		for _, one := range r.Ranges {
			if one.Is(r.Advised) && nameOf(rowOf(one)) == name {
				return one, read(advised.base.Nominal, name).known()
			}
		}
	}
	return result.Range{Measure: subject.Measure, At: subject.At}, nil
}

func rowOf(r result.Range) *result.Row {
	return &result.Row{Policy: r.Policy, Measure: r.Measure, At: r.At}
}

// width is that of the leading range, as a share of its upper end. It is negative if that is not known.
func (r report) width() float64 {
	lead, _ := r.lead()
	switch {
	case lead.P5 == nil || lead.P95 == nil:
		return -1
	case *lead.P5 == *lead.P95:
		return 0
	}
	return 1 - float64(*lead.P5 / *lead.P95)
}

// name leaves out a policy that all candidates share.
func (r report) name(c result.CandidateName) string {
	var parts []string
	if len(c.Design) > 0 {
		parts = append(parts, readable.Design(c.Design, r.unit))
	}
	if slices.ContainsFunc(r.candidates, func(other candidate) bool { return other.Policy != c.Policy }) {
		parts = append(parts, string(c.Policy))
	}
	return strings.Join(parts, " and ")
}

func (r report) describeRange(isWidest bool) string {
	lead, nominal := r.lead()
	subject := cmp.Or(readable.Label(rowOf(lead), r.unit), "the result")
	if name := r.name(r.Advised); name != "" {
		subject = "with " + name + ", " + subject
	}
	if isWidest {
		subject = "the range is widest at " + readable.Point(r.Point, r.unit) + ": " + subject
	}
	if lead.Measure != measures.Goodput.Name && strings.HasPrefix(subject, lead.Measure) && lead.Measure != "" {
		subject = "the " + subject // a measure's name keeps its letter case
	}
	subject = strings.ToUpper(subject[:1]) + subject[1:]

	digits := digitsToPart(lead.P5, lead.P95)
	amount := func(x *result.Number) string {
		if lead.Time {
			return strings.Replace(readable.Time(float64(*x), r.unit, digits), "inf "+r.unit, "infinity", 1)
		}
		return x.Rounded(0, digits)
	}
	var span string
	switch {
	case lead.P5 == nil && lead.P95 == nil:
		return subject + " has no range, as too few of the draws have a value; that may need run, or more replications."
	case lead.P5 == nil:
		span = "up to " + amount(lead.P95)
	case lead.P95 == nil:
		span = "from " + amount(lead.P5) + " upwards"
	case lead.Noise == 1:
		span = "varies by less than the noise of the draws"
	case amount(lead.P5) == amount(lead.P95):
		span = "stays at " + amount(lead.P5)
	default:
		span = "from " + amount(lead.P5) + " to " + amount(lead.P95)
	}
	if nominal == nil {
		return fmt.Sprintf("%s has no nominal value, and %s given the doubt about %s.", subject, span, r.paths())
	}
	return fmt.Sprintf("%s is %s, and %s given the doubt about %s.", subject, amount(nominal), span, r.paths())
}

// digitsToPart returns how many significant digits show about two of a range's width.
func digitsToPart(low, high *result.Number) int {
	const fewest, most = 2, 6
	if low == nil || high == nil || *low == *high || math.IsInf(float64(*high-*low), 0) {
		return fewest + 1
	}
	size := max(math.Abs(float64(*low)), math.Abs(float64(*high)))
	more := max(0, math.Round(math.Log10(size/float64(*high-*low))))
	if size > 1 { // it is no share, and two digits would round it coarsely
		more = max(more, 1)
	}
	return min(most, fewest+int(more))
}

// paths lists the inputs, the weightiest first.
func (r report) paths() string {
	const mostNamed = 3
	var paths []string
	for _, one := range r.Influence {
		paths = append(paths, one.Path)
	}
	switch more := len(paths) - mostNamed + 1; {
	case len(paths) == 0:
		return "the inputs"
	case len(paths) > mostNamed:
		paths = append(paths[:mostNamed-1], fmt.Sprintf("%d more inputs", more))
	}
	return sheet.Listed(paths)
}

// describeGaps says what makes the leading range less than it seems.
func (r report) describeGaps() string {
	lead, _ := r.lead()
	var unfinished, rough string
	if lead.Unfinished > 0 {
		unfinished = fmt.Sprintf("In %d of the %d draws the task cannot finish.", lead.Unfinished, r.Draws)
	}
	restsOnBounds := float64(lead.Bounded) >= tailShare*float64(r.Draws) && (lead.P5 != nil || lead.P95 != nil)
	if lead.Noise >= largeNoise || restsOnBounds {
		rough = "That range is rough; run more replications."
	}
	return sentences(unfinished, rough)
}

func (r report) describeRegret() string {
	const negligible = 1e-6
	p := r.Candidates[r.advised]
	switch {
	case len(r.Candidates) == 1 || p.Regret == nil || p.ChanceBest == nil || math.IsInf(float64(*p.Regret), 0):
		return ""
	case *p.Regret < negligible:
		return fmt.Sprintf("%s is the best in %s of the draws.", p.Policy, percent(*p.ChanceBest))
	}
	return fmt.Sprintf("On average %s stays within %s of the best, and it is as good as any in %s of the draws.",
		p.Policy, readable.Percent(*p.Regret, 2), percent(*p.ChanceBest))
}

func (r report) describeChance() string {
	p := r.Candidates[r.advised]
	switch {
	case !r.question.HasRequirements() && r.choice.Best != nil && len(r.Candidates) > 1 && p.ChanceBest != nil:
		return fmt.Sprintf("That goes by the means over the draws, in %s of which the choice is as good as any.", percent(*p.ChanceBest))
	case !r.question.HasRequirements() || p.ChanceMeets == nil:
		return ""
	}
	with := ""
	if name := r.name(r.Advised); name != "" {
		with = " with " + name
	}
	return fmt.Sprintf("The requirements hold in %s of the draws%s.", percent(*p.ChanceMeets), with)
}

// percent rounds down, so that a near miss does not read as enough.
func percent(share result.Number) string {
	const rounding = 1e-9
	return fmt.Sprintf("%g%%", math.Floor(1000*float64(share)+rounding)/10)
}

// notesOn tells of the worst case of each thing that limits the ranges.
func notesOn(reports []report) (notes []string) {
	var noisiest, unfinished, bounded placedRange
	var leftOut int
	for i := range reports {
		r := &reports[i]
		leftOut = max(leftOut, r.leftOut)
		for _, one := range r.Ranges {
			if one.Noise > noisiest.Noise {
				noisiest = placedRange{one, r}
			}
			if one.Unfinished > unfinished.Unfinished {
				unfinished = placedRange{one, r}
			}
			if one.Bounded > bounded.Bounded {
				bounded = placedRange{one, r}
			}
		}
	}
	if noisiest.Noise >= largeNoise {
		notes = append(notes, fmt.Sprintf("sampling noise is %s of the variance of %s over the draws. The ranges are corrected for it, "+
			"but rough, and the candidates' chances are blurred; run more replications",
			readable.Percent(noisiest.Noise, 2), noisiest.label()))
	}
	if unfinished.Unfinished > 0 {
		notes = append(notes, fmt.Sprintf("the task cannot finish in %d of the %d draws%s; they count as endless, with a goodput of 0",
			unfinished.Unfinished, unfinished.report.Draws, unfinished.place()))
	}
	if leftOut > 0 {
		notes = append(notes, fmt.Sprintf("the ranking by means leaves out up to %d draws in which no candidate can finish", leftOut))
	}
	if bounded.Bounded > 0 {
		notes = append(notes, fmt.Sprintf("%s has only a bound, or no value, in %d of the %d draws, so its range is rough or left open; "+
			"that may need run, or more replications", bounded.label(), bounded.Bounded, bounded.report.Draws))
	}
	return notes
}

// A placedRange knows its point of the sweep.
type placedRange struct {
	result.Range
	report *report
}

func (p placedRange) label() string { return readable.Label(rowOf(p.Range), p.report.unit) + p.place() }

// place names the candidate and the point in brackets, if there are others.
func (p placedRange) place() string {
	parts := []string{p.report.name(p.CandidateName), readable.Point(p.report.Point, p.report.unit)}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	if len(parts) == 0 {
		return ""
	}
	return " (" + strings.Join(parts, "; ") + ")"
}
