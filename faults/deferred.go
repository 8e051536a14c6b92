package faults

import (
	"math"

	"github.com/faultsim/faultsim/internal/hazard"
)

// deferredLives are those of a cohort's renewed copies that are drawn, but not yet scheduled. In a large
// fleet few of them end within a replication, so most are spared their table and their place in the queue.
type deferredLives struct {
	law         *hazard.Table
	lives       []deferredLife
	leastHazard float64
	soonestEnd  float64 // no life ends before this time
}

type deferredLife struct {
	clock  int
	began  float64
	hazard float64 // at which it ends
}

func (d *deferredLives) clear() {
	d.lives = d.lives[:0]
	d.leastHazard = math.Inf(1)
	d.soonestEnd = math.Inf(1)
}

// draw begins a life on a clock, in place of any that is deferred there.
func (d *deferredLives) draw(s *System, clock int) {
	c := &s.clocks[clock]
	life := deferredLife{clock: clock, began: s.Now(), hazard: c.stream.Exp()}
	if c.deferred == 0 {
		d.lives = append(d.lives, life)
		c.deferred = len(d.lives)
	} else {
		d.lives[c.deferred-1] = life
	}
	if life.hazard < d.leastHazard { // or it outlasts one that began no later
		d.leastHazard = life.hazard
		d.soonestEnd = min(d.soonestEnd, life.began+d.law.AgeAt(life.hazard))
	}
}

// schedule puts all of them in the queue.
func (d *deferredLives) schedule(s *System) {
	now := s.Now()
	for _, life := range d.lives {
		s.clocks[life.clock].deferred = 0
		age := now - life.began
		s.setClock(life.clock, max(0, d.law.AgeAt(life.hazard)-age))
	}
	d.clear()
}
