package repairable

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// scratch is room for working out a weight.
type scratch struct {
	// ratios are each way's part of the latest likelihood ratio.
	ratios []float64
	// bySeeds holds, for each source, the ratio under each number of seeds.
	bySeeds [2][]float64
}

// likelihoodRatio returns the likelihood of the sample's failures under the mixture, over their true one.
func (p *Planter) likelihoodRatio() float64 {
	p.ratios = append(p.ratios[:0], p.mixture.Ways[0])
	for rest := p.ways[1:]; len(rest) > 0; {
		alike := 1
		for alike < len(rest) && p.sharesSums(rest[0], rest[alike]) {
			alike++
		}
		p.addRatios(rest[:alike])
		rest = rest[alike:]
	}
	return floats.Sum(p.ratios)
}

// sharesSums reports that two ways place each seed alike.
func (l *layout) sharesSums(a, b way) bool {
	return a.pattern == b.pattern && !l.patterns[a.pattern].earlier
}

// addRatios appends the parts of some ways that share their sums.
func (p *Planter) addRatios(ways []way) {
	plan := p.patterns[ways[0].pattern]
	var totals [2]float64
	for i, from := range p.sources {
		totals[i] = from.total(p.stretches, p.shapes[plan.shape])
		var most float64
		for _, w := range ways {
			most = max(most, w.wanted[i])
		}
		p.sumOverSubsets(i, plan, plan.earlierShare(ways[0], i), totals[i], from.seedsFor(most, totals[i]))
	}
	ofRepairs := 1.0
	if plan.slowing > 0 {
		ofRepairs = p.repairs.slowedRatio(plan, p.shapes[plan.shape])
	}
	for _, w := range ways {
		ratio := p.mixture.Ways[len(p.ratios)] * ofRepairs
		for i, from := range p.sources {
			ofSource := p.bySeeds[i][from.seedsFor(w.wanted[i], totals[i])]
			if ratio == 0 || ofSource == 0 { // the other may be infinite
				ratio = 0
				break
			}
			ratio *= ofSource
		}
		p.ratios = append(p.ratios, ratio)
	}
}

// sumOverSubsets fills in a source's bySeeds. Any m of its failures may have been the m seeds, in any order,
// so the ratio is m! times the sum over those subsets of the product of each failure's own ratio.
func (p *Planter) sumOverSubsets(source int, plan pattern, earlier, total float64, mostSeeds int) {
	const termsToAnEvent = 32
	from := p.sources[source]
	sums := slices.Grow(p.bySeeds[source][:0], mostSeeds+1)[:mostSeeds+1]
	clear(sums)
	sums[0] = 1
	p.bySeeds[source] = sums
	if mostSeeds == 0 {
		return
	}
	for _, f := range from.failures {
		density := (1 - earlier) * p.shapes[plan.shape].of(p.stretches[f.stretch]) / total * f.ofRepairs(plan.outlast)
		if earlier > 0 {
			density += earlier * from.anywhere(f.stretch, floats.Sum(from.masses))
		}
		if !(density > 0) {
			continue
		}
		own := density * f.rarity
		for m := mostSeeds; m > 0; m-- {
			if sums[m-1] > 0 {
				sums[m] += float64(m) * own * sums[m-1]
			}
		}
	}
	p.work += int64(len(from.failures) * mostSeeds / termsToAnEvent)
}

func (f *failure) ofRepairs(outlast float64) float64 {
	switch outlast {
	case 0:
		return 1
	case 1:
		return f.byAll
	}
	return f.byHalf
}
