// Package job solves a large job exactly: faults arrive at constant rates, and each is met by
// a timeout, a reconfiguration and a rollback to the newest checkpoint that is left on some level.
//
// Incidents are independent and alike, and the job stands still during one. So their number follows from
// the levels alone, and by Wald's identity their time is that number times the mean of one. Only the wait for
// spares depends on what went before.
package job

import (
	"math"

	"github.com/faultsim/faultsim/analytic"
)

// A Model is a job and the machine that it runs on.
type Model struct {
	Modules      []Module
	Levels       []Level // the fastest first; at least one
	Work         float64
	Interval     float64 // 0 for no checkpoints
	Verification float64 // the time that follows each piece of work
	Tasks        int     // 0 means 1
}

// A Module is like copies, which domains may group.
type Module struct {
	Copies      Source
	Domains     Source // their number divides that of the copies
	Timeout     float64
	Reconfigure float64 // its mean will do if no module has a timeout or a pool
	Pool        *Pool   // nil for unlimited spares
}

// A Source is some copies or domains that fail independently.
type Source struct {
	Count int
	Rate  float64 // of each
	// A transient fault ends at VanishRate, and until then keeps others out. Any other fault stays.
	TransientShare, VanishRate float64
	// Depth is the number of levels that a replacement empties, which is never all.
	Depth int
}

// A Pool is spares, with repairs that run side by side.
type Pool struct {
	Spares     int
	RepairRate float64
	// Load is the mean of the Poisson number in repair at the start, before that is held to at most the spares. 0 starts it full.
	Load float64
}

// A Level is one place where checkpoints are kept.
type Level struct {
	Checkpoint, Restore float64
	Period              int64   // it gets the checkpoints whose number this divides; a multiple of the level's before it
	Drain               float64 // at most Period intervals
}

// Solve returns the means of a task. An error is [analytic.Assumption], [analytic.ErrHopeless], or says that the task is too large.
func (m Model) Solve() (analytic.Means, error) {
	pooled, err := m.pooledModule()
	if err != nil {
		return analytic.Means{}, err
	}
	incident := m.meanIncident()
	spent, relativeError, err := m.exposure(incident)
	if err != nil {
		return analytic.Means{}, err
	}
	value := func(v float64) analytic.Value { return analytic.Value{Value: v, Error: v * relativeError} }
	faults := incident.rate * spent.total()
	means := analytic.Means{
		CompletionTime:   value(spent.total() + faults*(incident.timeout+incident.reconfigure)),
		Reconfigurations: value(faults),
		Retrying:         value(faults * incident.timeout),
		Reconfiguring:    value(faults * incident.reconfigure),
		Checkpointing:    value(spent[checkpointing]),
		Restoring:        value(spent[restoring]),
		Verifying:        value(spent[verifying]),
	}
	if faults == 0 {
		return means, nil
	}
	// Next to the work, a loss may be too small to show; 0 would claim that there is none.
	lostError := spent[working] * relativeError
	means.LostWork = analytic.Value{Value: max(spent[working]-m.Work, math.SmallestNonzeroFloat64), Error: lostError}
	if pooled >= 0 {
		means.Waiting, err = m.waiting(pooled, incident.rate, faults)
		means.CompletionTime.Value += means.Waiting.Value
		means.CompletionTime.Error += means.Waiting.Error
	}
	return means, err
}

// cut returns the number of checkpoints in a task, and the work after the last.
func (m Model) cut() (checkpoints, last float64) {
	if m.Interval == 0 || m.Interval >= m.Work {
		return 0, m.Work
	}
	checkpoints = math.Ceil(m.Work/m.Interval*(1-1e-14)) - 1
	return checkpoints, m.Work - checkpoints*m.Interval
}
