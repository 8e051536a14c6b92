package lives

import (
	"fmt"
	"time"
	"unsafe"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/internal/budget"
	"github.com/faultsim/faultsim/scenarios/internal/table"
)

// firstBatch is how many observations are gathered before the first merge.
const firstBatch = 1 << 21

// ReadMergedTimes is like [ScanTimes], but keeps the sample. It sorts that, and merges equal observations as it goes.
// A long table of rounded times then takes little memory, and [fit.All] needs no copy.
func ReadMergedTimes(file string, data []byte, options table.Options, unit time.Duration) (*Times, error) {
	r, err := openTimes(file, data, options, unit)
	if err != nil {
		return nil, err
	}
	sample, err := r.grow(nil, min(firstBatch, r.table.Len()))
	if err != nil {
		return nil, err
	}
	times, err := r.scan(func(o fit.Observation, row int) (err error) {
		if len(sample) == cap(sample) {
			sample, err = r.makeRoom(sample, r.table.Len()-row)
		}
		sample = append(sample, o)
		return err
	})
	if err != nil {
		return nil, err
	}
	times.Sample = sample.Compact()
	return times, nil
}

// makeRoom merges a full sample, and grows it if that frees too little.
func (r *lifeReader) makeRoom(sample fit.Sample, rowsLeft int) (fit.Sample, error) {
	sample = sample.Compact()
	if len(sample) < cap(sample)/2 {
		return sample, nil
	}
	most := rowsLeft
	if r.shape != lifeRows && r.shape != histories {
		most *= 2
	}
	// Room for all the rest saves further copies. If it is not to be had, enough of the rest may still merge.
	grown, shortage := r.grow(sample, most)
	if shortage == nil {
		return grown, nil
	}
	grown, err := r.grow(sample, min(most, cap(sample)))
	if err != nil {
		return nil, shortage
	}
	return grown, nil
}

// grow returns a copy of the sample with room for so many more.
func (r *lifeReader) grow(sample fit.Sample, more int) (fit.Sample, error) {
	room := len(sample) + more
	err := budget.Check(fmt.Sprintf("reading %d times", room), int64(room)*int64(unsafe.Sizeof(fit.Observation{})))
	if err != nil {
		return nil, &table.Error{File: r.file, Message: err.Error()}
	}
	return append(make(fit.Sample, 0, room), sample...), nil
}
