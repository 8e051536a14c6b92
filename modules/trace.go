package modules

import (
	"fmt"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/detection"
	"github.com/faultsim/faultsim/modules/internal/wording"
)

// An EventKind is a kind of line in a trace.
type EventKind string

// The kinds of event.
const (
	EventStart    EventKind = "start"
	EventFault    EventKind = "fault"    // a fault turns active
	EventClear    EventKind = "clear"    // it goes, or turns benign
	EventLatent   EventKind = "latent"   // it causes an error that is not detected
	EventError    EventKind = "error"    // an error is detected, or a vote fails
	EventDecision EventKind = "decision" // the policy answers
	EventOutcome  EventKind = "outcome"  // a retry, replay or restore ends
	EventRepair   EventKind = "repair"   // copies are sent to repair
	EventWaited   EventKind = "waited"   // a wait for spares ends
	EventRenewed  EventKind = "renewed"  // a reconfiguration ends
	EventResized  EventKind = "resized"  // a job shrinks or grows
	EventRejoined EventKind = "rejoined" // its stop to grow ends
	EventRestore  EventKind = "restore"  // a checkpoint is fetched from one of several levels
	EventPlan     EventKind = "plan"     // a learner changes its plan
	EventFinish   EventKind = "finish"
	EventMasked   EventKind = "masked"  // faults that are outvoted rest through some periods
	EventSuccess  EventKind = "success" // a mission ends well
	EventFailure  EventKind = "failure" // a mission fails
)

// An Event is one line of a trace. Unlike an [Incident], it shows hidden state.
type Event struct {
	Time   float64   `json:"time"`
	Kind   EventKind `json:"event"`
	Module string    `json:"module,omitempty"`
	Detail string    `json:"detail,omitempty"`
	Reason string    `json:"reason,omitempty"` // from an [Explainer]
}

// Trace makes the simulator report every event.
func (s *Simulator) Trace(report func(Event)) {
	if s.machine.Workload.Period > 0 {
		report = withoutEmptyTasks(report)
	}
	s.trace = report
	s.faults.Observer = func(f *faults.Fault) {
		event := s.describeFault(f)
		if cause := s.faults.ArrayFailure(f); cause != "" {
			event.Detail = "the array fails: " + cause
		}
		if f.Active && s.faults.IsLemon(f.Module, f.Copy) {
			event.Detail += ", in a lemon"
		}
		event.Time = s.now()
		report(event)
	}
}

// withoutEmptyTasks holds back a task's start and finish until something happens in it, or it fails.
func withoutEmptyTasks(report func(Event)) func(Event) {
	var held []Event
	return func(e Event) {
		switch {
		case e.Kind == EventStart:
			held = append(held[:0], e)
		case e.Kind == EventFinish && len(held) == 1:
			held = append(held, e)
		default:
			if len(held) == 1 || e.Kind == EventFailure {
				for _, earlier := range held {
					report(earlier)
				}
			}
			held = held[:0]
			report(e)
		}
	}
}

func (s *Simulator) now() float64 {
	return s.mission.passed*s.machine.Workload.Period + s.sinceRelease()
}

func (s *Simulator) describeFault(f *faults.Fault) Event {
	first := &s.machine.Modules[0]
	event := faultChange(f)
	switch {
	case s.redundant && f.Module == commonGroup(first):
		event.Module = wording.DomainName(*first, 0)
	case !s.redundant && s.simplex.Detectors[f.Module].Common:
		event.Module = s.siteName(detection.Site{Group: f.Module, Member: f.Copy})
	default:
		return s.machine.FaultEvent(f)
	}
	event.Detail = "common " + event.Detail
	return event
}

func (s *Simulator) siteName(at detection.Site) string {
	from := s.simplex.Detectors[at.Group].Source
	module := s.machine.Modules[from.Module]
	if from.Common {
		return wording.DomainName(module, at.Member*from.Size)
	}
	return wording.CopyName(module, at.Member)
}

// FaultEvent describes the latest change of a fault in a copy, a replica or the voter. It leaves the time to the caller.
func (m Machine) FaultEvent(f *faults.Fault) Event {
	if f.Module == len(m.Modules) {
		event := Event{Kind: EventClear, Module: "voter", Detail: "voter fault"}
		if f.Active {
			event.Kind = EventFault
		}
		return event
	}
	event := faultChange(f)
	event.Module = wording.CopyName(m.Modules[f.Module], f.Copy)
	return event
}

func faultChange(f *faults.Fault) Event {
	event := Event{Kind: EventClear, Detail: wording.Change(f)}
	if f.Active {
		event.Kind = EventFault
	}
	return event
}

// record is apart from describe so that its test is inlined.
func (s *Simulator) record(kind EventKind) {
	if s.trace != nil {
		s.trace(s.describe(kind))
	}
}

func (s *Simulator) describe(kind EventKind) Event {
	event := Event{Time: s.now(), Kind: kind}
	x := &s.simplex
	switch {
	case kind == EventStart && s.machine.Workload.Period > 0:
		event.Detail = fmt.Sprintf("task %.0f, of %.6g", s.mission.passed+1, s.task.Work)
	case kind == EventStart:
		event.Detail = fmt.Sprintf("task of %.6g", s.task.Work)
	case kind == EventFinish && s.task.Corrupt:
		event.Detail = fmt.Sprintf("took %.6g, with an error undetected", s.task.Time)
	case kind == EventFinish:
		event.Detail = fmt.Sprintf("took %.6g", s.task.Time)
	case kind == EventRenewed:
	case s.redundant:
		event.Detail = fmt.Sprintf("vote %d of %d fails", s.incident.Vote, max(1, s.plan.Votes))
	default:
		event.Module = s.siteName(x.Current.Site)
		event.Detail = fmt.Sprintf("%.6g of work left", s.task.Work-x.Position.WorkDone())
		if s.plan.Interval > 0 {
			event.Detail += fmt.Sprintf(", %.6g since checkpoint %.0f", x.Position.SinceCheckpoint(), x.Position.Piece)
		}
		if kind == EventError {
			event.Detail += wording.Detection(&x.Current)
		}
	}
	return event
}

func (s *Simulator) recordDecision(action Action) {
	event := Event{Time: s.now(), Kind: EventDecision, Detail: action.String()}
	if explainer, ok := s.policy.(Explainer); ok {
		event.Reason = explainer.Explain(&s.incident)
	}
	s.trace(event)
}

func (s *Simulator) recordRepair(module int, longest float64, retired int) {
	stock := &s.reconfigurer.Stocks[module]
	detail := wording.Repair(stock, s.now(), longest, retired, s.machine.Workload.Period > 0)
	s.trace(Event{Time: s.now(), Kind: EventRepair, Module: s.machine.Modules[module].Name, Detail: detail})
}

func (s *Simulator) recordWait(wait float64) {
	if s.trace != nil {
		s.trace(Event{Time: s.now(), Kind: EventWaited, Detail: fmt.Sprintf("%.6g for spares", wait)})
	}
}

func (s *Simulator) recordOutcome(how Recovery, succeeded bool) {
	switch {
	case !succeeded:
		s.trace(Event{Time: s.now(), Kind: EventOutcome, Detail: "failed"})
	case how != ByGivingUp:
		s.trace(Event{Time: s.now(), Kind: EventOutcome, Detail: "succeeded"})
	}
}

func (s *Simulator) recordRestore(checkpoint float64, from Level) {
	s.trace(Event{Time: s.now(), Kind: EventRestore, Detail: fmt.Sprintf("checkpoint %.0f from %s", checkpoint, from.Name)})
}
