// Package fit estimates lifetime distributions by maximum likelihood.
//
// A [Sample] holds the times at which units failed, and those at which the others were last seen
// working (right-censored). A failure may also have been found at an inspection (interval-censored),
// and a unit may have been watched only from some age (left-truncated), or be known
// only because it failed by some age (right-truncated). [Pooled] is a sample of totals alone.
//
// [All] fits the exponential, Weibull, gamma and lognormal families, gives each parameter a
// profile-likelihood confidence interval, tests each fit against the data,
// and ranks the fits by AIC beside the data's own survival curve.
// [Draws] gives joint draws of two parameters from their likelihood.
// [ShapeAndScale] is the quick estimate for a policy that learns as it runs.
// To fit the times in a file, use Fit in package scenarios.
package fit

// An Observation is some units that failed at a time, or were last seen working then.
type Observation struct {
	Time   float64
	Count  float64
	Failed bool
	// Residual says that Time counts from a random moment of a long service, and so has the
	// density S(t)/E[T]. It goes with no inspection, Entry or Truncation.
	Residual bool
	pooled   bool // Time is only a share of the total exposure
	// Inspected says that a failure was only found at Time, and came after LastInspection, which may be 0.
	Inspected      bool
	LastInspection float64
	// Entry is the age from which the unit was watched; had it failed before, it would not be in the sample.
	Entry float64
	// Truncation, unless it is 0, is the age by which the unit had to fail to be in the sample. It is finite, and not before Time.
	Truncation float64
	day        float64 // unless 0, the times count from the beginning of a day of this length, in which the life began
}

// A Sample is observations in any order.
type Sample []Observation

// Counts returns the numbers of failures and of censored units.
func (s Sample) Counts() (failures, censored float64) {
	for _, o := range s {
		if o.Failed {
			failures += o.Count
		} else {
			censored += o.Count
		}
	}
	return failures, censored
}
