package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/faultsim/faultsim/faults/fit"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// A FitSection is the fits to one kind of time.
type FitSection struct {
	Title, Key string
	*fit.Ranking
	age string // of the modules, for the up-times of a log
}

// FitSections returns those that a fitting has.
func FitSections(f *scenarios.Fitting) []FitSection {
	if f.Times != nil {
		return []FitSection{{"Times", "arrival", f.Times, ""}}
	}
	sections := []FitSection{{"Up-times", "arrival", f.Arrival, f.Age}}
	if f.Active.Failures+f.Active.Censored > 0 { // a log may have no ends
		sections = append(sections, FitSection{"Active times", "active", f.Active, ""})
	}
	return sections
}

// Summary counts a section's observations.
func (s FitSection) Summary() string {
	if s.Pooled {
		return Count(int64(s.Failures)) + " failures in the total exposure"
	}
	return fmt.Sprintf("%s ended, %s censored", Count(int64(s.Failures)), Count(int64(s.Censored)))
}

// Table returns a header, and a row for each parameter.
func (s FitSection) Table() [][]string {
	gap := "gap to K-M"
	if s.Inspected && s.Day == 0 {
		gap = "gap to Turnbull"
	}
	table := [][]string{{"family", "parameter", "estimate", "95% interval", "log-likelihood", "AIC - best", gap}}
	for _, f := range s.Fits {
		for i, p := range f.Parameters {
			width := min(p.High-p.Value, p.Value-p.Low)
			row := []string{"", p.Name, result.Number(p.Value).Rounded(0, 6),
				result.Number(p.Low).Rounded(width, 6) + " to " + result.Number(p.High).Rounded(p.High-p.Value, 6), "", "", ""}
			if i == 0 {
				row[0], row[4], row[5], row[6] = string(f.Family), fmt.Sprintf("%.2f", f.LogLikelihood), fmt.Sprintf("%.1f",
					f.AIC-s.Fits[0].AIC), fmt.Sprintf("%.3f", f.Distance)
			}
			table = append(table, row)
		}
	}
	if s.Pooled { // there is no curve to compare with
		for i, row := range table {
			table[i] = row[:len(row)-1]
		}
	}
	return table
}

// Warnings returns those of the best fit, which others are rejected, and why some families have none.
func (s FitSection) Warnings() (warnings []string) {
	if len(s.Fits) > 0 {
		for _, warning := range s.Fits[0].Warnings {
			warnings = append(warnings, string(s.Fits[0].Family)+": "+warning)
		}
		for _, f := range s.Fits[1:] {
			if f.Rejection != "" {
				warnings = append(warnings, string(f.Family)+": "+f.Rejection)
			}
		}
	}
	if len(s.Fits) > 1 && s.Fits[1].AIC-s.Fits[0].AIC < 2 && s.Fits[0].Rejection+s.Fits[1].Rejection == "" {
		warnings = append(warnings, fmt.Sprintf("the data cannot tell %s from %s; try both in a scenario", s.Fits[0].Family, s.Fits[1].Family))
	}
	return append(warnings, s.Failed...)
}

// CurveNote says which times the curve of the data holds, if not all.
func (s FitSection) CurveNote() string {
	switch {
	case s.ResidualCurve:
		return "Each module's first up-time is a residual one. The Kaplan-Meier curve is of those alone."
	case s.InService:
		return "Each module's first up-time is a residual one. The Kaplan-Meier curve is of the later ones alone."
	}
	return ""
}

// Keys returns the best fit as lines of a scenario. There must be one.
func (s FitSection) Keys() []string {
	var keys []string
	if rejection := s.Fits[0].Rejection; rejection != "" {
		keys = append(keys, "# "+rejection)
	}
	keys = append(keys, s.Key+": "+s.Fits[0].String())
	if s.age != "" {
		keys = append(keys, "age: "+s.age)
	}
	return keys
}

// Fit writes the fits as tables, each with a line to paste into a scenario.
func Fit(w io.Writer, f *scenarios.Fitting) error {
	var t Text
	for _, line := range f.Reading {
		t.Wrap("Read: ", "%s", line)
	}
	for _, note := range f.Notes {
		t.Wrap("Note: ", "%s", note)
	}
	for _, s := range FitSections(f) {
		t.Paragraph(strings.TrimSuffix(s.Title+", in "+f.Unit, ", in ") + ": " + s.Summary())
		if len(s.Fits) > 0 {
			t.Table(s.Table())
		}
		if s.InService {
			t.Wrap("Note: ", "%s", s.CurveNote())
		}
		for _, warning := range s.Warnings() {
			t.Wrap("Warning: ", "%s", warning)
		}
		if len(s.Fits) > 0 {
			t.Wrap("", "To paste into a scenario:")
			for _, key := range s.Keys() {
				t.Wrap("  ", "%s", key)
			}
		}
	}
	_, err := io.WriteString(w, t.String())
	return err
}

type fitJSON struct {
	Dist          fit.Family                  `json:"dist"`
	Mean          *float64                    `json:"mean,omitempty"`
	Shape         *float64                    `json:"shape,omitempty"`
	Scale         *float64                    `json:"scale,omitempty"`
	Mu            *float64                    `json:"mu,omitempty"`
	Sigma         *float64                    `json:"sigma,omitempty"`
	Intervals     map[string][2]result.Number `json:"intervals"`
	LogLikelihood float64                     `json:"log_likelihood"`
	AIC           float64                     `json:"aic"`
	Distance      float64                     `json:"kaplan_meier_distance"`
	Scenario      string                      `json:"scenario"`
	Warnings      []string                    `json:"warnings"`
}

func fitsJSON(r *fit.Ranking) []fitJSON {
	if r == nil {
		return nil
	}
	fits := []fitJSON{}
	for _, f := range r.Fits {
		j := fitJSON{Dist: f.Family, Intervals: map[string][2]result.Number{}, LogLikelihood: f.LogLikelihood, AIC: f.AIC,
			Distance: f.Distance, Scenario: f.String(), Warnings: append([]string{}, f.Warnings...)}
		for _, p := range f.Parameters {
			*map[string]**float64{"mean": &j.Mean, "shape": &j.Shape, "scale": &j.Scale, "mu": &j.Mu, "sigma": &j.Sigma}[p.Name] = &p.Value
			j.Intervals[p.Name] = [2]result.Number{result.Number(p.Low), result.Number(p.High)}
		}
		fits = append(fits, j)
	}
	return fits
}

// FitJSON writes the fits as one object.
func FitJSON(w io.Writer, f *scenarios.Fitting) error {
	notes := append([]string{}, f.Notes...)
	for _, s := range FitSections(f) {
		if s.InService {
			notes = append(notes, s.CurveNote())
		}
		for _, failure := range s.Failed {
			notes = append(notes, s.Title+": "+failure)
		}
	}
	return JSON(w, struct {
		Version int          `json:"faultsim"`
		Unit    result.Label `json:"unit"`
		Age     string       `json:"age,omitzero"`
		Fits    []fitJSON    `json:"fits,omitzero"`
		Arrival []fitJSON    `json:"arrival,omitzero"`
		Active  []fitJSON    `json:"active,omitzero"`
		Reading []string     `json:"reading"`
		Notes   []string     `json:"notes"`
	}{scenarios.FormatVersion, result.Label(f.Unit), f.Age, fitsJSON(f.Times), fitsJSON(f.Arrival), fitsJSON(f.Active),
		append([]string{}, f.Reading...), notes})
}
