package mission

import (
	"cmp"
	"math"
	"slices"
)

// A law is the distribution of the time of something that need not happen: atoms, and panels that may overlap.
// Its operations only add, so a rare chance keeps its digits.
type law struct {
	atoms  []atom
	panels []panel
	kinks  []kink
}

type atom struct{ at, chance float64 }

// A kink is where a density is not smooth. Its order is 0 at an atom, and each convolution adds 1.
type kink struct {
	at    float64
	order int
}

// negligibleShare is the part of a law's whole chance below which its tails are not followed.
const negligibleShare = 1e-30

func certain(at float64) law { return law{atoms: []atom{{at, 1}}, kinks: []kink{{at, 0}}} }

// add adds another law, made later by a delay and scaled by a chance.
func (l *law) add(other law, delay, chance float64) {
	if chance == 0 {
		return
	}
	for _, a := range other.atoms {
		l.atoms = append(l.atoms, atom{a.at + delay, a.chance * chance})
	}
	for _, k := range other.kinks {
		l.kinks = append(l.kinks, kink{k.at + delay, k.order})
	}
	for _, p := range other.panels {
		p.from += delay
		p.to += delay
		p.err *= chance
		p.whole *= chance
		for degree := range p.series {
			p.series[degree] *= chance
		}
		if p.to > p.from {
			l.panels = append(l.panels, p)
		}
	}
}

func (l law) moved(delay, chance float64) (moved law) {
	moved.add(l, delay, chance)
	return moved
}

func (l law) span() (first, last float64) {
	first = math.Inf(1)
	for _, a := range l.atoms {
		first = min(first, a.at)
		last = max(last, a.at)
	}
	for i := range l.panels {
		first = min(first, l.panels[i].from)
		last = max(last, l.panels[i].to)
	}
	return first, last
}

// A split is a chance, parted by whether the deadline is met.
type split struct{ inTime, late, err float64 }

func (s *split) add(other split, chance float64) {
	s.inTime += other.inTime * chance
	s.late += other.late * chance
	s.err += other.err * chance
}

func (l law) split(deadline float64) (s split) {
	for _, a := range l.atoms {
		if a.at <= deadline {
			s.inTime += a.chance
		} else {
			s.late += a.chance
		}
	}
	for i := range l.panels {
		p := &l.panels[i]
		s.inTime += p.mass(p.from, deadline)
		s.late += p.mass(deadline, p.to)
		s.err += p.err * max(0, p.to-max(p.from, deadline))
	}
	return s
}

func (l law) chance() float64 { return l.split(math.Inf(1)).inTime }

// ending returns the chance that an exponential time ends within a limit.
func ending(rate, limit float64) float64 { return -math.Expm1(-rate * limit) }

// plusExponential returns the law of this time plus an exponential one, given that the latter ends within a limit.
func (l law) plusExponential(rate, limit float64) law {
	return l.plusExponentialTo(negligibleShare*l.chance(), rate, limit)
}

// plusExponentialTo is plusExponential with a chance of the caller's below which a panel's error is negligible.
func (l law) plusExponentialTo(negligible, rate, limit float64) (sum law) {
	if len(l.atoms)+len(l.panels) == 0 || rate*limit == 0 {
		return law{}
	}
	const smooth = 7 // halving finds the kinks from this order on
	for _, k := range l.kinks {
		if k.order+1 < smooth {
			sum.kinks = append(sum.kinks, kink{k.at, k.order + 1}, kink{k.at + limit, k.order + 1})
		}
	}
	first, last := l.span()
	sum.kinks = distinct(append(sum.kinks, kink{first, smooth}, kink{last + limit, smooth}))
	f := l.convolution(rate, limit)
	for i, k := range sum.kinks[:len(sum.kinks)-1] {
		// What is steep lies just after a kink, where a wide panel's nodes would miss it.
		end := sum.kinks[i+1].at
		from := k.at
		for width := 8 / rate; from < end; width *= 4 {
			to := min(end, from+width)
			if to > from {
				sum.panels = fit(sum.panels, f, from, to, negligible)
			}
			from = to
		}
	}
	return sum
}

func (l law) convolution(rate, limit float64) density {
	const forgotten = 160 // e-folds, which leave less than the least chance
	wholes := make([]float64, len(l.panels))
	for i := range l.panels {
		p := &l.panels[i]
		wholes[i] = p.decayed(p.from, p.to, rate)
	}
	peak := rate / ending(rate, limit)
	return func(t float64) (value, err float64) {
		for _, a := range l.atoms {
			if a.at <= t && t < a.at+limit {
				value += a.chance * math.Exp(-rate*(t-a.at))
			}
		}
		for i := range l.panels {
			p := &l.panels[i]
			if p.from >= t || p.to <= t-limit {
				continue
			}
			from, to := max(p.from, t-limit), min(p.to, t)
			if rate*(t-to) > forgotten {
				continue
			}
			part := wholes[i]
			if from > p.from || to < p.to {
				part = p.decayed(from, to, rate)
			}
			decay := math.Exp(-rate * (t - to))
			value += decay * part
			err += decay * p.err * min(to-from, 1/rate)
		}
		return peak * value, peak * err
	}
}

// distinct sorts kinks, and joins those that differ only by rounding.
func distinct(kinks []kink) []kink {
	const rounding = 1e-15
	slices.SortFunc(kinks, func(a, b kink) int { return cmp.Compare(a.at, b.at) })
	kept := kinks[:1]
	for _, k := range kinks[1:] {
		last := &kept[len(kept)-1]
		if k.at-last.at > rounding*k.at {
			kept = append(kept, k)
		} else {
			last.order = min(last.order, k.order)
		}
	}
	return kept
}

// given returns the part of the law in which something happens whose chance is a smooth function of the time.
func (l law) given(negligible float64, chance func(t float64) float64) law {
	part := law{kinks: slices.Clone(l.kinks)}
	for _, a := range l.atoms {
		part.atoms = append(part.atoms, atom{a.at, a.chance * chance(a.at)})
	}
	for i := range l.panels {
		p := &l.panels[i]
		f := func(t float64) (value, err float64) {
			factor := chance(t)
			return factor * p.at(t), factor * p.err
		}
		part.panels = fit(part.panels, f, p.from, p.to, negligible)
	}
	return part
}

// until returns the part of the law up to a time.
func (l law) until(horizon float64) (early law) {
	for _, a := range l.atoms {
		if a.at <= horizon {
			early.atoms = append(early.atoms, a)
		}
	}
	for _, k := range l.kinks {
		if k.at <= horizon {
			early.kinks = append(early.kinks, k)
		}
	}
	for _, p := range l.panels {
		switch {
		case p.to <= horizon:
			early.panels = append(early.panels, p)
		case p.from < horizon:
			early.panels = fit(early.panels, func(t float64) (value, err float64) { return p.at(t), p.err }, p.from, horizon, math.Inf(1))
		}
	}
	if _, last := l.span(); last >= horizon {
		early.kinks = append(early.kinks, kink{horizon, 1})
	}
	return early
}

// integrate visits the points of a quadrature up to the last of some rising cuts, between which the integrand is smooth.
func (l law) integrate(cuts []float64, visit func(t, weight float64)) {
	for _, a := range l.atoms {
		if a.at <= cuts[len(cuts)-1] {
			visit(a.at, a.chance)
		}
	}
	for i := range l.panels {
		p := &l.panels[i]
		from := p.from
		for _, cut := range cuts {
			width := min(cut, p.to) - from
			if width <= 0 {
				continue
			}
			for j, x := range gaussNodes {
				t := from + x*width
				visit(t, max(0, p.at(t))*gaussWeights[j]*width)
			}
			from = min(cut, p.to)
		}
	}
}
