package tmr

import (
	"sync"

	"github.com/faultsim/faultsim/analytic"
)

// maxCachedNumbers bounds the cache, to 32 MB.
const maxCachedNumbers = 4 << 20

// recent holds the solvers that were built last. Building them is two thirds of a search for the best number of votes,
// and the points of a sweep ask for the same ones, unless they differ in the faults or in the length of a piece.
// A solver is kept as it was built, and handed out by value, so no result depends on what was solved before.
var recent cache

// A chainKey is all that a solver's matrices depend on.
type chainKey struct {
	model     Model // without Reconfigure and Common
	common    analytic.Module
	hasCommon bool
	votes     int
	backoff   float64
}

func (m Model) chainKey(votes int, backoff float64) chainKey {
	key := chainKey{model: m, votes: votes, backoff: backoff}
	key.model.Reconfigure = 0
	key.model.Common = nil
	if m.Common != nil {
		key.common = *m.Common
		key.hasCommon = true
	}
	return key
}

// A cache of solvers serves all workers. It starts afresh when it is full.
type cache struct {
	lock    sync.Mutex
	solvers map[chainKey]Solver
	numbers int
}

func (c *cache) get(key chainKey) (s Solver, found bool) {
	c.lock.Lock()
	defer c.lock.Unlock()
	s, found = c.solvers[key]
	return s, found
}

func (c *cache) put(key chainKey, s Solver) {
	size := s.numbers()
	if size > maxCachedNumbers {
		return
	}
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.solvers == nil || c.numbers+size > maxCachedNumbers {
		c.solvers = map[chainKey]Solver{}
		c.numbers = 0
	}
	c.solvers[key] = s
	c.numbers += size
}

// numbers returns about how many the solver holds.
func (s *Solver) numbers() int {
	const besideMatrices = 1000
	matrices := len(s.pass.Data) + len(s.fail.Data) + len(s.wait.Data) + len(s.save.Data)
	if s.attempt.steps < s.attempt.pieces {
		matrices += len(s.attempt.passed.Data) + len(s.attempt.failed.Data)
	}
	return matrices + besideMatrices
}
