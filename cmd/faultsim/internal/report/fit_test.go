package report

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

func sampleFitting() *scenarios.Fitting {
	weibull := fit.Fit{Family: fit.Weibull, AIC: 104, Warnings: []string{"heavy censoring"}, Parameters: []fit.Parameter{
		{Name: "shape", Value: 1.5, Low: 1.25, High: 1.75},
		{Name: "scale", Value: 200, Low: 150, High: math.Inf(1)},
	}}
	exponential := fit.Fit{Family: fit.Exponential, AIC: 111.5, Parameters: []fit.Parameter{
		{Name: "mean", Value: 180, Low: 140, High: 230},
	}}
	return &scenarios.Fitting{
		Unit:    "h",
		Arrival: &fit.Ranking{Fits: []fit.Fit{weibull, exponential}, Failures: 40, Censored: 1200},
		Active:  &fit.Ranking{Censored: 3, Failed: []string{"no fault ended"}},
	}
}

func TestAFitOffersTheBestFamilyAndItsWarnings(t *testing.T) {
	wantWords(t, written(t, Fit, sampleFitting()),
		"arrival: {dist: weibull, shape: 1.5, scale: 200}", "1.25 to 1.75", "7.5", "1,200", "heavy censoring", "no fault ended")
}

func TestOnlyACloseSecondIsWarnedOf(t *testing.T) {
	for behind, want := range map[float64]bool{1.9: true, 2.1: false} {
		section := FitSections(sampleFitting())[0]
		section.Fits[1].AIC = section.Fits[0].AIC + behind
		warnings := strings.Join(section.Warnings(), "\n")
		if strings.Contains(warnings, "exponential") != want {
			t.Errorf("%v behind: got %q", behind, warnings)
		}
	}
}

func TestFitJSONNamesEachParameter(t *testing.T) {
	var got struct {
		Arrival []struct {
			Dist               string
			Shape, Scale, Mean float64
			Intervals          map[string][2]result.Number
		}
		Notes []string
	}
	text := written(t, FitJSON, sampleFitting())
	if err := json.Unmarshal([]byte(text), &got); err != nil || len(got.Arrival) != 2 {
		t.Fatalf("got %s, %v", text, err)
	}
	best, second := got.Arrival[0], got.Arrival[1]
	if best.Dist != "weibull" || best.Shape != 1.5 || best.Scale != 200 || second.Mean != 180 {
		t.Errorf("got %+v", got.Arrival)
	}
	if scale := best.Intervals["scale"]; scale != [2]result.Number{150, result.Number(math.Inf(1))} {
		t.Errorf("the scale's interval is %v", scale)
	}
	wantWords(t, strings.Join(got.Notes, "\n"), "no fault ended")
}
