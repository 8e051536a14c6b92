// Package detection turns the faults of a machine without voting into errors, and follows those that stay latent.
package detection

import (
	"cmp"
	"math"
	"slices"

	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/course"
	"github.com/faultsim/faultsim/modules/internal/periods"
)

// A Site is a member of a group of faults: a copy or a domain.
type Site struct{ Group, Member int }

// Compare orders sites by group, and then by member.
func (a Site) Compare(b Site) int {
	return cmp.Or(cmp.Compare(a.Group, b.Group), cmp.Compare(a.Member, b.Member))
}

// A Source is the module that a group of faults strikes, copy by copy or domain by domain.
type Source struct {
	Module int
	Common bool
	Size   int // copies that one fault strikes
}

// A Report is the machine's own record of an error, hidden parts included.
type Report struct {
	Module, Copy    int // of a common fault, the first copy of its domain
	Site            Site
	Returning       bool
	Latent          bool
	Detected        bool // once, though it was latent
	Verified        bool // a verification found it, if it is latent
	Retryable       bool
	InstructionTime float64
	Due             float64 // when a latent error will be detected, on the faults' clock since its mark
	Checkpoint      float64 // the last one that it cannot have spoiled
}

// A Detector turns one group's faults into errors.
type Detector struct {
	Source
	Latent, Scrub, Timeout float64
	Scrubs                 periods.Scrub // in a mission
	FirstScrub             float64       // after the latest release
	Latency                *faults.Sampler
	MeanInstruction        float64
	Classes                []Class   // those that use the module
	Cumulative             []float64 // their shares of its time in use
}

// A Class is a kind of instruction.
type Class struct{ Time, Unretryable float64 }

// Raise draws the error that an active fault causes.
func (d *Detector) Raise(f *faults.Fault, system *faults.System, report *Report) {
	report.Site = Site{f.Module, f.Copy}
	report.Module = d.Module
	report.Copy = f.Copy * d.Size
	report.Returning = f.Onsets > 1
	report.Latent = false
	report.Detected = false
	report.Retryable = true
	report.InstructionTime = 0
	switch {
	case d.Latent > 0 && system.Befalls(f, d.Latent):
		// What is retried, once this is detected, is some later instruction.
		report.Latent = true
		report.Retryable = false
		report.InstructionTime = d.MeanInstruction
		now := system.SinceMark()
		report.Due = now + d.drawLatency(f)
		if d.Scrub > 0 {
			done := math.Floor(now/d.Scrub*(1+course.Rounding)-d.FirstScrub/d.Scrub) + 1
			report.Due = min(report.Due, d.FirstScrub+done*d.Scrub)
		}
	case d.Classes != nil:
		i, _ := slices.BinarySearch(d.Cumulative, f.Stream.Float64()*d.Cumulative[len(d.Cumulative)-1])
		report.InstructionTime = d.Classes[i].Time
		report.Retryable = f.Stream.Float64() >= d.Classes[i].Unretryable
	}
}

func (d *Detector) drawLatency(f *faults.Fault) float64 {
	switch {
	case d.Latency != nil:
		return d.Latency.Draw(&f.Stream)
	case d.Latent == 1:
		return math.Inf(1)
	}
	return d.MeanInstruction * (1 + math.Floor(f.Stream.Exp()/-math.Log(d.Latent)))
}
