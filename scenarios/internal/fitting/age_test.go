package fitting_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/scenarios/internal/fitting"
)

func TestTheLikelierAgeIsChosen(t *testing.T) {
	const modules, until = 150, 150
	law := dist.Weibull{Shape: 3, Scale: 100}
	for age, runIn := range map[string]float64{"new": 0, "in-service": 5000} {
		random := rand.New(rand.NewPCG(1, 2))
		log := []byte("module,start\n")
		for module := range modules {
			for now := law.Sample(random) - runIn; now < until; now += law.Sample(random) {
				if now > 0 {
					log = fmt.Appendf(log, "m%d,%g\n", module, now)
				}
			}
		}
		path := filepath.Join(t.TempDir(), "log.csv")
		if err := os.WriteFile(path, log, 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := fitting.Fit(path, fitting.Options{Log: true, Modules: modules, From: "0", Until: fmt.Sprint(until), ChooseAge: true})
		if err != nil {
			t.Fatal(err)
		}
		if best := f.Arrival.Fits[0]; f.Age != age || math.Abs(best.Dist.Quantile(0.1)/law.Quantile(0.1)-1) > 0.2 {
			t.Errorf("modules that are %s are fitted as %s, by %v", age, f.Age, best)
		}
	}
}
