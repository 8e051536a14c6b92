package spares

import (
	"github.com/faultsim/faultsim/faults"
	"github.com/faultsim/faultsim/modules/internal/places"
	"github.com/faultsim/faultsim/sim"
)

// A Stock is what the reconfigurer keeps for one module. Each has streams of its own,
// so that its nth replacement and repair take as long under every policy.
type Stock struct {
	Time   faults.Sampler
	Key    sim.Key
	Stream sim.Stream
	Pool   *Pool // nil for unlimited spares
	Wanted int   // copies, in the reconfiguration in hand
	// Places are those of the wanted copies, in order, where copies differ or the job shrinks.
	Places []int
	// Vacancies is nil unless the job may run on with some of the module's places empty.
	Vacancies *places.Places

	module      int
	commonGroup int // of its domains, or 0 if it has none
	// These count the levels of checkpoints, from the fastest, that are lost with a copy and with a domain.
	lostWithCopy, lostWithDomain int

	lemons      *faults.Lemons
	natures     sim.Stream
	leaving     []Copy      // from each of the Places, where copies differ
	retireAfter int         // 0 for never
	removals    map[int]int // by place, of the copies at work that have had any
}

// Distinguish makes the copies of a stock with a pool carry their nature, if lemons is set, and their removals, if retireAfter is above 0.
func (s *Stock) Distinguish(lemons *faults.Lemons, retireAfter int) {
	s.lemons = lemons
	if lemons != nil {
		s.Pool.lemons = *lemons
	}
	s.retireAfter = retireAfter
	if retireAfter > 0 {
		s.removals = map[int]int{}
	}
	s.Pool.ordered = s.distinguishes()
}

func (s *Stock) distinguishes() bool { return s.lemons != nil || s.retireAfter > 0 }

func (s *Stock) reset(replication uint64, biased bool) {
	s.Stream.Open(s.Key, replication)
	if s.Pool != nil {
		s.Pool.Reset(replication, biased)
	}
	if s.lemons != nil {
		s.natures.Open(s.Key.Child(0), replication)
	}
	clear(s.removals)
	if s.Vacancies != nil {
		s.Vacancies.Reset()
	}
}

// want adds to the wanted copies those in a run of places.
func (s *Stock) want(first, count int) {
	if s.Vacancies == nil && !s.distinguishes() {
		s.Wanted += count
		return
	}
	for place := first; place < first+count; place++ {
		if s.Vacancies == nil || !s.Vacancies.IsEmpty(place) {
			s.Places = append(s.Places, place)
			s.Wanted++
		}
	}
}

// Send begins the repair of the wanted copies. It returns how long the slowest takes, and how many are retired.
func (s *Stock) Send() (longest float64, retired int) {
	for i := range s.Wanted {
		var c Copy
		if s.distinguishes() {
			c = s.leaving[i]
		}
		if s.retireAfter > 0 && c.Removals >= s.retireAfter {
			c = Copy{LemonChance: s.Pool.lemons.Share}
			retired++
		}
		longest = max(longest, s.Pool.send(c))
	}
	return longest, retired
}

// noteLeaving works out how repair will leave the copies in the Places, which the system must not have renewed yet.
func (s *Stock) noteLeaving(system *faults.System) {
	if !s.distinguishes() {
		return
	}
	s.leaving = s.leaving[:0]
	for _, place := range s.Places {
		c := Copy{Removals: s.removals[place] + 1}
		delete(s.removals, place)
		if s.lemons != nil && system.IsLemon(s.module, place) {
			c.LemonChance = 1 - s.lemons.Cure
		}
		s.leaving = append(s.leaving, c)
	}
}

// Install puts in a place the copy that has been ready longest, of which there must be one. The system must have renewed or filled it.
func (s *Stock) Install(place int, system *faults.System) {
	c := s.Pool.take()
	if s.retireAfter > 0 && c.Removals > 0 {
		s.removals[place] = c.Removals
	}
	if s.lemons != nil {
		system.SetLemon(s.module, place, s.natures.Float64() < c.LemonChance)
	}
}

// InstallWanted replaces all the wanted copies, for which enough must be ready.
func (s *Stock) InstallWanted(system *faults.System) {
	switch {
	case s.distinguishes():
		for _, place := range s.Places {
			s.Install(place, system)
		}
	case s.Pool != nil:
		s.Pool.Ready -= s.Wanted
	}
}
