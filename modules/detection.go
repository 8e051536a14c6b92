package modules

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/periods"
)

// An errorReport is the machine's own record of an error, hidden parts included.
type errorReport struct {
	module, copy    int // of a common fault, the first copy of its domain
	site            site
	returning       bool
	latent          bool
	detected        bool // once, though it was latent
	verified        bool // a verification found it, if it is latent
	retryable       bool
	instructionTime float64
	due             float64 // when a latent error will be detected, on the faults' clock since its mark
	checkpoint      float64 // the last one that it cannot have spoiled
}

// A detector turns one group's faults into errors.
type detector struct {
	source
	latent, scrub, timeout float64
	scrubs                 periods.Scrub // in a mission
	firstScrub             float64       // after the latest release
	latency                *faults.Sampler
	meanInstruction        float64
	classes                []Class   // those that use the module
	cumulative             []float64 // their shares of its time in use
}

func newDetectors(m Machine) []detector {
	sources := m.sources()
	detectors := make([]detector, len(sources))
	for i, from := range sources {
		module := m.Modules[from.module]
		d := &detectors[i]
		*d = detector{
			source:          from,
			latent:          module.Latent,
			scrub:           module.Scrub,
			timeout:         module.Timeout,
			meanInstruction: m.Workload.InstructionTime(),
		}
		if module.Scrub > 0 && m.Workload.Period > 0 {
			d.scrubs = periods.NewScrub(module.Scrub, m.Workload.Period)
		}
		if module.Latency != nil || len(m.Workload.Mix) == 0 {
			d.latency = new(faults.NewSampler(module.Latency))
		}
		var inUse float64
		for _, class := range m.Workload.Mix {
			if slices.Contains(class.Uses, from.module) {
				inUse += class.Share * class.Time
				d.classes = append(d.classes, class)
				d.cumulative = append(d.cumulative, inUse)
			}
		}
	}
	return detectors
}

// raise draws the error that an active fault causes.
func (d *detector) raise(f *faults.Fault, system *faults.System, report *errorReport) {
	report.site = site{f.Module, f.Copy}
	report.module = d.module
	report.copy = f.Copy * d.size
	report.returning = f.Onsets > 1
	report.latent = false
	report.detected = false
	report.retryable = true
	report.instructionTime = 0
	switch {
	case d.latent > 0 && system.Befalls(f, d.latent):
		// What is retried, once this is detected, is some later instruction.
		report.latent = true
		report.retryable = false
		report.instructionTime = d.meanInstruction
		now := system.SinceMark()
		report.due = now + d.drawLatency(f)
		if d.scrub > 0 {
			done := math.Floor(now/d.scrub*(1+course.Rounding)-d.firstScrub/d.scrub) + 1
			report.due = min(report.due, d.firstScrub+done*d.scrub)
		}
	case d.classes != nil:
		i, _ := slices.BinarySearch(d.cumulative, f.Stream.Float64()*d.cumulative[len(d.cumulative)-1])
		report.instructionTime = d.classes[i].Time
		report.retryable = f.Stream.Float64() >= d.classes[i].Unretryable
	}
}

func (d *detector) drawLatency(f *faults.Fault) float64 {
	switch {
	case d.latency != nil:
		return d.latency.Draw(&f.Stream)
	case d.latent == 1:
		return math.Inf(1)
	}
	return d.meanInstruction * (1 + math.Floor(f.Stream.Exp()/-math.Log(d.latent)))
}

// A pendingError also says which to watch among itself and the older ones, so that no event has to search.
type pendingError struct {
	errorReport
	nextDue      int // the undetected one that is due first, or noError
	lastDetected int // the newest that has been detected, or noError
}

const noError = -1

// latentErrors are the errors that the task's state carries, oldest first.
type latentErrors []pendingError

// add leaves out an error that cannot matter. Whatever undoes an older error undoes
// this one too, so if it is due later it can show only while a spoiled checkpoint is restored.
func (l *latentErrors) add(report *errorReport, hasCheckpoints bool) {
	if older := l.nextDue(); older != noError {
		due := (*l)[older].due
		mayShowLater := hasCheckpoints && report.due > due && !math.IsInf(report.due, 1)
		if report.due >= due && !mayShowLater {
			return
		}
	}
	*l = append(*l, pendingError{errorReport: *report})
	l.index(len(*l) - 1)
}

// index renews what to watch, from one error on.
func (l latentErrors) index(from int) {
	for i := from; i < len(l); i++ {
		e := &l[i]
		e.nextDue = l[:i].nextDue()
		e.lastDetected = l[:i].lastDetected()
		switch {
		case e.detected:
			e.lastDetected = i
		case e.nextDue == noError || e.due < l[e.nextDue].due:
			e.nextDue = i
		}
	}
}

func (l latentErrors) nextDue() int {
	if len(l) == 0 {
		return noError
	}
	return l[len(l)-1].nextDue
}

func (l latentErrors) lastDetected() int {
	if len(l) == 0 {
		return noError
	}
	return l[len(l)-1].lastDetected
}

// detect marks an error, and the newer ones of the same instant, as detected.
func (l latentErrors) detect(which int) {
	for i := which; i < len(l); i++ {
		if l[i].due == l[which].due {
			l[i].detected = true
		}
	}
	l.index(which)
}

func (l latentErrors) detectAll() {
	for i := range l {
		l[i].detected = true
	}
	l.index(0)
}

func (l latentErrors) spoil(checkpoint float64) bool {
	return len(l) > 0 && l[0].checkpoint < checkpoint
}

// undo drops the errors that came after a checkpoint.
func (l *latentErrors) undo(checkpoint float64) {
	for len(*l) > 0 && (*l)[len(*l)-1].checkpoint >= checkpoint {
		*l = (*l)[:len(*l)-1]
	}
}
