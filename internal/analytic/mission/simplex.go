package mission

import (
	"math"

	"github.com/faultsim/faultsim/analytic"
)

// Unlimited is the number of spares of a module that has as many as it takes.
const Unlimited = -1

// Simplex is one module without voting, whose errors are all detected at once. Each copy holds one fault at a time.
type Simplex struct {
	Module         analytic.Module // one copy; it has no intermittent faults
	Copies, Spares int

	Work, Period, Deadline float64
	// Pieces are all of the length Interval but the last, and all but the last are followed by a checkpoint.
	Pieces, Interval                 float64
	Checkpoint, Restore, Reconfigure float64
	// Retry is how long an error is retried before a reconfiguration. Above 0, it needs one copy, one piece and no restore.
	Retry float64

	budget *budget
}

const (
	// Past these sizes a period is declined.
	mostFaults = 40 // expected by the deadline
	mostPieces = 100_000
	mostSpares = 300

	// leastChance is that below which the ways through a period are not followed.
	leastChance = 1e-60
	// neglectedShare is the part of a period's chance of failing that may be left out.
	neglectedShare = 1e-10
)

// The states of the hardware at a release. Without a retry, any fault calls for a reconfiguration, and counts as permanent.
const (
	faultless = iota
	permanent
	transient
)

// A course follows a task from one state, with unlimited spares. Its nth call returns the law of the task's end after
// n - 1 reconfigurations, and the chance that it calls for another.
type course func() (end law, call split)

// An outcome is what becomes of the tasks that take some number of reconfigurations.
type outcome struct {
	end, call split
	// held[k] is the chance of ending in time, with k faulty copies at the next release. The last entry is for that many or more.
	held []float64
	// vanishing is the part of held[1] whose fault is transient, if a retry can tell. It is not in held.
	vanishing float64
}

// Solve returns the period of the module.
func (m Simplex) Solve() (Period, error) {
	switch {
	case m.rate()*m.Deadline > mostFaults:
		return Period{}, analytic.Assumption("at most 40 faults, on average, between a release and its deadline")
	case m.Pieces > mostPieces:
		return Period{}, analytic.Assumption("at most 100,000 checkpoints in a task")
	case m.Spares > mostSpares:
		return Period{}, analytic.Assumption("at most 300 spares, or unlimited ones")
	}
	const tie = 1e-13 // times that differ only by rounding are one instant
	m.Deadline *= 1 + tie
	m.budget = &budget{}
	courses := m.rollbackCourses
	if m.Retry > 0 {
		courses = m.retryCourses
	}
	var outcomes [][]outcome
	for _, c := range courses() {
		outcomes = append(outcomes, m.follow(c))
		if m.budget.isSpent() {
			return Period{}, errManyOperations
		}
	}
	return m.assemble(outcomes), nil
}

func (m Simplex) rate() float64 { return float64(m.Copies) * m.Module.ArrivalRate }

// mostReconfigurations returns the number after which the next call fails the task, whatever else happens.
func (m Simplex) mostReconfigurations() float64 {
	if m.Spares != Unlimited {
		return float64(m.Spares)
	}
	slack := m.Deadline - m.Work - (m.Pieces-1)*m.Checkpoint
	if slack <= 0 {
		return 0
	}
	return math.Floor(slack / (m.Retry + m.Reconfigure))
}

// follow returns a course's outcomes by their reconfigurations, until more cannot matter.
func (m Simplex) follow(next course) (outcomes []outcome) {
	const alwaysFollowed = 3 // so that a small pool's chance of running out has its own digits
	var ends split
	for n := 0; ; n++ {
		end, call := next()
		if m.budget.isSpent() {
			return nil
		}
		o := outcome{end: end.split(m.Deadline), call: call}
		o.held, o.vanishing = m.idle(end)
		outcomes = append(outcomes, o)
		ends.add(o.end, 1)
		matters := ends.late + call.late
		if ends.inTime > 0 {
			matters = min(matters, ends.inTime)
		}
		negligible := call.inTime < leastChance || n >= alwaysFollowed && call.inTime < neglectedShare*matters
		if negligible || float64(n) >= m.mostReconfigurations() {
			return outcomes
		}
	}
}

// assemble joins the outcomes from each state of the hardware with the spares that are left. A reconfiguration
// at a release has its spares taken already, and the last state is that in which they were lacking.
func (m Simplex) assemble(outcomes [][]outcome) Period {
	kinds := len(outcomes)
	pools := max(0, m.Spares) + 1
	lacking := kinds * pools
	p := NewPeriod(lacking + 1)
	p.Fail[Spares][lacking] = 1
	p.Error = m.relativeError() * float64(pools)
	state := func(used, kind int) int {
		switch {
		case m.Spares == Unlimited:
			return kind
		case used > m.Spares:
			return lacking
		}
		return used*kinds + kind
	}
	for from := range lacking {
		used := from / kinds
		followed := outcomes[from%kinds]
		if m.Spares != Unlimited {
			followed = followed[:min(len(followed), pools-used)]
		}
		row := p.Next.Row(from)
		for n, o := range followed {
			p.Fail[Deadline][from] += o.end.late
			p.Neglected[from] += o.end.err
			row[state(used+n, faultless)] += o.held[0]
			if m.Retry > 0 {
				row[state(used+n, permanent)] += o.held[1]
				row[state(used+n, transient)] += o.vanishing
				continue
			}
			for k := 1; k < len(o.held); k++ {
				row[state(used+n+k, permanent)] += o.held[k]
			}
		}
		m.addLastCall(p, from, used, followed)
	}
	return p
}

// addLastCall accounts for the tasks that call for more reconfigurations than were followed.
func (m Simplex) addLastCall(p Period, from, used int, followed []outcome) {
	call := followed[len(followed)-1].call
	p.Fail[Deadline][from] += call.late
	p.Neglected[from] += call.err
	switch {
	case m.Spares != Unlimited && used+len(followed) > m.Spares:
		p.Fail[Spares][from] += call.inTime
	case float64(len(followed)) > m.mostReconfigurations():
		p.Fail[Deadline][from] += call.inTime
	default:
		p.Neglected[from] += call.inTime
	}
}

// relativeError allows for the panels' tolerance, and for the rounding of times beside a very short retry.
func (m Simplex) relativeError() float64 {
	const panels, rounding = 1e-8, 1e-14
	if m.Retry == 0 {
		return panels
	}
	return panels + rounding*m.Module.VanishRate*m.Deadline
}
