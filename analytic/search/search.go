// Package search describes the range in which the best value of a setting is sought.
// A program gives one [Axis] for each setting of a policy that it adds with Scenario.AddTunedPolicy.
//
// The search scans the whole range before it refines, so the cost may have steps, plateaus and several dips.
package search

// An Axis is one setting, which is sought on a logarithmic scale.
type Axis struct {
	Min, Max, Start float64 // 0 < Min <= Max
	Zero            bool    // 0 is allowed too
	Integer         bool
}
