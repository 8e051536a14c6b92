package modules

import "math"

// UnlimitedSpares is what [Incident.Spares] returns for a module that has no pool.
const UnlimitedSpares = math.MaxInt

// A Reading is a set of those parts of an [Incident] that are read through its methods.
type Reading uint8

// The readings.
const (
	ReadClock Reading = 1 << iota
	ReadTaskTime
	ReadTimeLeft
	ReadSpares
)

// readings are behind methods so that a solver can tell for certain whether an answer may depend on them.
type readings struct {
	clock, taskTime float64
	deadline        float64 // 0 for none
	spares          int
	pooled          bool
	read            *Reading // nil unless watched; a pointer, so that copies report too
}

func (r *readings) note(reading Reading) {
	if r.read != nil {
		*r.read |= reading
	}
}

// Clock returns the time since the replication began, with down time and a mission's idle time.
// The general solver declines a policy that calls it.
func (i *Incident) Clock() float64 {
	i.readings.note(ReadClock)
	return i.readings.clock
}

// TaskTime returns the time since this task began, with down time. The general solver declines a policy that calls it.
func (i *Incident) TaskTime() float64 {
	i.readings.note(ReadTaskTime)
	return i.readings.taskTime
}

// TimeLeft returns the time to this task's deadline, which is negative once that has passed, or +Inf if there is none.
// Where there is one, the general solver declines a policy that calls it.
func (i *Incident) TimeLeft() float64 {
	i.readings.note(ReadTimeLeft)
	if i.readings.deadline == 0 {
		return math.Inf(1)
	}
	return i.readings.deadline - i.readings.taskTime
}

// Spares returns how many are ready in the pool of the module that raised the error, or [UnlimitedSpares] if it has no pool.
// On a machine that votes, each is a whole set of replicas.
func (i *Incident) Spares() int {
	i.readings.note(ReadSpares)
	if !i.readings.pooled {
		return UnlimitedSpares
	}
	return i.readings.spares
}

// SetTimes sets the clock, the task's time and its deadline, 0 for none, as a test of a policy may need to.
func (i *Incident) SetTimes(clock, taskTime, deadline float64) {
	i.readings.clock = clock
	i.readings.taskTime = taskTime
	i.readings.deadline = deadline
}

// SetSpares gives the module a pool with so many spares ready, as a test of a policy may need to.
func (i *Incident) SetSpares(ready int) {
	i.readings.spares = ready
	i.readings.pooled = true
}

// Watch adds to a set each reading that is taken from now on, of the incident or of a copy. It is for solvers.
func (i *Incident) Watch(read *Reading) { i.readings.read = read }

// takeReadings brings those of the incident up to date.
func (s *Simulator) takeReadings() {
	s.incident.SetTimes(s.now(), s.task.Time, s.machine.Workload.Deadline)
	if s.reconfigurer == nil {
		return
	}
	if pool := s.reconfigurer.Stocks[s.incident.Module].Pool; pool != nil {
		pool.Collect(s.sinceRelease())
		s.incident.SetSpares(pool.Ready)
	}
}
