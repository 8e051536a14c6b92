// Package leeshin solves the retry model of Lee and Shin, "Optimal design and
// use of retry in fault-tolerant computer systems": one module runs one task,
// and each error is retried for a while before the module is replaced and the
// task restarted.
//
// Equations 1 to 4 are Volterra equations in the work left. They are solved on
// a grid, with the distributions integrated exactly over each cell, and the grid
// is refined until the answer settles.
package leeshin

import (
	"errors"
	"fmt"
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/faults/dist"
)

// A Model is a module and its task. A kind of fault without a share needs no times.
type Model struct {
	Arrival                                           dist.Dist // Ff
	TransientShare, IntermittentShare, PermanentShare float64   // pt, pi, pp
	TransientActive, IntermittentActive, Benign       dist.Dist
	Work                                              float64 // x0
	Reconfigure                                       float64 // ts

	// Background is what the machine's other modules do to the task. The paper has none.
	Background Background
}

// A Rule says how long to retry.
type Rule struct {
	optimal, once bool
	duration      float64
}

// The optimal rules.
var (
	// LeastCompletion minimises the mean completion time.
	LeastCompletion = Rule{optimal: true}
	// LeastOverhead does so without ever retrying a fault that has returned.
	LeastOverhead = Rule{optimal: true, once: true}
)

// Fixed retries every error for the same time; 0 is not to retry.
func Fixed(duration float64) Rule { return Rule{duration: duration} }

// A Solution is a rule worked out on a grid.
type Solution struct {
	analytic.Means
	// RestartTime is the mean time to completion once retry is given up.
	RestartTime float64

	model   Model
	rule    Rule
	choices *choices
	nodes   []node
}

// A node holds the decisions and the mean times to completion for some work left.
type node struct {
	first, repeat   float64 // r1 and r2
	healthy, benign float64 // V1 and V4
}

// The grid is refined from the coarsest number of cells to the finest, until the answer's relative change is small.
const (
	coarsest  = 128
	finest    = 4096
	tolerance = 2e-6 // at which refining stops
	tolerable = 5e-4 // above which there is no answer
)

// Solve solves equations 1 to 4 as they stand.
func (m Model) Solve(rule Rule) (*Solution, error) {
	s := m.newSolution(rule)
	var previous analytic.Means
	for cells := coarsest; ; cells *= 2 {
		if err := s.solveOn(cells); err != nil {
			return nil, err
		}
		if cells > coarsest {
			s.estimateErrors(previous)
		}
		relative := s.CompletionTime.Error / s.CompletionTime.Value
		if cells >= 8*coarsest && relative < tolerance || cells >= finest && relative < tolerable {
			return s, nil
		}
		if cells >= finest {
			return nil, fmt.Errorf("the integral equations do not settle on %d cells (they still move by %.1g)", cells, relative)
		}
		previous = s.Means
	}
}

// Sketch solves on one coarse grid, with no estimate of the error. That is
// enough to steer by. A task that can hardly finish gets the Shortcut's decisions.
func (m Model) Sketch(rule Rule) *Solution {
	s := m.newSolution(rule)
	if s.solveOn(coarsest) != nil {
		return m.Shortcut(rule)
	}
	return s
}

// Shortcut solves with the paper's approximation V1(x) = x on the right-hand
// sides: no new fault follows the first. Of the means it sets only CompletionTime.
func (m Model) Shortcut(rule Rule) *Solution {
	s := m.newSolution(rule)
	s.RestartTime = m.Work + m.Reconfigure
	s.CompletionTime.Value = s.march(s.newGrid(4*coarsest), true).time(s.RestartTime)
	return s
}

func (m Model) newSolution(rule Rule) *Solution {
	m = m.complete()
	return &Solution{model: m, rule: rule, choices: newChoices(m, rule), RestartTime: m.Work + m.Reconfigure}
}

// complete fills in the times that do not matter, so that formulas need no cases.
func (m Model) complete() Model {
	if m.TransientShare == 0 {
		m.TransientActive = dist.Constant{Value: m.Work}
	}
	if m.IntermittentShare == 0 {
		m.IntermittentActive = dist.Constant{Value: m.Work}
		m.Benign = dist.Exponential{}
	}
	return m
}

const (
	leastSuccess   = 1e-100 // the chance of finishing below which a task is hopeless
	restartGrowth  = 1e10   // of K, each time that it proves too low
	longestRestart = 1e100  // the most that K can be, in tasks with their reconfiguration
	settledRestart = 1e-6   // the relative change at which K has converged
)

// solveOn iterates on the restart time K, on which the decisions depend. For
// given decisions the equations are linear in K, so this is Newton's method.
func (s *Solution) solveOn(cells int) error {
	m, g := s.model, s.newGrid(cells)
	for range 100 {
		o := s.march(g, false)
		time := (o.worked + o.retried + o.failure*m.Reconfigure) / o.success
		if !(o.success > leastSuccess && time < math.MaxFloat64) {
			// Too low a K makes giving up look cheap. Only if no K helps is the task hopeless.
			s.RestartTime *= restartGrowth
			if !s.rule.optimal || s.RestartTime > longestRestart*(m.Work+m.Reconfigure) {
				return analytic.ErrHopeless
			}
			continue
		}
		settled := !s.rule.optimal || math.Abs(time+m.Reconfigure-s.RestartTime) < settledRestart*time
		s.RestartTime = time + m.Reconfigure
		s.Means = analytic.Means{
			CompletionTime: analytic.Value{Value: time}, Reconfigurations: analytic.Value{Value: o.failure / o.success},
			Retrying: analytic.Value{Value: o.retried / o.success}, LostWork: analytic.Value{Value: o.lost / o.success},
		}
		if m.Background != (Background{}) { // outlooks count only the work that this module loses
			s.LostWork.Value = o.worked/o.success - m.Work
		}
		if settled {
			return nil
		}
	}
	return errors.New("the optimal retry times do not settle")
}

// estimateErrors takes the change from the coarser grid. An error may not fall
// faster than the method's order allows, lest two grids agree by chance.
func (s *Solution) estimateErrors(coarser analytic.Means) {
	for _, pair := range [][2]*analytic.Value{
		{&s.CompletionTime, &coarser.CompletionTime}, {&s.Reconfigurations, &coarser.Reconfigurations},
		{&s.Retrying, &coarser.Retrying}, {&s.LostWork, &coarser.LostWork},
	} {
		fine, coarse := pair[0], pair[1]
		fine.Error = max(math.Abs(fine.Value-coarse.Value), coarse.Error/4, 1e-12*fine.Value)
	}
}

// Retry returns how long to retry a new or a returning fault when the given
// share of the work is left. It reads the nearest node, as the Means assume.
func (s *Solution) Retry(shareLeft float64, returning bool) float64 {
	n := &s.nodes[max(0, min(len(s.nodes)-1, int(shareLeft*float64(len(s.nodes)-1)+0.5)))]
	if returning {
		return n.repeat
	}
	return n.first
}

// Remaining returns the mean times to completion with the given work left, on a
// healthy module (V1) and on one that holds a benign fault (V4).
func (s *Solution) Remaining(workLeft float64) (healthy, benign float64) {
	at := max(0, min(1, workLeft/s.model.Work)) * float64(len(s.nodes)-1)
	i := min(int(at), len(s.nodes)-2)
	a := &s.nodes[i]
	b := &s.nodes[i+1]
	share := at - float64(i)
	return a.healthy + share*(b.healthy-a.healthy), a.benign + share*(b.benign-a.benign)
}

// Decisions returns r1 and r2 for exactly the given work left, free of the grid.
func (s *Solution) Decisions(workLeft float64) (first, repeat float64) {
	healthy, benign := s.Remaining(workLeft)
	healthy = s.RestartTime - healthy
	benign = s.RestartTime - benign
	firstCost := func(c choice) float64 { return c.firstCost(healthy, benign) }
	repeatCost := func(c choice) float64 { return c.repeatCost(benign) }
	return s.model.polish(s.choices.first, s.choices.bestFirst(healthy, benign), firstCost),
		s.model.polish(s.choices.repeat, s.choices.bestRepeat(benign), repeatCost)
}
