package leeshin

import "math"

// A Background stands for other modules by their mean effect on each unit of work.
type Background struct {
	Restarts  float64 // the rate of their failed retries
	Retrying  float64 // the time spent in their retries
	Permanent float64 // the rate of their permanent faults, which doom a retry that they interrupt
}

// Plus returns the effect of b together with so many times the other.
func (b Background) Plus(times float64, other Background) Background {
	return Background{
		Restarts:  max(0, b.Restarts+times*other.Restarts),
		Retrying:  max(0, b.Retrying+times*other.Retrying),
		Permanent: max(0, b.Permanent+times*other.Permanent),
	}
}

// Backgrounds returns what one copy of each model meets in a machine that has
// copies[i] of models[i], all on the same task and all following the rule.
// The best retries and their effects depend on each other, so they are found in turn.
func Backgrounds(models []Model, copies []int, rule Rule) []Background {
	const rounds = 4
	effects := make([]Background, len(models)) // of one copy
	var total Background
	for i, m := range models {
		effects[i].Permanent = m.PermanentShare / m.Arrival.Mean()
		total = total.Plus(float64(copies[i]), effects[i])
	}
	for range rounds {
		for i, m := range models {
			m.Background = total.Plus(-1, effects[i])
			s := m.newSolution(rule)
			if s.solveOn(coarsest) != nil {
				continue // the task is hopeless, whatever the plan
			}
			total = total.Plus(-float64(copies[i]), effects[i])
			own := s.asBackground().Plus(-1, m.Background)
			effects[i].Restarts = own.Restarts
			effects[i].Retrying = own.Retrying
			total = total.Plus(float64(copies[i]), effects[i])
		}
	}
	backgrounds := make([]Background, len(models))
	for i := range backgrounds {
		backgrounds[i] = total.Plus(-1, effects[i])
	}
	return backgrounds
}

// asBackground returns the background that alone would delay the task as much.
// Matching the number of restarts instead would overrate the cheap, early ones.
func (s *Solution) asBackground() Background {
	const (
		mostRestarts = 700 // in the task's work; the exponential of more overflows
		halvings     = 70
	)
	m := s.model
	retrying := s.Retrying.Value / (m.Work + s.LostWork.Value)
	low, high := 0.0, mostRestarts/m.Work
	for range halvings {
		rate := (low + high) / 2
		completion := ((1+retrying)/rate + m.Reconfigure) * math.Expm1(rate*m.Work)
		if completion < s.CompletionTime.Value {
			low = rate
		} else {
			high = rate
		}
	}
	return Background{Restarts: low, Retrying: retrying}
}

// interrupt allows, to first order, for a permanent fault elsewhere during a
// retry. The retry then runs to its limit in vain, so no limit should be endless.
func (b Background) interrupt(c choice, m Model) choice {
	if b.Permanent == 0 {
		return c
	}
	if math.IsInf(c.limit, 1) {
		return choice{limit: c.limit, firstLength: c.limit, repeatLength: c.limit, firstFailure: 1, repeatFailure: 1}
	}
	doomed := func(success, length float64) float64 { return success * -math.Expm1(-b.Permanent*length) }
	transient := doomed(c.transient, m.TransientActive.LimitedMean(c.limit))
	intermittent := doomed(c.intermittent, c.repeatLength)
	repeat := doomed(c.repeatSuccess, c.repeatLength)
	c.transient -= transient
	c.intermittent -= intermittent
	c.firstFailure += transient + intermittent
	c.firstLength += (transient + intermittent) * c.limit
	c.repeatSuccess -= repeat
	c.repeatFailure += repeat
	c.repeatLength += repeat * c.limit
	return c
}

// expose lets the background delay the wait for the next error, or cut it short.
func (k *kernel) expose(b Background, step float64) {
	k.stretch = b.Retrying
	hazard := b.Restarts * step
	if !(hazard > 0) {
		return
	}
	spared := math.Exp(-hazard) // through one cell
	struck := -math.Expm1(-hazard)
	alive := 1.0
	for j := range k.near {
		ended := alive * (k.far[j] + k.clear[j+1]) * struck
		k.cutShort[j+1] = k.cutShort[j] + ended
		k.worked[j+1] = k.cutShort[j+1] / b.Restarts
		k.near[j] *= alive
		alive *= spared
		k.far[j] *= alive
		k.clear[j+1] *= alive
	}
	if k.decay >= 0 {
		k.decay *= spared
	}
}
