package markov

import (
	"cmp"
	"math"
	"slices"
)

// eliminationOrder keeps the factors sparse. Components come in the order of the
// transitions, so only those within one cause any fill. Within them, the state
// with the fewest neighbours goes next, by the approximate degrees of Amestoy,
// Davis and Duff (1996). gonum has no sparse matrices.
func (c *Chain) eliminationOrder() ([]int32, error) {
	n := c.States()
	component, _ := c.Components()
	g := &quotientGraph{
		neighbours: make([][]int32, n), cliques: make([][]int32, n), members: make([][]int32, n),
		degree: make([]int, n), outside: make([]int, n), seenAt: make([]int, n), gone: make([]bool, n),
	}
	for from, row := range c.rows {
		for _, a := range row {
			if component[from] == component[a.to] {
				g.neighbours[from] = append(g.neighbours[from], a.to)
				g.neighbours[a.to] = append(g.neighbours[a.to], int32(from))
			}
		}
	}
	var order, hubs []int32
	for state := range int32(n) {
		slices.Sort(g.neighbours[state])
		g.neighbours[state] = slices.Compact(g.neighbours[state])
		if float64(len(g.neighbours[state])) > 16+10*math.Sqrt(float64(n)) {
			g.gone[state], hubs = true, append(hubs, state) // they go last, and would slow every step
		} else {
			g.setDegree(state, len(g.neighbours[state]))
		}
	}
	var ops float64
	for len(order)+len(hubs) < n {
		state := g.least()
		order = append(order, state)
		size := float64(g.eliminate(state, len(order), n-len(order)))
		// A clique of this size is yet to be eliminated in full.
		ops += size * size
		if ops+size*size*size/3 > 2*maxEliminationOps {
			return nil, errFill
		}
	}
	order = append(order, hubs...)
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(component[a], component[b]) })
	return order, nil
}

// A quotientGraph stands for the fill without storing it: the neighbours of an
// eliminated state form a clique, which goes by that state's number.
type quotientGraph struct {
	neighbours, cliques, members [][]int32
	degree                       []int
	outside                      []int // members of a clique that are not in the newest one
	seenAt                       []int
	gone                         []bool
	byDegree                     [][]int32 // with stale entries
	lowest                       int
}

func (g *quotientGraph) setDegree(state int32, degree int) {
	for len(g.byDegree) <= degree {
		g.byDegree = append(g.byDegree, nil)
	}
	g.degree[state], g.lowest = degree, min(g.lowest, degree)
	g.byDegree[degree] = append(g.byDegree[degree], state)
}

func (g *quotientGraph) least() int32 {
	for ; ; g.lowest++ {
		for bucket := &g.byDegree[g.lowest]; len(*bucket) > 0; {
			state := (*bucket)[len(*bucket)-1]
			*bucket = (*bucket)[:len(*bucket)-1]
			if !g.gone[state] && g.degree[state] == g.lowest {
				return state
			}
		}
	}
}

// eliminate removes a state at the given turn, and returns the size of the clique that it leaves.
func (g *quotientGraph) eliminate(state int32, turn, left int) int {
	g.gone[state] = true
	var clique []int32
	gather := func(states []int32) {
		for _, s := range states {
			if !g.gone[s] && g.seenAt[s] != turn {
				g.seenAt[s], clique = turn, append(clique, s)
			}
		}
	}
	gather(g.neighbours[state])
	for _, old := range g.cliques[state] {
		gather(g.members[old])
		g.members[old] = nil
	}
	g.members[state] = clique
	g.neighbours[state] = nil
	g.cliques[state] = nil
	for _, s := range clique {
		for _, other := range g.cliques[s] {
			if g.seenAt[other] != turn {
				g.seenAt[other] = turn
				g.outside[other] = len(g.members[other])
			}
			g.outside[other]--
		}
	}
	for _, s := range clique {
		g.neighbours[s] = slices.DeleteFunc(g.neighbours[s], func(t int32) bool { return g.gone[t] || g.seenAt[t] == turn })
		g.cliques[s] = slices.DeleteFunc(g.cliques[s], func(other int32) bool { return g.outside[other] <= 0 })
		degree := len(g.neighbours[s]) + len(clique) - 1
		for _, other := range g.cliques[s] {
			degree += g.outside[other]
		}
		g.cliques[s] = append(g.cliques[s], state)
		g.setDegree(s, min(degree, left))
	}
	return len(clique)
}
