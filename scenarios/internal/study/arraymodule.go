package study

import (
	"fmt"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/scenarios/internal/format"
)

// arrayProcess reads the faults of a module whose copies are arrays.
func (r *Reader) arrayProcess(module *format.Node) faults.Process {
	for _, key := range []string{"arrival", "log", "transient", "intermittent", "permanent", "max_faults"} {
		r.Require(module.Get(key) == nil, module.Get(key),
			"cannot stand beside array, whose failure is the module's one permanent fault; remove one of them")
	}
	r.Require(module.Get("ecc") == nil, module.Get("ecc"), "cannot stand beside array, whose code says what is corrected; remove one of them")
	r.Require(module.Get("scrub") == nil, module.Get("scrub"), "cannot stand beside array, which has a scrub of its own; move it into array")
	r.Require(!inService(module), module.Get("age"), "an array starts out new; remove age")

	n := module.Get("array")
	array := r.Array(n)
	if err := array.Validate(); err != nil {
		r.Refuse(n.Errorf("%v", err))
		return faults.Process{}
	}
	name := moduleName(module)
	simulator := memory.NewSimulator(*array)
	switch {
	case !simulator.CanFail():
		r.Notes = append(r.Notes, fmt.Sprintf("no faults of %s can defeat its code, so its array never fails", name))
	case array.Scrub > 0 && !simulator.ScrubMatters():
		r.Details = append(r.Details,
			fmt.Sprintf("the scrub of %s has no effect: it has no transient faults that are harmless alone and fatal in pairs", name))
	}
	return faults.Process{Array: array, PermanentShare: 1}
}
