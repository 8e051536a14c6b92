package spec

import (
	"slices"

	"github.com/faultsim/faultsim/faults/dist"
	"github.com/faultsim/faultsim/modules/internal/course"
)

// A Workload is the tasks that a machine runs one after another.
type Workload struct {
	// Work is a task's fault-free running time, unless Instructions is set.
	Work         dist.Dist
	Instructions float64
	Mix          []Class
	Tasks        int     // 0 means 1
	Deadline     float64 // for each task; 0 for none
	// Period is the time between the releases of a mission's tasks; 0 for tasks that follow at once. It needs a Deadline no longer.
	Period float64
}

// A Class is the instructions that take the same time and use the same modules.
type Class struct {
	Name        string
	Share       float64 // of the instructions
	Time        float64
	Uses        []int   // indexes of modules
	Unretryable float64 // the share of its errors that no retry can undo
}

// InstructionTime returns the mean time of an instruction, which is 0 without a mix.
func (w Workload) InstructionTime() float64 {
	var mean float64
	for _, class := range w.Mix {
		mean += class.Share * class.Time
	}
	return mean
}

// Length returns the distribution of a task's fault-free running time.
func (w Workload) Length() dist.Dist {
	if w.Instructions > 0 {
		return dist.Constant{Value: w.Instructions * w.InstructionTime()}
	}
	return w.Work
}

// Releases returns the number of tasks that a mission of some length holds: those that are released before its end.
func (w Workload) Releases(length float64) float64 {
	if !(length > 0) {
		return 0
	}
	return course.Pieces(length, w.Period)
}

// Usage returns the share of the time in which a module is in use.
func (w Workload) Usage(module int) float64 {
	if len(w.Mix) == 0 {
		return 1
	}
	var used float64
	for _, class := range w.Mix {
		if slices.Contains(class.Uses, module) {
			used += class.Share * class.Time
		}
	}
	return min(1, used/w.InstructionTime())
}
