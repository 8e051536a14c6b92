package scenarios

import "github.com/faultsim/faultsim/scenarios/internal/fitting"

type (
	// FitOptions say how to read a file of times, or a fault log.
	FitOptions = fitting.Options
	// A Fitting is the distributions fitted to a file.
	Fitting = fitting.Fitting
)

// Fit fits every family to the censored times in a file, or to the up-times and active times in a log.
func Fit(file string, o FitOptions) (*Fitting, error) { return fitting.Fit(file, o) }
