package result

import "math"

// A Kind says how far a [Value] can be trusted.
type Kind uint8

// The kinds of value.
const (
	Unknown      Kind = iota // nothing bounds it, though there may be a guess
	BoundedAbove             // only High says something, as for an event that never happened
	BoundedBelow             // only Low says something
	Estimated                // by simulation
	Exact                    // by a solver of the very model
)

// A Value is what is known of a number. Whatever ranks, words or plots a row goes by this.
type Value struct {
	Kind Kind
	// Best is the likeliest number. It is NaN if there is none, as for a bound without an estimate.
	Best Number
	// The number lies from Low to High: by the solver's error, the 95% confidence interval or the bound.
	// An end that nothing sets is infinite.
	Low, High Number
	// Error is the solver's error or half the confidence interval, and 0 if there is neither.
	Error float64
	// Rough says that few events carry it, so its range may be too narrow.
	Rough bool
	// Aside is a paper's approximation, or nil. It may be far off, so it is never Best.
	Aside *Number

	// confirmation is a sound estimate of an exact value, or nil.
	confirmation *Value
}

// HasBest reports that there is a likeliest number, if only a guess.
func (v Value) HasBest() bool { return !math.IsNaN(float64(v.Best)) }

// Quotable reports that there is a likeliest number, and that it is more than a guess.
func (v Value) Quotable() bool { return v.HasBest() && v.Kind != Unknown }

// Digits returns how many significant digits of Best its error leaves, from one to most.
func (v Value) Digits(most int) int {
	supported := math.Floor(math.Log10(math.Abs(float64(v.Best))/v.Error)) + 1
	if v.Error == 0 || math.IsNaN(supported) {
		return most
	}
	return int(max(1, min(float64(most), supported)))
}

// Value returns the best that the row knows: the solver's answer, or else the simulation's.
func (r *Row) Value() Value {
	simulated := r.Simulated()
	v := r.Solved()
	switch {
	case v.Kind == Unknown, v.Kind == BoundedAbove && simulated.refines(v):
		v = simulated
	case v.Kind == Exact && simulated.HasBest() && !simulated.Rough && !r.missesExact():
		v.confirmation = new(simulated)
	}
	v.Aside = r.Approximate
	return v
}

// refines reports that a simulated value says more than a solver's bound does.
func (v Value) refines(bound Value) bool {
	return v.hasWidth() && v.High < bound.High
}

// Solved returns what the solver alone knows. An answer that lies under the solver's own error is only a bound.
func (r *Row) Solved() Value {
	if r.Exact == nil {
		return Value{Best: Number(math.NaN()), Low: Number(math.Inf(-1)), High: Number(math.Inf(1))}
	}
	v := Value{Kind: Exact, Best: *r.Exact}
	if r.ExactError != nil {
		v.Error = float64(*r.ExactError)
	}
	v.Low = v.Best - Number(v.Error)
	v.High = v.Best + Number(v.Error)
	if v.hasWidth() && math.Abs(float64(v.Best)) <= v.Error {
		bound := max(float64(v.High), v.Error)
		return Value{Kind: BoundedAbove, High: Number(bound), Error: bound, Rough: true}
	}
	return v
}

// unanimousSamples is how many unweighted replications must all give one value for it to count without an interval.
const unanimousSamples = 30

// Simulated returns what the simulation alone knows, for showing it beside the solver's answer.
func (r *Row) Simulated() Value {
	infinity := Number(math.Inf(1))
	v := Value{Best: Number(math.NaN()), Low: -infinity, High: infinity, Error: r.HalfWidth(), Rough: r.evidence.Sparse}
	if r.Estimate != nil {
		v.Best = *r.Estimate
	}
	if r.Low == nil || r.High == nil {
		unanimous := v.HasBest() && r.Method == "" && r.Samples >= unanimousSamples
		if unanimous {
			v.Kind = Estimated
		}
		return v
	}
	v.Low = *r.Low
	v.High = *r.High
	neverSeen := v.Best == 0 && v.hasWidth()
	switch {
	case v.High == infinity && !math.IsInf(float64(v.Low), 0):
		v.Kind = BoundedBelow
	case neverSeen || !v.HasBest():
		v.Kind = BoundedAbove
	default:
		v.Kind = Estimated
	}
	return v
}

// hasWidth reports a range that is finite, and more than a point.
func (v Value) hasWidth() bool { return v.Error > 0 && !math.IsInf(v.Error, 1) }

// HalfWidth returns half the width of the row's confidence interval, or 0 if it has none.
func (r *Row) HalfWidth() float64 {
	if r.Low == nil || r.High == nil || *r.Low == *r.High {
		return 0
	}
	return float64(*r.High-*r.Low) / 2
}
