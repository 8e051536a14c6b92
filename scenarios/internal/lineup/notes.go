package lineup

import (
	"fmt"
	"math"
	"slices"

	"github.com/faultsim/faultsim/modules"
)

// HardwareNotes says what the results take for granted about hardware that runs for a span of time.
func HardwareNotes(machine modules.Machine, span float64) []string {
	notes := newHardwareNotes(machine, span)
	if slices.ContainsFunc(machine.Modules, func(m modules.Module) bool { return m.Faults.Log != nil }) {
		notes = append(notes, "the rows hold for the replayed record, and leave out how another record of the same hardware would differ")
	}
	return notes
}

// newHardwareNotes warns where it matters that a large group starts out new, as a cluster in service is not.
func newHardwareNotes(machine modules.Machine, span float64) (notes []string) {
	const largeGroup, notableRatio = 10, 1.5
	for _, m := range machine.Modules {
		if _, exponential := m.Faults.Rate(); exponential || m.Faults.Log != nil || m.Faults.Array != nil || m.Faults.InService ||
			m.Copies() < largeGroup {
			continue
		}
		ratio := m.Faults.Arrival.CDF(span) / -math.Expm1(-span/m.Faults.Arrival.Mean())
		if ratio > notableRatio || ratio < 1/notableRatio {
			notes = append(notes, fmt.Sprintf("every %s starts out new, "+
				"and is then %.2g times as likely to be struck as at its mean rate; for hardware in service, add age: in-service", m.Name, ratio))
		}
	}
	return notes
}
