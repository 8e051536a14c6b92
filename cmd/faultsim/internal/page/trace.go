package page

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/faultsim/faultsim/cmd/faultsim/internal/report"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios"
	"github.com/faultsim/faultsim/scenarios/result"
	"gonum.org/v1/plot/plotter"
)

// Trace writes a timeline and a table of events for each policy.
func Trace(w io.Writer, program string, s *scenarios.Scenario, point int, replication uint64, traces []*scenarios.Trace) error {
	const mostEvents = 1000
	p := &page{Title: fmt.Sprintf("%s, replication %d", s.Name, replication), Small: []string{s.Point(point).String()}}
	var end float64
	var endings []string
	for _, t := range traces {
		last := t.Events[min(mostEvents, len(t.Events))-1]
		end = max(end, last.Time)
		if len(t.Events) <= mostEvents {
			ending := fmt.Sprintf("%s ends at %s %s", cmp.Or(t.Policy, "It"), result.Number(last.Time).Rounded(0, 5), s.Unit)
			endings = append(endings, strings.TrimSpace(ending))
		}
	}
	if endings != nil {
		p.Conclusion = strings.Join(endings, "; ") + "."
	}
	for _, t := range traces {
		events := t.Events[:min(mostEvents, len(t.Events))]
		digits := report.TimeDigits(events)
		header := []string{timeLabel("time", s.Unit), "event", ""}
		part := section{Title: t.Policy, Figures: figures(timeline(events, end, s.Unit)), Table: [][]string{header}}
		for _, e := range events {
			part.Table = append(part.Table, []string{result.Number(e.Time).Rounded(0, digits), string(e.Kind), report.Describe(e)})
		}
		if len(events) < len(t.Events) {
			part.Notes = []string{fmt.Sprintf("These are the first %d events; the text and JSON go further.", mostEvents)}
		}
		p.Sections = append(p.Sections, part)
	}
	command := []string{"trace", "--point", fmt.Sprint(point), "--replication", fmt.Sprint(replication)}
	p.Sections = append(p.Sections, reproduction(program, s.Source(), command...))
	return p.write(w)
}

// timeline has a lane for the machine and one for each module that is struck, or else one for each state.
func timeline(events []scenarios.Event, end float64, unit string) *chart {
	const mostLanes = 12
	const running, fault, recovering, reconfiguring = 0, 1, 2, 4
	c := &chart{title: "Timeline", wide: true, x: axis{label: timeLabel("time", unit), zero: true, reach: end},
		caption: "A marker shows where something begins that may be too short to see."}
	lane := func(name string) float64 {
		if !slices.Contains(c.y.names, name) && len(c.y.names) >= mostLanes {
			name = "others"
		}
		if !slices.Contains(c.y.names, name) {
			c.y.names = append(c.y.names, name)
		}
		return float64(slices.Index(c.y.names, name))
	}
	// until draws a band from an event to the next that ends it.
	until := func(i int, name string, colour int, y float64, ends func(scenarios.Event) bool) {
		to := events[len(events)-1].Time
		if j := slices.IndexFunc(events[i+1:], ends); j >= 0 {
			to = events[i+1+j].Time
		}
		c.add(name, colour, band, plotter.XY{X: events[i].Time, Y: y}, plotter.XY{X: to, Y: y})
		if colour != running {
			c.add(name, colour, dots, plotter.XY{X: events[i].Time, Y: y - 0.36})
		}
	}
	is := func(kinds ...modules.EventKind) func(scenarios.Event) bool {
		return func(e scenarios.Event) bool { return slices.Contains(kinds, e.Kind) }
	}
	for i, e := range events {
		switch {
		case e.Kind == modules.EventStart:
			until(i, "running", running, lane("machine"), is(modules.EventFinish))
		case e.Kind == modules.EventFault:
			until(i, "fault active", fault, lane(e.Module), func(later scenarios.Event) bool {
				cleared := later.Kind == modules.EventClear && later.Module == e.Module
				replaced := later.Kind == modules.EventDecision && strings.HasPrefix(later.Detail, "reconfigure")
				return cleared || replaced
			})
		case e.Kind == modules.EventDecision && strings.HasPrefix(e.Detail, "reconfigure"):
			until(i, "reconfiguring", reconfiguring, lane("machine"), is(modules.EventRenewed))
		case e.Kind == modules.EventDecision && (strings.HasPrefix(e.Detail, "retry") || strings.HasPrefix(e.Detail, "replay")):
			until(i, "retry or replay", recovering, lane("machine"), is(modules.EventOutcome))
		case e.Kind == modules.EventDecision:
			c.add("restart or rollback", 3, dots, plotter.XY{X: e.Time, Y: lane("machine") - 0.36})
		case e.Kind == modules.EventLatent:
			c.add("latent error", black, dots, plotter.XY{X: e.Time, Y: lane(e.Module) + 0.36})
		case e.Kind == "state":
			until(i, "in this state", running, lane(e.Detail), is("state", "failure"))
		case e.Kind == "failure":
			c.add("failure", fault, dots, plotter.XY{X: e.Time, Y: lane(e.Detail)})
		}
	}
	return c
}
