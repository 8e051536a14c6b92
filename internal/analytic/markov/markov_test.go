package markov

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func chainOf(states int, transitions ...Transition) (*Chain, []float64) {
	c, err := New(states, transitions)
	if err != nil {
		panic(err)
	}
	start := make([]float64, states)
	start[0] = 1
	return c, start
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*want }

func TestPoissonWeightsAreFiniteAndRight(t *testing.T) {
	for _, mean := range []float64{0, 1e-9, 399, 400, 800, 1e6} {
		p := newPoissonWeights(mean)
		var first float64
		for i, w := range p.weights {
			first += w * float64(p.first+i)
		}
		if !near(floats.Sum(p.weights), 1, 1e-13) || !near(first, mean, 1e-12) {
			t.Errorf("mean %g: the weights sum to %v and have mean %v", mean, floats.Sum(p.weights), first)
		}
	}
}

func TestMeanUptime(t *testing.T) {
	c, start := chainOf(1, Transition{0, Out, 6})
	point, _ := c.Passage(start).At(0.1)
	d, _ := c.Transient(start, 0.1)
	for _, got := range []float64{point.Waited, d.Time[0], c.square(0.1, start).Time[0]} {
		if !near(got, 0.0751980606509956, 1e-12) {
			t.Errorf("got %.16g", got)
		}
	}
}

func twoOfThree(failure, repair float64) (*Chain, []float64) {
	return chainOf(2, Transition{0, 1, 3 * failure}, Transition{1, 0, repair}, Transition{1, Out, 2 * failure})
}

func TestAStiffChainKeepsItsDigits(t *testing.T) {
	const mttf = 1.666666666675e20
	c, start := twoOfThree(1e-9, 1e3)
	f, _ := c.Factor()
	if time, _ := f.Occupancy(start); !near(floats.Sum(time), mttf, 1e-13) {
		t.Errorf("MTTF %.13g", floats.Sum(time))
	}
	for at, want := range map[float64]float64{10: 5.99939999997e-20, 1e12: -math.Expm1(-1e12 / mttf), mttf: 1 - 1/math.E} {
		if point, err := c.Passage(start).At(at); err != nil || !near(point.Reached, want, 1e-10) {
			t.Errorf("at %g: got %.12g, %v; want %.12g", at, point.Reached, err, want)
		}
	}
}

func TestRescalingTimeChangesNeitherResultNorCost(t *testing.T) {
	fast, start := twoOfThree(0.25, 4)
	slow, _ := twoOfThree(0.25e-4, 4e-4)
	a, b := fast.Passage(start), slow.Passage(start)
	early, _ := a.At(7)
	late, _ := b.At(7e4)
	if !near(late.Reached, early.Reached, 1e-13) || len(a.reached) != len(b.reached) {
		t.Errorf("%v in %d steps, but %v in %d", early, len(a.reached), late, len(b.reached))
	}
}

func TestALargeStiffChainIsRefused(t *testing.T) {
	var ring []Transition
	for i := range 2000 {
		ring = append(ring, Transition{i, (i + 1) % 2000, 1e3}, Transition{i, Out, 1e-9})
	}
	c, start := chainOf(2000, ring...)
	if _, err := c.Passage(start).At(1e9); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestAChainWithNoWayOutDoesNotFactor(t *testing.T) {
	c, _ := chainOf(2, Transition{0, 1, 1}, Transition{1, 0, 1})
	if _, err := c.Factor(); !errors.Is(err, errRange) {
		t.Errorf("got %v", err)
	}
}

func TestRandomChainsMatchDenseAlgebra(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 30).Draw(t, "states")
		state, rate := rapid.IntRange(0, n-1), rapid.Float64Range(0.1, 3)
		q := mat.NewDense(n, n, nil)
		var transitions []Transition
		for i := range 4 * n {
			tr := Transition{i % n, Out, rate.Draw(t, "rate") / 10}
			if i >= n {
				tr = Transition{state.Draw(t, "from"), state.Draw(t, "to"), rate.Draw(t, "rate")}
				q.Set(tr.From, tr.To, q.At(tr.From, tr.To)+tr.Rate)
			}
			q.Set(tr.From, tr.From, q.At(tr.From, tr.From)-tr.Rate)
			transitions = append(transitions, tr)
		}
		c, start := chainOf(n, transitions...)
		var inverse, exponential mat.Dense
		exponential.Exp(q)
		q.Scale(-1, q)
		f, err := c.Factor()
		if err != nil || inverse.Inverse(q) != nil {
			t.Fatal(err)
		}
		time, _ := f.Occupancy(start)
		reward, _ := f.Accumulate(start)
		d, _ := c.Transient(start, 1)
		squared := c.square(1, start)
		point, _ := c.Passage(start).At(1)
		for name, pair := range map[string][2][]float64{
			"occupancy": {time, mat.Row(nil, 0, &inverse)}, "reward": {reward, mat.Col(nil, 0, &inverse)},
			"transient": {d.Probability, mat.Row(nil, 0, &exponential)},
			"squaring":  {slices.Concat(squared.Probability, squared.Time), slices.Concat(d.Probability, d.Time)},
			"passage":   {{point.Reached, point.Waited}, {d.Left, floats.Sum(d.Time)}},
		} {
			if !floats.EqualApprox(pair[0], pair[1], 1e-10) {
				t.Fatalf("%s: got %v, want %v", name, pair[0], pair[1])
			}
		}
	})
}
