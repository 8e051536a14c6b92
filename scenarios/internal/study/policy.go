package study

import "github.com/faultsim/faultsim/scenarios/internal/sheet"

type (
	// A Policy is one of an experiment's, with the settings that it runs with.
	Policy = sheet.Policy
	// A Setting is the value of a key that may be optimal.
	Setting = sheet.Setting
)

// PoliciesOf returns an experiment's policies, of which only a task study has any.
func PoliciesOf(e Experiment) []Policy {
	if contest, ok := e.(interface{ Policies() []Policy }); ok {
		return contest.Policies()
	}
	return nil
}
