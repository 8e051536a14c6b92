package fitting

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
)

// A fleet draws logs of 400 modules in service, of which the first are lemons at six times the rate.
type fleet struct {
	up      dist.Dist
	down    float64 // the mean
	repeats float64 // the chance that a fault soon comes again
	lemons  int
}

func (f fleet) draw(seed uint64) *faults.Log {
	random := rand.New(rand.NewPCG(seed, 1))
	log := &faults.Log{Modules: 400, Until: 1000}
	for module := range log.Modules {
		for now := -2000.0; now < log.Until; {
			up := f.up.Sample(random)
			if module < f.lemons {
				up /= 6
			}
			if random.Float64() < f.repeats {
				up = 5 * random.ExpFloat64()
			}
			start := now + up
			now = start + f.down*random.ExpFloat64()
			if now > 0 && start < log.Until {
				log.Faults = append(log.Faults, faults.Entry{Module: module, Start: max(0, start), End: min(now, log.Until)})
			}
		}
	}
	slices.SortFunc(log.Faults, func(a, b faults.Entry) int { return cmp.Compare(a.Start, b.Start) })
	return log
}

func TestEvenFleetsSeldomShowLemons(t *testing.T) {
	steady := dist.Exponential{Rate: 0.0015}
	for name, f := range map[string]fleet{
		"steady":       {up: steady, down: 1},
		"repeats":      {up: steady, down: 1, repeats: 0.6},
		"long outages": {up: steady, down: 300},
	} {
		var alarms int
		for seed := range uint64(20) {
			if lemonsNote(f.draw(seed)) != "" {
				alarms++
			}
		}
		t.Logf("%s: %d false alarms in 20", name, alarms)
		if alarms > 1 {
			t.Error("that is too many")
		}
	}
}

func TestLongBurstsSeldomPersist(t *testing.T) {
	var alarms int
	for seed := range uint64(100) {
		if persistence(fleet{up: dist.Weibull{Shape: 0.7, Scale: 500}, down: 1}.draw(seed)) > leastPersistence {
			alarms++
		}
	}
	t.Logf("%d false alarms in 100", alarms)
	if alarms > 5 {
		t.Error("that is too many")
	}
}

func TestLemonsAreFoundAndFitted(t *testing.T) {
	for seed := range uint64(10) {
		m, found := findLemons(fleet{up: dist.Exponential{Rate: 0.0015}, down: 1, lemons: 40}.draw(seed))
		if !found || math.Abs(m.share-0.1) > 0.04 || math.Abs(m.lemon/m.sound-6) > 1.5 {
			t.Errorf("seed %d: found is %t, with %+v", seed, found, m)
		}
	}
}
