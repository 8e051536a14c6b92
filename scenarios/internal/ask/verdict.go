package ask

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/evidence"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

const (
	// falseAlarm is the chance of any false verdict on the formulas and requirements that are judged together.
	falseAlarm = 0.001
	// formulaRounding is the relative error that a formula's own arithmetic is allowed.
	formulaRounding = 1e-9
)

// A rowClaim is a claim with the row that it is held to.
type rowClaim struct {
	evidence.Claim
	row *result.Row
}

// JudgeFormulas gives the results their Formulas, and ends each conclusion with where those hold.
// It has their requirements judged too. The rows must have their verdicts. It may be called again, for more results together.
func JudgeFormulas(results ...*result.Result) {
	claims := make([][]rowClaim, len(results))
	simulated := 0
	for i, r := range results {
		if tests := result.RequirementsOf(r).Tests; tests != nil {
			simulated += tests()
		}
		claims[i] = claimsOf(r)
		for _, c := range claims[i] {
			if !c.againstExact() {
				simulated++
			}
		}
	}
	alpha := falseAlarm / float64(max(1, simulated))
	for i, r := range results {
		if judge := result.RequirementsOf(r).Judge; judge != nil {
			judge(alpha)
		}
		earlier := whereFormulasHold(r)
		r.Formulas = make([]result.Formula, len(claims[i]))
		for j, c := range claims[i] {
			r.Formulas[j] = c.judge(alpha)
			r.Formulas[j].Unit = readable.RowUnit(c.row, string(r.Unit))
		}
		r.Conclusion = replaceEnding(r.Conclusion, earlier, whereFormulasHold(r))
	}
}

func claimsOf(r *result.Result) (claims []rowClaim) {
	for i := range r.Rows {
		row := &r.Rows[i]
		for _, claim := range result.EvidenceOf(row).Claims {
			claims = append(claims, rowClaim{claim, row})
		}
	}
	slices.SortStableFunc(claims, func(a, b rowClaim) int { return cmp.Compare(a.Order, b.Order) })
	return claims
}

// againstExact reports that the solver's value is the truth. One that is lost in its own error gives way to an estimate.
func (c rowClaim) againstExact() bool {
	if c.row.Exact == nil || c.row.Verdict == stats.Disagrees {
		return false
	}
	return c.row.Solved().Kind == result.Exact || c.row.Value().Kind != result.Estimated
}

func (c rowClaim) judge(alpha float64) result.Formula {
	f := result.Formula{
		Name: c.Name, Policy: c.row.Policy, Measure: c.row.Measure, At: c.row.At, Point: c.row.Point,
		Within: result.Number(c.Within), Verdict: result.FormulaUndecided,
	}
	switch {
	case c.againstExact():
		f.Against = result.AgainstExact
		f.Truth = c.row.Exact
	case c.row.Estimate != nil || c.row.Low != nil:
		f.Against = result.AgainstEstimate
		f.Truth = c.row.Estimate
	}
	isTruth := f.Truth != nil && float64(*f.Truth) == c.Value
	if finiteOrNil(c.Value) == nil && !isTruth {
		f.Verdict = result.FormulaFails
		return f
	}
	f.Value = sheet.Known(c.Value)
	if f.Truth != nil {
		f.Error = finiteOrNil(c.errorAt(float64(*f.Truth)))
	}
	switch f.Against {
	case result.AgainstExact:
		f.Verdict = c.byExactValue()
	case result.AgainstEstimate:
		c.byEstimate(&f, alpha)
	}
	return f
}

func finiteOrNil(x float64) *result.Number {
	if math.IsInf(x, 0) {
		return nil
	}
	return sheet.Known(x)
}

// errorAt returns the formula's error, were the truth so.
func (c rowClaim) errorAt(truth float64) float64 {
	if c.Value == truth {
		return 0
	}
	return c.Value/truth - 1
}

func (c rowClaim) byExactValue() result.FormulaVerdict {
	exact := float64(*c.row.Exact)
	solved := c.row.Solved()
	allowed := (c.Within+formulaRounding)*math.Abs(exact) + solved.Error
	switch {
	case c.Value == exact:
		return result.FormulaHolds
	case math.IsInf(exact, 0) || math.Abs(c.Value-exact) > allowed:
		return result.FormulaFails
	case solved.Kind != result.Exact: // a bound can only refute
		return result.FormulaUndecided
	}
	return result.FormulaHolds
}

func (c rowClaim) byEstimate(f *result.Formula, alpha float64) {
	least, most := c.row.Confidence(alpha)
	low, high := c.errorsOver(least, most)
	f.Low = finiteOrNil(low)
	f.High = finiteOrNil(high)
	allowed := c.Within + formulaRounding
	isExtreme := least == most && (least == 0 || math.IsInf(least, 0))
	switch {
	case c.Within == 0 && result.EvidenceOf(c.row).Judge != nil:
		f.Verdict = c.asSolver(alpha)
	case low > allowed || high < -allowed || isExtreme && c.Value != least:
		f.Verdict = result.FormulaFails
	case low >= -allowed && high <= allowed:
		f.Verdict = result.FormulaHolds
	}
	if f.Verdict == result.FormulaUndecided {
		f.Replications = c.replicationsToSettle(f)
	}
}

// errorsOver returns the range of the error over an interval of truths.
func (c rowClaim) errorsOver(least, most float64) (low, high float64) {
	if least < 0 && most > 0 {
		return math.Inf(-1), math.Inf(1)
	}
	atLeast := c.errorAt(least)
	atMost := c.errorAt(most)
	return min(atLeast, atMost), max(atLeast, atMost)
}

// asSolver judges a formula that claims to be exact.
func (c rowClaim) asSolver(alpha float64) result.FormulaVerdict {
	known := result.EvidenceOf(c.row)
	reference := stats.Reference{Value: c.Value, Jump: known.Jump}
	if !math.IsInf(c.Value, 0) {
		reference.Error = formulaRounding * math.Abs(c.Value)
	}
	verdict := known.Judge(reference, alpha)
	switch {
	case verdict == stats.Agrees:
		return result.FormulaHolds
	case verdict == stats.Disagrees && !known.Unanimous: // no solver says how far an unseen event could move that
		return result.FormulaFails
	}
	return result.FormulaUndecided
}

// replicationsToSettle supposes that the error is as it seems. It returns nil if it cannot tell.
func (c rowClaim) replicationsToSettle(f *result.Formula) *result.Number {
	const (
		margin     = 1.25 // on the interval's width, for success four times in five
		enoughHits = 30
		errorsWide = 5   // the half-width of a strict interval with that margin, in standard errors
		mildSkew   = 0.1 // well below that at which a mean is too rough
		digits     = 2
	)
	run := float64(c.Replications)
	needed := 0.0
	isChance := measures.Named(c.row.Measure).Observed == measures.Chance && c.row.Method == ""
	switch {
	case c.Within > 0 && f.Error != nil && f.Low != nil && f.High != nil:
		gap := math.Abs(math.Abs(float64(*f.Error)) - c.Within)
		halfWidth := float64(*f.High-*f.Low) / 2
		needed = run * math.Pow(margin*halfWidth/gap, 2)
	case isChance && c.Within > 0:
		needed = math.Pow(errorsWide/c.Within, 2) * (1 - c.Value) / c.Value
	case isChance:
		needed = enoughHits / min(c.Value, 1-c.Value)
	case f.Error != nil && c.row.StdError != nil:
		needed = run * math.Pow(result.EvidenceOf(c.row).Skew/mildSkew, 2)
		if c.Within > 0 {
			gap := math.Abs(math.Abs(float64(*f.Error)) - c.Within)
			relativeError := float64(*c.row.StdError / *f.Truth)
			needed = max(needed, run*math.Pow(errorsWide*relativeError/gap, 2))
		}
	}
	if !(needed > 0) {
		return nil
	}
	needed = max(needed, 2*run)
	step := max(1, math.Pow(10, math.Ceil(math.Log10(needed))-digits))
	return finiteOrNil(math.Ceil(needed/step) * step)
}
