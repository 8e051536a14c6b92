package job

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/faultsim/faultsim/analytic"
	"github.com/faultsim/faultsim/internal/analytic/dense"
)

// The chain has a state for each number of copies in repair, so a larger pool is declined.
const (
	maxSpares       = 256
	maxPooledCopies = 32_768 // under a timeout, in which any number of them may fail
	negligible      = 1e-30
)

// pooledModule returns the module that has a pool, or -1.
func (m Model) pooledModule() (int, error) {
	hasPool := func(module Module) bool { return module.Pool != nil }
	i := slices.IndexFunc(m.Modules, hasPool)
	timeouts := slices.ContainsFunc(m.Modules, func(module Module) bool { return module.Timeout > 0 })
	switch {
	case i < 0:
	case slices.ContainsFunc(m.Modules[i+1:], hasPool):
		return i, analytic.Assumption("that only one module has a pool of spares")
	case len(m.Levels) > 1 || m.Levels[0].Drain > 0:
		return i, analytic.Assumption("unlimited spares where checkpoints have several levels or a drain")
	case m.Modules[i].Pool.Spares > maxSpares:
		return i, analytic.Assumption("at most 256 spares")
	case timeouts && m.Modules[i].Copies.Count > maxPooledCopies:
		return i, analytic.Assumption("at most 32,768 copies of a module with spares, where there are timeouts")
	}
	return i, nil
}

// A poolChain has the number of copies in repair for its state, which is at most the spares while the
// machine is up. Its matrices have one more row and column, in which products add up the waiting.
type poolChain struct {
	Pool
	faultRate float64
	incident  dense.Matrix
}

// waiting returns the mean wait for spares in a task, which has so many faults.
func (m Model) waiting(pooled int, faultRate, faults float64) (analytic.Value, error) {
	c := poolChain{Pool: *m.Modules[pooled].Pool, faultRate: faultRate}
	c.incident = m.poolIncident(c, pooled)
	checkpoints, last := m.cut()
	level := m.Levels[0]
	task, err := c.piece(last+m.Verification, level.Restore)
	if err != nil {
		return analytic.Value{}, err
	}
	if checkpoints > 0 {
		piece, err := c.piece(m.Interval+m.Verification+level.Checkpoint, level.Restore)
		if err != nil {
			return analytic.Value{}, err
		}
		task = product(power(piece, int(checkpoints)), task)
	}
	tasks := max(1, m.Tasks)
	wait := c.fromStart(power(task, tasks)) / float64(tasks)
	// Each try at a piece rounds the chance of a wait, and each product the whole.
	tries := rounding * float64(c.waited()) * (1 + checkpoints + faults)
	longest := c.incident.At(c.Spares, c.waited())
	return analytic.Value{Value: max(0, wait), Error: tries * (longest + math.Abs(wait)*float64(tasks))}, nil
}

// fromStart returns the mean of a matrix's waiting over the number in repair at the start.
func (c poolChain) fromStart(a dense.Matrix) float64 {
	logWeights := make([]float64, c.Spares+1)
	for n := 1; n <= c.Spares; n++ {
		logWeights[n] = logWeights[n-1] + math.Log(min(c.Load, math.MaxFloat64)/float64(n))
	}
	logTotal := floats.LogSumExp(logWeights)
	var wait float64
	for n, logWeight := range logWeights {
		wait += math.Exp(logWeight-logTotal) * a.At(n, c.waited())
	}
	return wait
}

func (c poolChain) waited() int { return c.Spares + 1 }

func (c poolChain) zero() dense.Matrix { return dense.New(c.waited()+1, c.waited()+1) }

func product(a, b dense.Matrix) dense.Matrix { return dense.Product(a, b).Prune(negligible) }

// power takes an n above 0. Unlike [dense.Matrix.Power], it prunes as it goes.
func power(a dense.Matrix, n int) dense.Matrix {
	if n == 1 {
		return a
	}
	half := power(a, n/2)
	if n%2 == 1 {
		return product(a, product(half, half))
	}
	return product(half, half)
}

// repairs returns what some time does to the pool, with the chances multiplied by a weight.
func (c poolChain) repairs(time, weight float64) dense.Matrix {
	stays := math.Exp(-c.RepairRate * time)
	leaves := -math.Expm1(-c.RepairRate * time)
	after := c.zero()
	after.Set(0, 0, weight)
	for n := 1; n <= c.Spares; n++ {
		fewer := after.Row(n - 1)[:n]
		floats.AddScaled(after.Row(n)[:n], leaves, fewer)
		floats.AddScaled(after.Row(n)[1:n+1], stays, fewer)
	}
	after.Set(c.waited(), c.waited(), 1)
	return after.Prune(negligible)
}

// try returns the pool after some time without a fault, and after the incident that cuts that time short.
func (c poolChain) try(time float64) (passed, failed dense.Matrix) {
	passed = c.repairs(time, math.Exp(-c.faultRate*time))
	struck := c.zero()
	for from := range c.waited() {
		// What enters a state leaves it by a repair or a fault, or is there at the end.
		leaving := -math.Expm1(-(c.faultRate + float64(from)*c.RepairRate) * time)
		for n := from; n >= 0; n-- {
			repairRate := float64(n) * c.RepairRate
			stay := leaving / (c.faultRate + repairRate)
			struck.Set(from, n, stay*c.faultRate)
			if n > 0 {
				leaving = max(0, stay*repairRate-passed.At(from, n-1))
			}
		}
	}
	return passed, product(struck.Prune(negligible), c.incident)
}

// piece returns the pool once a piece has been got through, with a restore before each try but the first.
func (c poolChain) piece(time, restore float64) (dense.Matrix, error) {
	passed, failed := c.try(restore + time)
	loop := c.repairs(0, 1)
	loop.AddScaled(-1, failed)
	again, ok := dense.Solve(loop, passed)
	if !ok {
		return dense.Matrix{}, analytic.Assumption("a piece of work that has a fair chance to finish, where spares are limited")
	}
	passed, failed = c.try(time)
	passed.Add(product(failed, again.Prune(negligible)))
	return passed, nil
}

// take returns the pool once copies have been sent to repair and replaced, given the chance of each number of them.
func (c poolChain) take(counts []float64) dense.Matrix {
	after := c.zero()
	for from := range c.waited() {
		row := after.Row(from)
		var wait float64
		for count, chance := range counts {
			inRepair := from + count
			if inRepair > c.Spares {
				wait += 1 / (float64(inRepair) * c.RepairRate)
			}
			row[min(inRepair, c.Spares)] += chance
			row[c.waited()] += chance * wait
		}
	}
	return after
}

// poolIncident returns what a timeout, the wait and the reconfiguration do to the pool.
func (m Model) poolIncident(c poolChain, pooled int) dense.Matrix {
	causes, _ := m.causes()
	others := slices.DeleteFunc(slices.Clone(causes), func(other cause) bool { return other.module == pooled })
	module := m.Modules[pooled]
	total := c.zero()
	for _, first := range causes {
		timeout := m.Modules[first.module].Timeout
		counts := module.replaced(timeout, first.module == pooled, first.common)
		none := counts[0]
		counts[0] = 0
		taken := c.take(counts).Prune(negligible)
		after := c.zero()
		for _, time := range m.greatest(first, others, m.reconfigureTime) {
			after.Add(product(taken, c.repairs(max(time.value, module.Reconfigure), first.share*time.chance)))
			after.Add(c.repairs(time.value, first.share*time.chance*none))
		}
		// The wait comes before the reconfiguration, whatever that takes.
		for from := range c.waited() {
			after.Set(from, c.waited(), first.share*taken.At(from, c.waited()))
		}
		total.Add(product(c.repairs(timeout, 1), after))
	}
	total.Set(c.waited(), c.waited(), 1)
	return total
}

// replaced returns the chance of each number of copies to replace after a timeout, which a fault of this module may have begun.
func (m Module) replaced(timeout float64, began, common bool) []float64 {
	domains := max(1, m.Domains.Count)
	size := m.Copies.Count / domains
	held := m.Copies.held(timeout)
	oneCopy := []float64{1 - held, held}
	domain := func(own []float64, whole float64) []float64 {
		counts := make([]float64, size+1)
		floats.AddScaled(counts[:len(own)], 1-whole, own)
		counts[size] += whole
		return counts
	}
	whole := m.Domains.held(timeout)
	otherDomain := domain(sumOf(size, oneCopy), whole)
	first := otherDomain
	switch {
	case began && common:
		first = domain(nil, 1)
	case began:
		first = domain(convolve([]float64{0, 1}, sumOf(size-1, oneCopy)), whole)
	}
	return convolve(first, sumOf(domains-1, otherDomain))
}

// sumOf returns the distribution of the sum of n independent counts.
func sumOf(n int, counts []float64) []float64 {
	if n == 0 {
		return []float64{1}
	}
	half := sumOf(n/2, counts)
	sum := convolve(half, half)
	if n%2 == 1 {
		return convolve(counts, sum)
	}
	return sum
}

func convolve(a, b []float64) []float64 {
	sum := make([]float64, len(a)+len(b)-1)
	for i, chance := range a {
		if chance > negligible {
			floats.AddScaled(sum[i:i+len(b)], chance, b)
		}
	}
	for sum[len(sum)-1] < negligible {
		sum = sum[:len(sum)-1]
	}
	return sum
}
