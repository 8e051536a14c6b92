package simplex

import (
	"slices"

	"github.com/faultsim/faultsim/analytic"
)

// A course walks through the task once, with so many steps wherever the incidents change along a piece.
type course struct {
	*solver
	steps    int
	segments map[digest]segment
	// What changes along a piece: the length of a replay, and the policy's own decisions.
	lengthsVary, decisionsVary bool
}

// probes is the number of gaps between the places of a piece at which the policy is first asked.
const probes = 32

func (c *course) length(piece int64) float64 {
	if piece == c.pieces-1 {
		return c.Work - float64(piece)*c.interval
	}
	return c.interval
}

func digestOf(d digest, scripts []script) digest {
	for _, one := range scripts {
		d = d.withScript(one)
	}
	return d
}

// signature tells pieces apart by what the policy does at some places in them.
func (c *course) signature(piece int64, gaps int) digest {
	d := digest(0).withTime(c.length(piece))
	for i := range gaps + 1 {
		d = digestOf(d, c.scripts(place{piece, c.length(piece) * float64(i) / float64(gaps)}))
	}
	return d
}

func (c *course) cached(key digest, compute func() segment) segment {
	if _, known := c.segments[key]; !known {
		c.segments[key] = compute()
	}
	return c.segments[key]
}

// pause returns a time without progress, such as a restore, all of which is a reward.
func (c *course) pause(at place, time float64, r reward) segment {
	if time == 0 || !c.healthy() {
		return c.nothing()
	}
	v := c.sceneAt(at)
	return c.cached(digestOf(digest(r), v.scripts), func() segment {
		if r == restoring && slices.ContainsFunc(v.scripts, func(s script) bool { return s.has(Replay) }) {
			c.fail(analytic.Assumption("a policy that does not both replay and roll back"))
		}
		g := v.generator()
		for i := range g.Rows {
			g.Row(i)[c.column(r)]++
		}
		return c.advance(g, time, false)
	})
}

// ageing returns the end of a checkpoint, which makes every latent error one older.
func (c *course) ageing() segment {
	older := c.nothing()
	for i, one := range c.states {
		if one.pending > 0 && one.age < c.shape.oldestAge {
			one.age++
			older.Row(i)[i] = -1
			older.Row(i)[c.stateAt[one]] = 1
		}
	}
	return older
}

// open returns a piece's work and checkpoint, with its rollbacks still to be followed.
func (c *course) open(piece int64) segment {
	work := c.cached(c.signature(piece, c.gaps), func() segment { return c.working(piece) })
	if piece == c.pieces-1 {
		return work
	}
	saved := c.join(work, c.pause(place{piece, c.interval}, c.Checkpoint, checkpointing))
	if c.shape.oldestAge == 0 {
		return saved
	}
	return c.join(saved, c.ageing())
}

// working cuts a piece's work where the policy's decisions jump, and takes midpoint steps in between.
func (c *course) working(piece int64) segment {
	all := c.nothing()
	cuts := c.cuts(piece)
	for i := 1; i < len(cuts) && c.healthy(); i++ {
		from, length := cuts[i-1], cuts[i]-cuts[i-1]
		steps := 1
		if c.varies(piece, from, length) {
			steps = c.steps
		}
		for k := 0; k < steps && c.healthy(); k++ {
			width := length / float64(steps)
			middle := place{piece, from + (float64(k)+0.5)*width}
			all = c.join(all, c.advance(c.sceneAt(middle).generator(), width, true))
		}
	}
	return all
}

func distanceOf(a, b []script) (most float64) {
	for i := range a {
		most = max(most, distance(a[i], b[i]))
	}
	return most
}

// varies reports whether the incidents change within a stretch of a piece.
func (c *course) varies(piece int64, from, length float64) (varies bool) {
	first := c.scripts(place{piece, from + length/float64(2*c.gaps)})
	for i := 1; i < c.gaps; i++ {
		other := c.scripts(place{piece, from + length*(float64(i)+0.5)/float64(c.gaps)})
		if distanceOf(first, other) > 0 {
			c.decisionsVary = true
		}
		if digestOf(0, first) != digestOf(0, other) {
			c.lengthsVary = true
			varies = true
		}
	}
	return varies
}

// cuts returns the ends of a piece, and the places between at which a decision jumps.
func (c *course) cuts(piece int64) []float64 {
	const suspect, mostInAGap = 0.1, 4
	length := c.length(piece)
	cuts := []float64{0}
	for i := range c.gaps {
		from := length * float64(i) / float64(c.gaps)
		to := length * float64(i+1) / float64(c.gaps)
		for range mostInAGap {
			if distanceOf(c.scripts(place{piece, from}), c.scripts(place{piece, to})) < suspect {
				break
			}
			var jumps bool
			from, jumps = c.narrow(piece, from, to)
			if !jumps {
				break
			}
			cuts = append(cuts, from)
		}
	}
	return slices.Compact(append(cuts, length))
}

// narrow bisects towards the steepest change between two places. It returns the place just after it, and whether it is a jump.
func (c *course) narrow(piece int64, from, to float64) (after float64, jumps bool) {
	const halvings, leastJump = 30, 0.01
	left := c.scripts(place{piece, from})
	right := c.scripts(place{piece, to})
	for range halvings {
		middle := (from + to) / 2
		between := c.scripts(place{piece, middle})
		if distanceOf(left, between) >= distanceOf(between, right) {
			to, right = middle, between
		} else {
			from, left = middle, between
		}
	}
	return to, distanceOf(left, right) > leastJump
}
