package retry

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/internal/models"
	"github.com/faultsim/faultsim/scenarios/internal/format"
	"github.com/faultsim/faultsim/scenarios/internal/study"
)

// The words of first_fault.
const (
	equal  = "equal"
	byRate = "by-rate"
)

// Rates within this ratio differ only by rounding.
const alikeRates = 1.001

// readFirstFault settles which modules the first fault can strike, and how likely each is.
func (e *experiment) readFirstFault(r *study.Reader, root *format.Node) {
	if r.Err != nil {
		return // the modules may be incomplete
	}
	groups, _ := models.HouShinGroups(e.machine) // mean rates serve, whatever the distributions
	var rates, failing []float64
	for _, g := range groups {
		rates = append(rates, g.ArrivalRate)
		if g.ArrivalRate > 0 {
			failing = append(failing, g.ArrivalRate)
		}
	}
	noneFails := len(failing) == 0
	canFail := 0
	for i, g := range e.machine.Groups() {
		if !g.Never() {
			canFail++
		}
		if g.Never() && !noneFails {
			r.Notes = append(r.Notes, fmt.Sprintf("%s cannot fail, so it is never struck", e.machine.Modules[i].Name))
		} else if g.PermanentShare > 0 {
			e.permanent = true
		}
	}
	key := root.Get("first_fault")
	fallback := byRate
	if noneFails || canFail == 1 { // there are no rates to compare
		fallback = equal
	}
	switch {
	case key.TextOr(fallback) == byRate:
		r.Require(!noneFails, key, "no module can fail, so there are no rates to go by; "+
			"give a module faults that are not all dropped")
		r.Require(!slices.Contains(rates, math.Inf(1)), cmp.Or(key, root.Get("modules")),
			"a module's mean time between faults is 0, so it has no rate; give it a longer one, or set first_fault: equal")
		e.rates = rates
	case noneFails:
		r.Notes = append(r.Notes, "no module can fail, so no retry would ever begin; "+
			"the figures suppose one fault, in any module alike, and no other after it")
	case slices.Max(failing) > alikeRates*slices.Min(failing):
		r.Notes = append(r.Notes, fmt.Sprintf("the modules' fault rates differ by a factor of %.4g, "+
			"yet each is as likely to be struck first, as in the paper; "+
			"for the retries that this machine would meet, set first_fault: by-rate", slices.Max(failing)/slices.Min(failing)))
	}
}
