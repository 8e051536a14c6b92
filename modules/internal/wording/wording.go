// Package wording names the parts of a machine, and words what happens to them, for traces.
package wording

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/modules/internal/spares"
	"github.com/faultsim/faultsim/modules/internal/spec"
)

// CopyName names a copy or a replica.
func CopyName(m spec.Module, copyIndex int) string {
	if m.Count > 1 || m.Kind.Votes() {
		return fmt.Sprintf("%s[%d]", m.Name, copyIndex)
	}
	return m.Name
}

// DomainName names the domain that begins at a copy.
func DomainName(m spec.Module, first int) string {
	if m.DomainSize() == 1 {
		return CopyName(m, first)
	}
	return fmt.Sprintf("%s[%d..%d]", m.Name, first, first+m.DomainSize()-1)
}

// Detection returns what there is to add about how an error was detected, or "".
func Detection(e *detection.Report) string {
	switch {
	case e.Detected:
		return "; the checkpoint just restored was spoiled"
	case e.Latent && e.Verified:
		return "; the verification found it"
	case e.Latent:
		return "; it was latent"
	case !e.Retryable:
		return "; it is unretryable"
	}
	return ""
}

// Repair describes the copies that have just been sent to repair, of which the slowest takes the longest time.
func Repair(stock *spares.Stock, now, longest float64, retired int, inMission bool) string {
	detail := fmt.Sprintf("%d sent to repair, back by %.6g", stock.Wanted, now+longest)
	switch {
	case math.IsInf(longest, 1):
		detail = fmt.Sprintf("%d taken out for good", stock.Wanted)
	case inMission:
		detail = fmt.Sprintf("%d sent to repair, back within %.6g", stock.Wanted, longest)
	}
	if retired > 0 {
		detail += fmt.Sprintf("; %d retired", retired)
	}
	if stock.Vacancies != nil { // the pool then also holds copies for the empty places
		detail += fmt.Sprintf("; %d spares ready", stock.Pool.Ready)
	} else {
		detail += fmt.Sprintf("; %d of %d spares ready", stock.Pool.Ready, stock.Pool.Size)
	}
	return detail
}

// Change describes the latest change of a fault.
func Change(f *faults.Fault) string {
	change := "is gone"
	switch {
	case f.Active && f.Onsets == 1:
		change = "arrives"
	case f.Active:
		change = "returns"
	case f.Kind == faults.Intermittent:
		change = "turns benign"
	}
	return f.Kind.String() + " fault " + change
}
