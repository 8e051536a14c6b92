package tmr

import (
	"math"
	"slices"

	"github.com/faultsim/faultsim/analytic/markov"
	"gonum.org/v1/gonum/mat"
)

// What one replica holds. While a piece runs, free and benign each have a twin
// in which a fault has been active.
const (
	free = iota
	benign
	transient
	intermittent
	permanent
	conditions
	freeAgain, benignAgain = conditions + free, conditions + benign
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
		if slices.Sort(sorted[:]); sorted == triple {
			triples = append(triples, triple)
		}
		stateOf[triple[0]][triple[1]][triple[2]] = slices.Index(triples, sorted)
	}
	return triples, stateOf
}()

type replicaMatrix [conditions][conditions]float64

// replica returns the chances of one replica's moves over a time: with no fault
// active at any moment, and with one.
func (m Model) replica(duration float64) (right, wrong replicaMatrix, err error) {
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
func (m Model) piece(duration float64) (pass, fail *mat.Dense, err error) {
	right, wrong, err := m.replica(duration)
	voterRight, voterWrong := math.Exp(-m.VoterRate*duration), -math.Expm1(-m.VoterRate*duration)
	pass, fail = mat.NewDense(States, States, nil), mat.NewDense(States, States, nil)
	for from, t := range triples {
		passRow, failRow := pass.RawRowView(from), fail.RawRowView(from)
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

func (v *Vector) dot(other *Vector) (sum float64) {
	for i, x := range v {
		sum += x * other[i]
	}
	return sum
}

func (v *Vector) addScaled(factor float64, other *Vector) {
	for i := range v {
		v[i] += factor * other[i]
	}
}

func (v *Vector) normalize() {
	scale := 1 / v.Sum()
	for i := range v {
		v[i] *= scale
	}
}

// times returns the row vector v m. Unlike gonum's product, it does not
// allocate, and it skips the states that v rules out.
func (v *Vector) times(m *mat.Dense) (product Vector) {
	data := (*[States * States]float64)(m.RawMatrix().Data)
	for j := 0; j < States; j += 7 {
		var a, b, c, d, e, f, g float64
		for i, x := range v {
			if x != 0 {
				r := (*[7]float64)(data[i*States+j:])
				a, b, c, d, e, f, g = a+x*r[0], b+x*r[1], c+x*r[2], d+x*r[3], e+x*r[4], f+x*r[5], g+x*r[6]
			}
		}
		*(*[7]float64)(product[j:]) = [7]float64{a, b, c, d, e, f, g}
	}
	return product
}

// apply returns the column vector m v.
func apply(m *mat.Dense, v *Vector) (product Vector) {
	for i := range product {
		product[i] = (*Vector)(m.RawRowView(i)).dot(v)
	}
	return product
}

func multiply(a, b *mat.Dense) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}
