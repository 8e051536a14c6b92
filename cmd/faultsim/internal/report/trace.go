package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
)

// Describe puts an event into words.
func Describe(e scenarios.Event) string {
	text := e.Detail
	if e.Module != "" {
		text = e.Module + ": " + text
	}
	if e.Reason != "" {
		text += " (" + e.Reason + ")"
	}
	return text
}

// TimeDigits returns how many significant digits tell the events' times apart, even late in a long mission.
func TimeDigits(events []scenarios.Event) int {
	const fewest, most, ofAStep = 10, 15, 3
	digits := fewest
	for i := 1; i < len(events); i++ {
		needed := math.Ceil(math.Log10(events[i].Time / (events[i].Time - events[i-1].Time)))
		if needed < most { // a finer step is only rounding
			digits = max(digits, int(needed)+ofAStep)
		}
	}
	return min(digits, most)
}

// Trace writes each policy's events, one to a line.
func Trace(w io.Writer, traces []*scenarios.Trace) error {
	var t Text
	for i, trace := range traces {
		if i > 0 {
			t.Line()
		}
		if trace.Policy != "" {
			t.Wrap("", "%s", trace.Policy)
		}
		digits := TimeDigits(trace.Events)
		for _, e := range trace.Events {
			t.Wrap(fmt.Sprintf("%16.*g  %-9s ", digits, e.Time, e.Kind), "%s", Describe(e))
		}
		if trace.Cut {
			t.Wrap("", "The trace stops after %s events.", Count(scenarios.MaxTraceEvents))
		}
	}
	_, err := io.WriteString(w, t.String())
	return err
}

// TraceJSON writes one object on each line.
func TraceJSON(w io.Writer, traces []*scenarios.Trace) error {
	type line struct {
		Version int          `json:"faultsim"`
		Policy  result.Label `json:"policy"`
		scenarios.Event
	}
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	for _, trace := range traces {
		events := trace.Events
		if trace.Cut {
			events = append(events, scenarios.Event{Time: events[len(events)-1].Time, Kind: "cut"})
		}
		for _, e := range events {
			if err := encoder.Encode(line{scenarios.FormatVersion, result.Label(trace.Policy), e}); err != nil {
				return err
			}
		}
	}
	return buffered.Flush()
}
