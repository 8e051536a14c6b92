package solvers

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/internal/features"
	"github.com/faultsim/faultsim/internal/models/modelstest"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/policies"
	"github.com/faultsim/faultsim/scenarios/internal/repairable"
)

// everyFieldOfTheCore is handled by every solver of a machine.
const everyFieldOfTheCore = `Machine.Modules Machine.Workload Machine.Costs Module.Name Module.Count Module.Faults Module.ECC
	Process.Arrival Process.InService Process.MaxFaults Process.Harmless Process.TransientShare Process.IntermittentShare
	Process.PermanentShare Process.TransientActive Process.IntermittentActive Process.Benign
	Workload.Instructions Workload.Mix Workload.Tasks Workload.Deadline Class.Name Class.Share Class.Time Class.Uses
	Costs.Retry Costs.Restore Costs.Reconfigure Costs.Checkpoint Costs.Vote Costs.Rejoin Plan.Interval Plan.Votes Plan.Verification `

const (
	arrayFields = ` Array.Chips Array.Banks Array.Rows Array.Columns Array.Width Array.Scrub Array.Faults Rates.Transient Rates.Permanent `
	// An array without faults fails at a constant rate, so even a solver of exponential arrivals takes it.
	machineFields = everyFieldOfTheCore + ` Process.Array ` + arrayFields
	logFields     = ` Process.Log Log.Faults Log.Modules Log.Until Entry.Module Entry.Start Entry.End Entry.Open `
	latencyFields = ` Module.Latency Module.Scrub `
	commonFields  = ` Module.Common Common.Faults Common.Size `
	spareFields   = ` Module.Reconfigure Module.Spares Spares.Count Spares.Repair `
	levelFields   = ` Plan.Levels Plan.Verifies Level.Name Level.Checkpoint Level.Restore Level.Every Level.Drain Level.LostWith
		Loss.Module Loss.Common `
	generalFields = logFields + latencyFields + ` Module.Latent Module.Timeout Class.Unretryable Workload.Work `
	roughFields   = generalFields + commonFields + spareFields
	tmrFields     = commonFields + ` Module.Replicas Module.Voter Class.Unretryable `
	unitFields    = ` Redundancy.Units Redundancy.Needed Redundancy.Crews Redundancy.Failure Redundancy.Repair Redundancy.Coverage
		Redundancy.CommonSize Redundancy.Hidden `
)

// accepted sets each field of a struct in turn, and then those inside it, and returns the ones that pass the check.
func accepted(owner reflect.Value, check func() error) (names []string) {
	for i := range owner.NumField() {
		field := owner.Field(i)
		if !field.CanSet() {
			continue
		}
		before := reflect.New(field.Type()).Elem()
		before.Set(field)
		inside := setField(field)
		if check() == nil {
			names = append(names, owner.Type().Name()+"."+owner.Type().Field(i).Name)
			if inside.Kind() == reflect.Struct {
				names = append(names, accepted(inside, check)...)
			}
		}
		field.Set(before)
	}
	return names
}

// setField gives a field a value, and returns what it then holds.
func setField(field reflect.Value) reflect.Value {
	switch field.Kind() {
	case reflect.Struct:
		if process, ok := field.Addr().Interface().(*faults.Process); ok {
			process.Arrival = dist.Exponential{Rate: 1}
		}
	case reflect.Pointer:
		field.Set(reflect.New(field.Type().Elem()))
		return setField(field.Elem())
	case reflect.Slice:
		field.Set(reflect.MakeSlice(field.Type(), 1, 1))
		return setField(field.Index(0))
	case reflect.Array:
		return setField(field.Index(0))
	case reflect.Interface:
		field.Set(reflect.ValueOf(dist.Exponential{Rate: 1}))
	case reflect.Bool:
		field.SetBool(true)
	case reflect.String:
		field.SetString("unheard of")
	default:
		field.Set(reflect.ValueOf(1).Convert(field.Type()))
	}
	return field
}

func holdTo(t *testing.T, name string, set *features.Set, want string, roots ...any) {
	t.Helper()
	var got []string
	for _, root := range roots {
		got = append(got, accepted(reflect.ValueOf(root).Elem(), func() error { return set.Check(root) })...)
	}
	wanted := strings.Fields(want)
	for _, field := range got {
		if !slices.Contains(wanted, field) {
			t.Errorf("%s takes %s", name, field)
		}
	}
	for _, field := range wanted {
		if !slices.Contains(got, field) {
			t.Errorf("%s declines %s", name, field)
		}
	}
}

// A new field needs no edit here, until a solver handles it.
func TestEachSolverTakesOnlyTheFieldsThatItWasToldOf(t *testing.T) {
	beyondTheCore := map[*solver]string{
		closedForm:       latencyFields + "Class.Unretryable",
		leeShin:          latencyFields,
		largeJob:         latencyFields + commonFields + spareFields + levelFields + "Module.Timeout Class.Unretryable",
		rollbackTail:     latencyFields + "Module.Timeout Class.Unretryable",
		tmrReexecute:     tmrFields + "Plan.Rollback",
		tmrBayes:         tmrFields + "Plan.Rollback",
		votingMission:    tmrFields + "Workload.Period Module.Spares Spares.Count Plan.Rollback",
		simplexMission:   latencyFields + "Workload.Period Module.Spares Spares.Count",
		retryLimits:      roughFields,
		bayesVerdict:     roughFields,
		houShinPeriod:    roughFields,
		korenEquations:   "Module.Latent Class.Unretryable Workload.Work",
		publishedGoodput: roughFields + levelFields,
	}
	answerForThemselves := []*solver{ownMeans, ownSketch, ownDistribution, ownOptimum, ownFigures}
	for _, s := range table {
		if !slices.Contains(answerForThemselves, s) {
			holdTo(t, s.name, s.handles, machineFields+beyondTheCore[s], &modules.Machine{}, &modules.Plan{})
		}
	}
	holdTo(t, "the general solver", generalHandles, machineFields+generalFields, &modules.Machine{}, &modules.Plan{})
	holdTo(t, "the retry study", Retry, machineFields+logFields+latencyFields+"Module.Latent Module.Timeout",
		&modules.Machine{}, &modules.Plan{})
	holdTo(t, "the array study", Array, arrayFields, &memory.Array{})
	holdTo(t, "birth and death", BirthAndDeath, unitFields, &repairable.Redundancy{})
	holdTo(t, "redundancy", Redundancy,
		unitFields+"Redundancy.Common Redundancy.Inspection Redundancy.InService", &repairable.Redundancy{})
}

// No solver has heard of a voter beside a CPU.
func TestAnUnknownFeatureStopsEveryKindOfAnswer(t *testing.T) {
	known := modelstest.Machine(modules.CPU, 0.5, modelstest.Rate(10))
	unknown := modelstest.Machine(modules.CPU, 0.5, modelstest.Rate(10))
	unknown.Modules[0].Voter = modelstest.Rate(1)
	for _, p := range []modules.Policy{
		policies.Reconfigure{}, &policies.FixedRetry{Duration: 0.1}, policies.Checkpoint{Interval: 0.3}, policies.NewLeeShin(known, false),
	} {
		if _, err := meansOf(known, p); err != nil || figuresOf(known, p, []float64{0.5}) == nil {
			t.Errorf("%T has no answer without the feature: %v", p, err)
		}
		if _, err := meansOf(unknown, p); !isDeclined(err) || !strings.Contains(err.Error(), "Module.Voter") {
			t.Errorf("%T: the means give %v", p, err)
		}
		_, err := distributionOf(unknown, p)
		if err == nil || figuresOf(unknown, p, []float64{0.5}) != nil || Optimum(unknown, p, []string{"interval"}) != nil {
			t.Errorf("%T has a distribution, figures or an optimum", p)
		}
	}
}

// impatient embeds a built-in policy, and decides otherwise.
type impatient struct{ policies.FixedRetry }

func (impatient) Decide(*modules.Incident) modules.Action { return modules.Reconfigure() }

func TestAPolicyIsNotTakenForOneThatItEmbeds(t *testing.T) {
	m := modelstest.Machine(modules.CPU, 0.5, modelstest.Rate(10))
	p := impatient{policies.FixedRetry{Duration: 0.3}}
	got, err := meansOf(m, p)
	want := math.Expm1(0.5) * (1/0.5 + m.Costs.Reconfigure)
	if err != nil || math.Abs(got.CompletionTime.Value-want) > 1e-6 || figuresOf(m, p, nil) != nil {
		t.Errorf("%v, %v; want %v and no figures", got.CompletionTime, err, want)
	}
}
