package fitting

import (
	"slices"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/records"
)

// fitJobs keeps only the rate: any other family would take each job's nodes to be new when it starts.
func (f *Fitting) fitJobs(record *records.Record) error {
	if err := f.checkMemory(len(record.Jobs), bytesToFitTime); err != nil {
		return err
	}
	ranking := fit.All(record.Jobs)
	ranking.Fits = slices.DeleteFunc(ranking.Fits, func(one fit.Fit) bool { return one.Family != fit.Exponential })
	ranking.Failed = nil
	f.Arrival = &ranking
	f.Active = new(fit.All(nil))
	f.Reading = record.Reading
	f.Notes = record.Notes
	f.Notes = append(f.Notes, "job records give neither a node's age nor its repairs, so only a rate is fitted, for one node")
	return nil
}
