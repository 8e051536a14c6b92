package fitted

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults/fit"
)

const (
	arrivalPath = "modules.node.arrival"
	jointDraws  = 128 // each must be simulated, and an even lattice needs few
)

// An arrivalDoubt is how far a log leaves the arrival uncertain.
type arrivalDoubt struct {
	entry   string // of the scenario's uncertain section, if it has one
	draws   []byte // the table that the entry names, if it names one
	finding string
}

// rateDoubt is that of a mean time between faults that rests on so many failures.
func rateDoubt(failures, mean float64) arrivalDoubt {
	failures = max(1, math.Round(failures))
	return arrivalDoubt{
		entry:   fmt.Sprintf("%s.mean: {failures: %.0f, exposure: %.6g}", arrivalPath, failures, failures*mean),
		finding: fmt.Sprintf("the rate is uncertain (faults behind it: %.0f), so results come with a range", failures),
	}
}

// doubtAbout fails if the log leaves a fit's parameters so open that a scenario cannot take their draws.
func (j *loggedJob) doubtAbout(candidate fit.Fit) (arrivalDoubt, error) {
	up, _, _ := j.Record.SamplesInService()
	if candidate.Family == fit.Exponential {
		failures, _ := up.Counts()
		return rateDoubt(failures, candidate.Dist.Mean()), nil
	}
	if j.drawsFile == "" {
		return arrivalDoubt{finding: "its parameters are taken as certain, as there is no file for their draws"}, nil
	}
	draws, err := fit.Draws(candidate.Family, up, jointDraws)
	if err != nil {
		return arrivalDoubt{}, err
	}
	first := candidate.Parameters[0].Name
	second := candidate.Parameters[1].Name
	doubt := arrivalDoubt{
		entry:   "table: " + quote(j.drawsFile),
		draws:   fmt.Appendf(nil, "%s.%s,%[1]s.%[3]s\n", arrivalPath, first, second),
		finding: fmt.Sprintf("its %s and %s are uncertain, so results come with a range, over %d joint draws", first, second, jointDraws),
	}
	for _, draw := range draws {
		doubt.draws = fmt.Appendf(doubt.draws, "%.6g,%.6g\n", draw[0], draw[1])
	}
	_, err = j.open(j.text(faultModel{arrival: candidate.String(), doubt: doubt}), doubt.draws)
	return doubt, err
}
