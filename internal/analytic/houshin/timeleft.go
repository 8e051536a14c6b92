package houshin

import (
	"cmp"
	"math"
	"slices"
)

// maxLevels is the most intermittent faults for which the time left is bounded one by one.
const maxLevels = 1e6

// timeLeft bounds the mean time to clear from any state with a given number of intermittent faults.
// An unlikely state is not enough to leave out: thousands of such faults are hardly ever all benign, and can outweigh any odds.
//
// Look at the system once in each window. Until another intermittent fault arrives, each look finds it clear with
// at least some chance, whatever the last one found. That bounds the mean wait, and so the chance of such an arrival during it.
func timeLeft(groups []Group) stake {
	var slots, slowest float64
	for _, g := range groups {
		slots += g.slots()
		if g.TransientShare > 0 {
			slowest = max(slowest, 1/g.VanishRate)
		}
		if g.IntermittentShare > 0 {
			slowest = max(slowest, 1/(g.CalmRate+g.ReappearRate))
		}
	}
	window := slowest * (math.Log(slots) + 2) // long enough for all faults to forget how they began
	benign := func(g Group) float64 {
		rate := g.CalmRate + g.ReappearRate
		return -math.Expm1(-rate*window) * g.CalmRate / rate
	}
	var intermittent []Group
	var arrival, levels float64
	wait := window
	for _, g := range groups {
		rate := float64(g.Count) * g.ArrivalRate
		if g.TransientShare > 0 {
			oldGone := math.Pow(-math.Expm1(-g.VanishRate*window), g.slots())
			noNew := math.Exp(-rate * g.TransientShare / g.VanishRate)
			wait /= oldGone * noNew
		}
		if g.IntermittentShare > 0 {
			intermittent = append(intermittent, g)
			arrival += rate * g.IntermittentShare
			levels += g.slots()
		}
	}
	if levels > maxLevels {
		return func(int) float64 { return math.Inf(1) }
	}
	slices.SortFunc(intermittent, func(a, b Group) int { return cmp.Compare(benign(a), benign(b)) }) // the worst first
	left := []float64{wait}
	for _, g := range intermittent {
		chance := benign(g)
		for range g.Count * g.MaxFaults {
			wait /= chance
			left = append(left, wait)
		}
	}
	for n := len(left) - 2; n >= 0 && arrival > 0; n-- {
		another := -math.Expm1(-arrival * left[n]) // by Jensen's inequality
		left[n] += another * left[n+1]
	}
	return func(n int) float64 { return left[n] }
}

// slots returns the most faults that the group can hold.
func (g Group) slots() float64 { return float64(g.Count) * float64(g.MaxFaults) }
