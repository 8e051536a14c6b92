package detection

import (
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/periods"
	"github.com/faultsim/faultsim/modules/internal/spec"
)

// NewDetectors returns one for each of the [Sources].
func NewDetectors(modules []spec.Module, w spec.Workload) []Detector {
	sources := Sources(modules)
	detectors := make([]Detector, len(sources))
	for i, from := range sources {
		module := modules[from.Module]
		d := &detectors[i]
		*d = Detector{
			Source:          from,
			Latent:          module.Latent,
			Scrub:           module.Scrub,
			Timeout:         module.Timeout,
			MeanInstruction: w.InstructionTime(),
		}
		if module.Scrub > 0 && w.Period > 0 {
			d.Scrubs = periods.NewScrub(module.Scrub, w.Period)
		}
		if module.Latency != nil || len(w.Mix) == 0 {
			d.Latency = new(faults.NewSampler(module.Latency))
		}
		var inUse float64
		for _, class := range w.Mix {
			if slices.Contains(class.Uses, from.Module) {
				inUse += class.Share * class.Time
				d.Classes = append(d.Classes, Class{Time: class.Time, Unretryable: class.Unretryable})
				d.Cumulative = append(d.Cumulative, inUse)
			}
		}
	}
	return detectors
}

// Sources returns one for each module, and then for each that has common faults: the order of a machine's fault groups.
func Sources(modules []spec.Module) []Source {
	var own, common []Source
	for i, module := range modules {
		own = append(own, Source{Module: i, Size: 1})
		if module.Common != nil {
			common = append(common, Source{Module: i, Common: true, Size: module.DomainSize()})
		}
	}
	return append(own, common...)
}
