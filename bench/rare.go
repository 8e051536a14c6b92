package main

import (
	"fmt"
	"slices"

	"github.com/faultsim/faultsim/scenarios/result"
)

// precision is the half-width of a 95% interval that is asked for, over its estimate.
const precision = 0.01

// A rareCase is an embedded scenario whose failures are rare. For those, the speed of a
// replication says little: what counts is the time to an answer of a given precision.
type rareCase struct {
	name     string
	measures []string // those that must reach the precision
}

func rareComparisons() []comparison {
	cases := []rareCase{
		{"realtime-controller", []string{"deadline_miss"}},
		{"storage-erasure", []string{"unreliability"}},
		{"storage-raid6", []string{"unreliability"}},
		{"lifetime-rare", []string{"mttf", "unreliability", "unavailability"}},
		{"safety-1oo2", []string{"unreliability", "unavailability"}},
		{"memory-server", []string{"mttf", "unreliability"}},
	}
	var comparisons []comparison
	for _, c := range cases {
		comparisons = append(comparisons, comparison{"rare/" + c.name, c.measure})
	}
	return comparisons
}

func (c rareCase) measure(shop *workshop) ([]figure, error) {
	percent := fmt.Sprintf("%g%%", 100*precision)
	ours := invocation(faultsim, "run", c.name, "--precision", percent)
	if err := race(shop, ours); err != nil {
		return nil, err
	}
	r, err := ours.result()
	if err != nil {
		return nil, err
	}
	widest, err := c.widestInterval(r)
	if err != nil {
		return nil, err
	}
	if !(widest <= precision) {
		return nil, fmt.Errorf("the precision reached is %.3g%%, not %s", 100*widest, percent)
	}
	return []figure{{
		what:   "time to a " + percent + " interval",
		detail: fmt.Sprintf("%s; %d replications reach %.2f%%", ours.pace(), r.Replications, 100*widest),
	}}, nil
}

// widestInterval returns the greatest half-width over its estimate, among the case's measures.
func (c rareCase) widestInterval(r *result.Result) (float64, error) {
	var widths []float64
	for _, row := range r.Rows {
		if !slices.Contains(c.measures, row.Measure) {
			continue
		}
		if row.Estimate == nil || row.Low == nil || row.High == nil {
			return 0, fmt.Errorf("%s has no interval", row.Measure)
		}
		halfWidth := (*row.High - *row.Low) / 2
		widths = append(widths, float64(halfWidth / *row.Estimate))
	}
	if len(widths) == 0 {
		return 0, fmt.Errorf("the results have none of %v", c.measures)
	}
	return slices.Max(widths), nil
}
