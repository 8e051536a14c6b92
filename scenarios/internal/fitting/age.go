package fitting

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios/internal/keys"
)

const newAge = "new"

// fitUpTimes fits a log's up-times at the age that was given, or else at the likelier one.
func (f *Fitting) fitUpTimes() {
	f.Age = newAge
	if f.Options.InService {
		f.Age = keys.InService
	}
	f.Arrival = f.RankUpTimes(f.Age)
	if f.Options.InService || !f.Options.ChooseAge || len(f.Arrival.Fits) == 0 {
		return
	}
	const rounding, clearLead = 1e-3, 2
	inService := f.RankUpTimes(keys.InService)
	lead := bestAIC(f.Arrival) - bestAIC(inService)
	other := keys.InService
	if lead > rounding {
		other = newAge
		f.Age = keys.InService
		f.Arrival = inService
	}
	note := fmt.Sprintf("the modules are taken to be %s when the watch began, which is likelier than %s by %.1f in AIC",
		f.Age, other, math.Abs(lead))
	if math.Abs(lead) < clearLead {
		note = fmt.Sprintf("the modules are taken to be %s when the watch began, but the log hardly tells that from %s", f.Age, other)
	}
	f.Notes = append(f.Notes, note+"; if you know their age, give --age")
}

// RankUpTimes fits a log's up-times at an age.
func (f *Fitting) RankUpTimes(age string) *fit.Ranking {
	samples := f.Record.Samples
	if age == keys.InService {
		samples = f.Record.SamplesInService
	}
	up, _, _ := samples()
	return new(fit.All(up))
}

func bestAIC(r *fit.Ranking) float64 {
	if len(r.Fits) == 0 {
		return math.Inf(1)
	}
	return r.Fits[0].AIC
}
