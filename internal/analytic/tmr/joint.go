package tmr

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/markov"

	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// States is the number of states of three replicas, when it does not matter which is which.
const States = 35

// A Vector has a number for each state. All replicas are free in state 0.
type Vector [States]float64

// triples lists the replicas' conditions in each state, and stateOf finds the state in any order.
var triples, stateOf = func() (triples [][3]int, stateOf [conditions][conditions][conditions]int) {
	for i := range conditions * conditions * conditions {
		triple := [3]int{i / conditions / conditions, i / conditions % conditions, i % conditions}
		sorted := triple
		slices.Sort(sorted[:])
		if sorted == triple {
			triples = append(triples, triple)
		}
		stateOf[triple[0]][triple[1]][triple[2]] = slices.Index(triples, sorted)
	}
	return triples, stateOf
}()

type replicaMatrix [conditions][conditions]float64

// moves returns the chances of one fault process's moves over a time: with no fault
// active at any moment, and with one.
func moves(m analytic.Module, duration float64) (right, wrong replicaMatrix, err error) {
	transitions := []markov.Transition{
		{From: transient, To: freeAgain, Rate: m.VanishRate}, {From: intermittent, To: benignAgain, Rate: m.CalmRate},
		{From: benign, To: intermittent, Rate: m.ReappearRate}, {From: benignAgain, To: intermittent, Rate: m.ReappearRate},
	}
	for _, from := range []int{free, freeAgain} {
		for i, share := range []float64{m.TransientShare, m.IntermittentShare, m.PermanentShare} {
			transitions = append(transitions, markov.Transition{From: from, To: transient + i, Rate: m.ArrivalRate * share})
		}
	}
	chain, err := markov.New(benignAgain+1, transitions)
	for from := 0; from < conditions && err == nil; from++ {
		start := make([]float64, benignAgain+1)
		start[from] = 1
		var d markov.Distribution
		d, err = chain.Transient(start, duration)
		for to, p := range d.Probability {
			if to <= benign {
				right[from][to] = p
			} else {
				wrong[from][to%conditions] = p
			}
		}
	}
	return right, wrong, err
}

// piece returns the matrices Pass and Fail for a time that ends in a vote.
func (m Model) piece(duration float64) (pass, fail dense.Matrix, err error) {
	right, wrong, err := moves(m.Module, duration)
	voterRight := math.Exp(-m.VoterRate * duration)
	voterWrong := -math.Expm1(-m.VoterRate * duration)
	pass = dense.New(States, States)
	fail = dense.New(States, States)
	for from, t := range triples {
		passRow, failRow := pass.Row(from), fail.Row(from)
		for i := range conditions * conditions * conditions {
			x, y, z := i/conditions/conditions, i/conditions%conditions, i%conditions
			a, b, c := right[t[0]][x], right[t[1]][y], right[t[2]][z]
			notA, notB, notC := wrong[t[0]][x], wrong[t[1]][y], wrong[t[2]][z]
			majority := a*b*(c+notC) + a*notB*c + notA*b*c
			passRow[stateOf[x][y][z]] += majority * voterRight
			failRow[stateOf[x][y][z]] += notA*notB*(c+notC) + notA*b*notC + a*notB*notC + majority*voterWrong
		}
	}
	return pass, fail, err
}

// Sum adds up the vector.
func (v *Vector) Sum() (sum float64) {
	for _, x := range v {
		sum += x
	}
	return sum
}

// Permanent returns the chance that some replica holds a permanent fault, for a vector that sums to 1.
func (v *Vector) Permanent() (chance float64) {
	for state, t := range triples {
		if t[2] == permanent {
			chance += v[state]
		}
	}
	return chance
}
