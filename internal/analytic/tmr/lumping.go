package tmr

import (
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// A lumping numbers the states of like replicas, when it does not matter which is which.
// It lists the multisets of their conditions for each number of replicas, from none to all.
type lumping [][]multiset

// A multiset is one with a replica less, and a replica in a condition that is no lower than any there.
type multiset struct {
	rest, highest int
	with          [conditions]int // the multisets with one replica more, by its condition
}

func newLumping(replicas, reached int) lumping {
	l := lumping{{{}}}
	for size := range replicas {
		var larger []multiset
		for i := range l[size] {
			set := &l[size][i]
			for condition := range reached {
				if condition >= set.highest {
					set.with[condition] = len(larger)
					larger = append(larger, multiset{rest: i, highest: condition})
					continue
				}
				lower := l[size-1][set.rest].with[condition]
				set.with[condition] = l[size][lower].with[set.highest]
			}
		}
		l = append(l, larger)
	}
	return l
}

func (l lumping) replicas() int { return len(l) - 1 }

// multisets returns those of all the replicas.
func (l lumping) multisets() []multiset { return l[l.replicas()] }

// addReplica adds to joint the moves of a number of replicas: those of all but one, combined with those of one.
func (l lumping) addReplica(joint dense.Matrix, size int, others, one dense.Matrix) {
	smaller := l[size-1]
	for from, set := range l[size] {
		row := joint.Row(from)
		moves := one.Row(set.highest)
		for to, chance := range others.Row(set.rest) {
			if chance == 0 {
				continue
			}
			for condition, move := range moves {
				row[smaller[to].with[condition]] += chance * move
			}
		}
	}
}

func (l lumping) zeros(size int) dense.Matrix { return dense.New(len(l[size]), len(l[size])) }

// together returns the moves of all the replicas, given those of one.
func (l lumping) together(one dense.Matrix) dense.Matrix {
	joint := dense.Identity(1, 1)
	for size := 1; size <= l.replicas(); size++ {
		others := joint
		joint = l.zeros(size)
		l.addReplica(joint, size, others, one)
	}
	return joint
}

// vote returns the moves of all the replicas in which more than half stay right, and the others.
func (l lumping) vote(right, wrong dense.Matrix) (pass, fail dense.Matrix) {
	outvoted := (l.replicas() + 1) / 2
	byWrong := []dense.Matrix{dense.Identity(1, 1)} // by how many are wrong, counted up to those that fail the vote
	for size := 1; size <= l.replicas(); size++ {
		next := make([]dense.Matrix, min(size, outvoted)+1)
		for count := range next {
			next[count] = l.zeros(size)
		}
		for count, others := range byWrong {
			l.addReplica(next[count], size, others, right)
			l.addReplica(next[min(count+1, outvoted)], size, others, wrong)
		}
		byWrong = next
	}
	pass = byWrong[0]
	for _, masked := range byWrong[1:outvoted] {
		pass.Add(masked)
	}
	return pass, byWrong[outvoted]
}
