package array

import (
	"fmt"
	"math"

	"github.com/faultsim/faultsim/faults/memory"
	"github.com/faultsim/faultsim/modules"
	"github.com/faultsim/faultsim/scenarios/internal/sheet"
	"github.com/faultsim/faultsim/scenarios/internal/study"
	"github.com/faultsim/faultsim/sim"
)

const (
	// Each fault may bring a scrub with it, so a trace has room for this many.
	mostShown = study.MaxTraceEvents/2 - 1
	// Of a longer life, this many last faults are shown.
	lastShown = 1000
)

// Trace shows one life, with no weights and no skipped periods. Of a long one it shows the end, where the faults meet.
func (e *experiment) Trace(key sim.Key, replication uint64, log study.Log) error {
	t := &tracer{record: log("")}
	simulator := e.newSimulator()
	if !simulator.CanFail() {
		t.record(modules.Event{Kind: "state", Detail: "no faults can defeat the code"})
		return nil
	}
	var stream sim.Stream
	stream.Open(key.Child(lifeColumn), replication)
	_, failed, faults := simulator.Life(&stream, math.Inf(1), max(runEvents, e.run.MaxEvents))
	if !failed {
		faults = study.TraceBudget
	} else if faults > mostShown {
		t.toSkip = faults - lastShown
		t.record(modules.Event{Kind: "state", Detail: fmt.Sprintf("the first %d faults are left out", t.toSkip)})
	}
	simulator.Observer = t
	stream.Open(key.Child(lifeColumn), replication)
	simulator.Life(&stream, math.Inf(1), faults)
	return nil
}

// A tracer turns what happens to an array into events.
type tracer struct {
	record func(modules.Event)
	toSkip int64 // faults
}

func (t *tracer) Arrived(f memory.Fault) {
	if t.toSkip > 0 {
		t.toSkip--
		return
	}
	t.record(modules.Event{Time: f.Time, Kind: "fault", Detail: f.String()})
}

func (t *tracer) Scrubbed(time float64, removed int) {
	if t.toSkip == 0 {
		t.record(modules.Event{Time: time, Kind: "scrub", Detail: fmt.Sprintf("transient faults removed: %d", removed)})
	}
}

func (t *tracer) Failed(f memory.Fault, met *memory.Fault) {
	detail := fmt.Sprintf("the %s is beyond the code", f)
	if met != nil {
		detail = fmt.Sprintf("the %s meets the %s, from time %s", f, met, sheet.Digits(met.Time, 6))
	}
	t.record(modules.Event{Time: f.Time, Kind: "failure", Detail: detail})
}
