package page

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/scenarios"
	"gonum.org/v1/plot/plotter"
)

// Fit writes the fits, drawn over the curve of the data.
func Fit(w io.Writer, f *scenarios.Fitting, command string) error {
	p := &page{Title: "Distributions fitted to " + f.File, Small: f.Notes}
	for _, s := range report.FitSections(f) {
		part := section{Title: s.Title + ": " + s.Summary(), Notes: s.Warnings()}
		if len(s.Fits) > 0 {
			p.Conclusion += fitConclusion(s)
			part.Table = s.Table()
			if !s.Pooled {
				part.Figures = figures(fitChart(s, f.Unit, false), fitChart(s, f.Unit, true))
			}
			part.Code = []string{strings.Join(s.Keys(), "\n")}
		}
		p.Sections = append(p.Sections, part)
	}
	p.Sections = append(p.Sections, section{Title: "To reproduce this", Code: []string{command}})
	return p.write(w)
}

func fitConclusion(s report.FitSection) string {
	best := s.Fits[0]
	times := strings.ToLower(s.Title)
	if s.Pooled {
		return "Failures and exposure give only a constant rate. "
	}
	if best.Rejection != "" {
		return fmt.Sprintf("The %s ranks first for the %s, but is %s. ", best.Family, times, best.Rejection)
	}
	return fmt.Sprintf("The %s are fitted best by the %s. ", times, best.Family)
}

// fitChart draws survival or, to bring out the early times, the share that has ended on logarithmic axes.
func fitChart(s report.FitSection, unit string, early bool) *chart {
	const mostSteps, points = 400, 150
	c := &chart{title: "Survival", x: axis{label: timeLabel("time", unit), log: early}, y: axis{label: "still going (probability)"},
		caption: "The steps are the data, with censoring allowed for. The best fit is solid."}
	name, line := "Kaplan-Meier", steps
	if s.Inspected {
		name, line = "Turnbull", solid
		c.caption = "The black line is the data; between inspections its course is unknown, and drawn straight. The best fit is solid."
	}
	if s.InService {
		c.caption += " " + s.CurveNote()
	}
	if s.From > 0 {
		c.caption += fmt.Sprintf(" All curves are for units that reached the age of %.4g.", s.From)
	}
	if s.Until > 0 {
		c.caption += fmt.Sprintf(" All curves are for units that fail by the age of %.4g.", s.Until)
	}
	if s.Day > 0 {
		c.caption += " The log has only dates, so all curves count from the beginning of the first day."
	}
	height := func(survival float64) float64 { return survival }
	if early {
		c.title, c.y, c.caption = "The early times", axis{label: "ended (probability)",
			log: true}, "The same curves, turned over and on logarithmic axes."
		height = func(survival float64) float64 { return 1 - survival }
	}
	data := plotter.XYs{{X: s.From, Y: height(1)}}
	for i, step := range s.KaplanMeier {
		if i < mostSteps/4 || i%(1+len(s.KaplanMeier)/mostSteps) == 0 || i == len(s.KaplanMeier)-1 {
			data = append(data, plotter.XY{X: step.Time, Y: height(step.Survival)})
		}
	}
	c.add(name, black, line, append(data, plotter.XY{X: s.Longest, Y: data[len(data)-1].Y})...)
	firstFall := data[max(0, slices.IndexFunc(data, func(p plotter.XY) bool { return math.Abs(p.Y-height(1)) > 0 }))]
	first := max(firstFall.X, 1e-12*s.Longest)
	for i, f := range s.Fits {
		var curve plotter.XYs
		for step := 0.0; step <= points; step++ {
			t := s.From + (s.Longest-s.From)*math.Pow(step/points, 2)
			if early {
				t = first * math.Pow(s.Longest/first, step/points)
			}
			if y := height(s.Survival(f, t)); !early || y > firstFall.Y/30 {
				curve = append(curve, plotter.XY{X: t, Y: y})
			}
		}
		c.add(string(f.Family), i, style(min(i, int(dashed))), curve...)
	}
	return c
}
