package ecc

import "math"

// words are independent chains of four states: clean, a transient fault, a permanent one, and failed.
// Words that every fault strikes together count as one.
type words struct {
	count, symbols       float64
	transient, permanent float64 // the rates of one symbol
	scrub                float64
}

// A span is what some time, with a scrub at its end, does to a word. Chances near 1 are kept as
// logarithms and the rest only added and multiplied, so nothing cancels.
type span struct {
	logClean, marked, failed float64 // a clean word ends clean, with a permanent fault, or failed
	logHeld                  float64 // one with a permanent fault survives
}

func (a span) then(b span) span {
	clean := math.Exp(a.logClean)
	return span{
		logClean: a.logClean + b.logClean,
		marked:   clean*b.marked + a.marked*math.Exp(b.logHeld),
		failed:   a.failed + clean*b.failed - a.marked*math.Expm1(b.logHeld),
		logHeld:  a.logHeld + b.logHeld,
	}
}

func (a span) repeated(times float64) (total span) {
	for times > 0 {
		if math.Mod(times, 2) == 1 {
			total = total.then(a)
		}
		a = a.then(a)
		times = math.Floor(times / 2)
	}
	return total
}

func (w words) span(time float64) span {
	exposure := (w.transient + w.permanent) * time
	s := span{logHeld: -(w.symbols - 1) * exposure}
	othersClean := math.Exp(s.logHeld)
	s.marked = -w.symbols * othersClean * math.Expm1(-w.permanent*time)
	s.failed = twoOrMore(w.symbols, exposure)
	s.logClean = math.Log1p(-(s.marked + s.failed))
	if s.marked+s.failed > 0.5 {
		untouched := math.Exp(-w.transient * time)
		s.logClean = s.logHeld - w.permanent*time + math.Log(untouched+w.symbols*(1-untouched))
	}
	return s
}

// twoOrMore returns the chance that several of n symbols are struck, each of which expects so many faults.
func twoOrMore(n, exposure float64) float64 {
	odds := math.Expm1(exposure)
	if n*odds > 1 {
		return 1 - math.Exp(-n*exposure) + n*math.Exp(-(n-1)*exposure)*math.Expm1(-exposure)
	}
	var sum float64
	term := n * (n - 1) / 2 * odds * odds
	for struck := 2.0; sum+term > sum; struck++ {
		sum += term
		term *= odds * (n - struck) / (struck + 1)
	}
	return sum * math.Exp(-n*exposure)
}

func (w words) after(scrubs float64) func(float64) float64 {
	before := w.span(w.scrub).repeated(scrubs)
	return func(since float64) float64 {
		s := before.then(w.span(since))
		if s.failed < 0.5 {
			return w.count * math.Log1p(-s.failed)
		}
		return w.count * math.Log(math.Exp(s.logClean)+s.marked)
	}
}
