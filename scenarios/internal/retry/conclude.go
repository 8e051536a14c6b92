package retry

import (
	"fmt"
	"strings"

	"github.com/faultsim/faultsim/internal/measures"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/readable"
	"github.com/faultsim/faultsim/scenarios/result"
	"github.com/faultsim/faultsim/sim/stats"
)

func (e *experiment) Conclude(s *sheet.Sheet, _ *stats.Tally) {
	s.Conclusion = e.bestPeriod(s)
	if s.Conclusion == "" {
		s.Conclusion = strings.TrimSpace(e.prospect(s) + " " + e.whetherItPays(s))
	}
}

func (e *experiment) bestPeriod(s *sheet.Sheet) string {
	if e.required == 0 {
		return ""
	}
	if period := s.Row("", measures.RetryPeriod).Value(); period.Kind == result.Exact {
		return fmt.Sprintf("Retry for %s: that is the least period that pays and succeeds with probability %g.",
			readable.Time(float64(period.Best), e.unit, 4), e.required)
	}
	if strings.HasPrefix(s.Row("", measures.RetryPeriod).WhyInexact, noPeriod) {
		return fmt.Sprintf("No retry period both pays and succeeds with probability %g.", e.required)
	}
	return ""
}

func (e *experiment) prospect(s *sheet.Sheet) string {
	switch {
	case len(e.at) > 0:
		length := readable.Given(e.lastAt(), e.unit)
		return fmt.Sprintf("A retry of %s succeeds with probability %s.", length, s.Row("", measures.RetrySuccess, e.lastAt()).Phrase())
	case e.permanent:
		return ""
	}
	return fmt.Sprintf("The mean time until no fault is active is %s.", readable.Phrase(s.Row("", measures.ClearTime).Row, e.unit))
}

func (e *experiment) whetherItPays(s *sheet.Sheet) string {
	row, asked := s.Find("", measures.RetryWorthwhile)
	switch {
	case !asked || row.Value().Kind != result.Exact:
		return ""
	case row.Value().Best == 1:
		return "Retrying pays."
	}
	return "Retrying does not pay; reconfigure at once."
}
