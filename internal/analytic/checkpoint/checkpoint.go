// Package checkpoint solves periodic checkpointing exactly, for faults that
// arrive at a constant rate and are each met by reconfiguring and rolling back.
package checkpoint

import (
	"math"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/analytic/search"
	"github.com/faultsim/faultsim/internal/analytic/optimum"
)

// A Model is a job and the machine that it runs on.
type Model struct {
	FaultRate                        float64 // of the whole machine
	Work                             float64
	Checkpoint, Restore, Reconfigure float64
}

// Young returns Young's interval (1974), sqrt(2 C M) for a mean time between faults M.
func (m Model) Young() float64 {
	if m.FaultRate == 0 {
		return math.Inf(1)
	}
	return math.Sqrt(2 * m.Checkpoint / m.FaultRate)
}

// Daly returns Daly's higher-order interval (2006).
func (m Model) Daly() float64 {
	f := m.Checkpoint * m.FaultRate / 2
	if f >= 1 {
		return 1 / m.FaultRate
	}
	return m.Young()*(1+math.Sqrt(f)/3+f/9) - m.Checkpoint
}

// Optimal returns the interval with the least mean completion time. It cuts the
// work into equal pieces, since the time of a piece is convex in its length.
func (m Model) Optimal() float64 {
	pieces, _ := optimum.Minimize([]search.Axis{{Min: 1, Max: 1e12, Start: m.Work / m.Daly(), Integer: true}}, 1e-7,
		func(n []float64) float64 { return m.Solve(m.Work / n[0]).CompletionTime.Value })
	return m.Work / pieces[0]
}

// Solve returns the means for an interval of running time between checkpoints.
// A piece of length w, checkpoint included, takes exp(L R) (1/L + D) (exp(L w) - 1).
func (m Model) Solve(interval float64) analytic.Means {
	interval = min(interval, m.Work)
	checkpoints := math.Ceil(m.Work/interval*(1-1e-14)) - 1
	last := m.Work - checkpoints*interval
	// running is the time outside restores; lost is the part of it that is work thrown away.
	running, lost := last+m.wasted(last), m.wasted(last)
	var checkpointing float64
	if checkpoints > 0 {
		tries := math.Exp(m.FaultRate * m.Checkpoint)
		checkpointing = checkpoints * (m.Checkpoint + m.wasted(m.Checkpoint))
		lost += checkpoints * (tries*m.wasted(interval) + math.Expm1(m.FaultRate*m.Checkpoint)*interval)
		running = m.Work + lost + checkpointing
	}
	if !(running < math.MaxFloat64) {
		return analytic.Means{CompletionTime: analytic.Value{Value: math.Inf(1)}}
	}
	restoring := running * math.Expm1(m.FaultRate*m.Restore)
	faults := m.FaultRate * (running + restoring)
	return analytic.Means{
		CompletionTime:   analytic.Rounded((running + restoring) * (1 + m.FaultRate*m.Reconfigure)),
		Reconfigurations: analytic.Rounded(faults), Checkpointing: analytic.Rounded(checkpointing),
		LostWork: analytic.Rounded(lost), Restoring: analytic.Rounded(restoring),
	}
}

// Below seriesLimit, a closed form cancels and its series takes over.
const seriesLimit = 1e-3

// wasted returns the time spent on failed tries at getting through t without a fault.
func (m Model) wasted(t float64) float64 {
	x := m.FaultRate * t
	if x < seriesLimit {
		return t * x / 2 * (1 + x/3*(1+x/4*(1+x/5)))
	}
	return (math.Expm1(x) - x) / m.FaultRate
}
