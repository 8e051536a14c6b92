package modules

import (
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/modules/internal/periods"
)

func newDetectors(m Machine) []detection.Detector {
	sources := m.sources()
	detectors := make([]detection.Detector, len(sources))
	for i, from := range sources {
		module := m.Modules[from.Module]
		d := &detectors[i]
		*d = detection.Detector{
			Source:          from,
			Latent:          module.Latent,
			Scrub:           module.Scrub,
			Timeout:         module.Timeout,
			MeanInstruction: m.Workload.InstructionTime(),
		}
		if module.Scrub > 0 && m.Workload.Period > 0 {
			d.Scrubs = periods.NewScrub(module.Scrub, m.Workload.Period)
		}
		if module.Latency != nil || len(m.Workload.Mix) == 0 {
			d.Latency = new(faults.NewSampler(module.Latency))
		}
		var inUse float64
		for _, class := range m.Workload.Mix {
			if slices.Contains(class.Uses, from.Module) {
				inUse += class.Share * class.Time
				d.Classes = append(d.Classes, detection.Class{Time: class.Time, Unretryable: class.Unretryable})
				d.Cumulative = append(d.Cumulative, inUse)
			}
		}
	}
	return detectors
}
